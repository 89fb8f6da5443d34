//! The predicates that gather solutions, with a goal that is written out compiled in line.

use super::Goal;
use super::lower::{Lowering, all, control_leaves, opaque};
use crate::located::Located;
use crate::{Atom, Span, Term, Var};
use rustc_hash::FxHashSet;

fn list_of(variables: impl Iterator<Item = Var>) -> Term {
    Term::list(variables.map(Term::Var).collect::<Vec<_>>().into_iter(), Term::NIL)
}

/// Runs `each` for every solution of the goal, and then `last`.
fn for_all_solutions(goal: Goal, each: Goal, last: Goal) -> Goal {
    Goal::Or(vec![all([opaque(goal), each, Goal::Fail]), last])
}

impl Lowering<'_> {
    pub(super) fn findall(&mut self, span: Span, template: Term, goal: Located, list: Term) -> Goal {
        let bag = self.temporary();
        let add = Goal::system_at(span, "$findall_add", vec![bag.clone(), template]);
        let collect = Goal::system_at(span, "$findall_collect", vec![bag.clone(), list.clone()]);
        all([
            Goal::system_at(span, "$findall_start", vec![list, bag]),
            for_all_solutions(self.gathered(goal), add, collect),
        ])
    }

    /// Nothing if the goal may turn out to have more `^` in front.
    pub(super) fn bagof(&mut self, span: Span, template: Term, mut goal: Located, list: Term) -> Option<Goal> {
        let mut bound: Vec<Var> = template.variables().collect();
        while goal.is(Atom::CARET, 2) {
            bound.extend(goal.arg(0).term.variables());
            goal = goal.arg(1);
        }
        if goal.is(Atom::COLON, 2) || control_leaves(&goal).iter().any(|leaf| leaf.functor().is_none()) {
            return None;
        }
        let mut seen: FxHashSet<Var> = bound.iter().copied().collect();
        let others: Vec<Var> = goal.term.variables().filter(|var| seen.insert(*var)).collect();
        let (check, found) = (Goal::system_at(span, "$check_partial_list", vec![list.clone()]), self.temporary());
        if others.is_empty() {
            let search = self.findall(span, template, goal, found.clone());
            return Some(all([check, search, Goal::system_at(span, "$some_solutions", vec![found, list])]));
        }
        let witness = self.temporary();
        let variables = vec![list_of(bound.into_iter()), list_of(others.into_iter()), witness.clone()];
        let search =
            self.findall(span, Term::compound(Atom::MINUS, vec![witness.clone(), template]), goal, found.clone());
        let groups = Goal::system_at(span, "$witness_groups", vec![found, witness, list]);
        Some(all([check, Goal::system_at(span, "$witness", variables), search, groups]))
    }

    pub(super) fn setof(&mut self, span: Span, template: Term, goal: Located, set: Term) -> Option<Goal> {
        let list = self.temporary();
        let bag = self.bagof(span, template, goal, list.clone())?;
        Some(all([
            Goal::system_at(span, "$check_partial_list", vec![set.clone()]),
            bag,
            Goal::system_at(span, "sort", vec![list, set]),
        ]))
    }

    pub(super) fn aggregate_all(&mut self, span: Span, spec: Term, goal: Located, result: Term) -> Option<Goal> {
        let (name, args) = spec.callable()?;
        let store = self.temporary();
        Some(match (name.name(), args) {
            ("count", []) => {
                let add = |amount, total| {
                    Goal::system_at(span, "$add_to_counter", vec![store.clone(), Term::Int(amount), total])
                };
                let (each, last) = (add(1, self.temporary()), add(0, result));
                all([
                    Goal::system_at(span, "$new_counter", vec![store]),
                    for_all_solutions(self.gathered(goal), each, last),
                ])
            }
            ("bag", [template]) => self.findall(span, template.clone(), goal, result),
            ("set", [template]) => all([
                self.findall(span, template.clone(), goal, store.clone()),
                Goal::system_at(span, "sort", vec![store, result]),
            ]),
            ("sum" | "max" | "min", [_]) | ("max" | "min", [_, _]) => {
                let each = Goal::system_at(span, "$fold_solution", vec![spec.clone(), store.clone()]);
                let last = Goal::system_at(
                    span,
                    "$findall_collect",
                    vec![store.clone(), Term::list([result].into_iter(), Term::NIL)],
                );
                let start = Goal::system_at(span, "$start_fold", vec![Term::Atom(name), store]);
                all([start, for_all_solutions(self.gathered(goal), each, last)])
            }
            _ => return None,
        })
    }
}
