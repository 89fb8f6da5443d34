//! `reachable/2` and `best_plan/3,4`, with the goal and the steps compiled in line.

use super::Goal;
use super::lower::{Lowering, all, opaque};
use crate::located::Located;
use crate::{Atom, Span, Term, atom};

/// What `best_plan/4` makes of its options.
struct Options {
    measure: Term,
    is_estimated: Term,
    cost: Option<Located>,
    estimate: Option<Located>,
}

impl Options {
    /// None unless they are written out, and right.
    fn written(list: Located) -> Option<Options> {
        let (items, end) = list.list_items();
        let (mut measure, mut cost, mut estimate) = (atom!("steps"), None, None);
        for option in items.into_iter().rev() {
            let (kind, value) = (option.functor().filter(|(_, arity)| *arity == 1)?.0, option.arg(0));
            match (kind.name(), value.functor().map(|(name, arity)| (name, name.name(), arity))) {
                ("estimate", _) => estimate = Some(value),
                ("minimise", Some((name, "steps" | "ticks", 0))) => (measure, cost) = (name, None),
                ("minimise", Some((name, "cost", 1))) => (measure, cost) = (name, Some(value.arg(0))),
                _ => return None,
            }
        }
        let is_estimated = Term::Atom(if estimate.is_some() { Atom::TRUE } else { Atom::NIL });
        end.is(Atom::NIL, 0).then_some(Options { measure: Term::Atom(measure), is_estimated, cost, estimate })
    }

    /// The last arguments of the library's `'$best_plan'/7`.
    fn computed(goal: &Located) -> Options {
        let (measure, is_estimated) = (goal.arg(3).term, goal.arg(4).term);
        Options { measure, is_estimated, cost: Some(goal.arg(5)), estimate: Some(goal.arg(6)) }
    }
}

fn leave(span: Span, search: &Term) -> Goal {
    Goal::system_at(span, "$leave_state", vec![search.clone()])
}

impl Lowering<'_> {
    /// None if it is left to the library.
    pub(super) fn search(&mut self, goal: &Located, name: Atom, arity: u32) -> Option<Goal> {
        let options = match arity {
            _ if !self.compiles_searches() => return None,
            2 => return Some(self.reachable(goal, true)),
            3 => Options::written(Located::new(Term::NIL, goal.span))?,
            4 => Options::written(goal.arg(3))?,
            _ => name.is_internal().then(|| Options::computed(goal))?,
        };
        Some(self.best_plan(goal, options))
    }

    /// What only gathers the answers need not have the caller's resources back, so it does not `leave`.
    fn reachable(&mut self, goal: &Located, leaves: bool) -> Goal {
        let search = self.temporary();
        let begin = Goal::system_at(goal.span, "$search", vec![Term::NIL, Term::NIL, search.clone()]);
        let found = if leaves { leave(goal.span, &search) } else { Goal::TRUE };
        all([begin, Goal::Or(self.visit(goal, &search, found))])
    }

    /// A goal whose answers are copied or counted.
    pub(super) fn gathered(&mut self, goal: Located) -> Goal {
        let is_search = goal.is(atom!("reachable"), 2) && self.compiles_searches();
        if is_search && self.own_predicate(atom!("reachable"), 2).is_none() {
            return self.reachable(&goal, false);
        }
        self.argument(goal)
    }

    /// A tool that watches the run shows the program's searches as calls.
    fn compiles_searches(&self) -> bool {
        !self.program.is_watched || self.module == Atom::SYSTEM
    }

    fn best_plan(&mut self, goal: &Located, options: Options) -> Goal {
        let (span, search, found, plan) = (goal.span, self.temporary(), self.temporary(), goal.arg(2).term);
        let begin =
            Goal::system_at(span, "$search", vec![options.measure.clone(), options.is_estimated, search.clone()]);
        let estimate = options.estimate.map(|closure| self.with_closure(span, "$estimate_state", &search, closure));
        let answer = all([leave(span, &search), Goal::system_at(span, "$plan", vec![search.clone(), found.clone()])]);
        let mut branches = self.visit(goal, &search, answer);
        branches.extend(options.cost.map(|closure| {
            let has_costs = Goal::system_at(span, "==", vec![options.measure, Term::Atom(atom!("cost"))]);
            all([has_costs, self.with_closure(span, "$price_steps", &search, closure)])
        }));
        let first = all([begin, estimate.unwrap_or(Goal::TRUE), Goal::Or(branches)]);
        Goal::If(Box::new([first, Goal::system_at(span, "=", vec![plan, found]), Goal::Fail]))
    }

    /// What is tried in each state: the goal, after which `found` runs, and the steps.
    fn visit(&mut self, goal: &Located, search: &Term, found: Goal) -> Vec<Goal> {
        let (span, action) = (goal.span, self.temporary());
        let answer = Goal::If(Box::new([self.argument(goal.arg(1)), found, Goal::Fail]));
        let then = Term::compound(atom!(system "$successor"), vec![search.clone(), action.clone()]);
        let steps = self.closure_call(goal.arg(0), [action, then].map(|term| Located::new(term, span)).into());
        vec![answer, all([opaque(steps), Goal::Fail])]
    }

    fn with_closure(&mut self, span: Span, name: &str, search: &Term, closure: Located) -> Goal {
        let call = Located::compound(Atom::system(name), [Located::new(search.clone(), span), closure], span);
        self.call(super::PredKey::system(name, 2), &call)
    }
}
