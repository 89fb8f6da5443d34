//! The predicates that gather solutions, with a goal that is written out compiled in line.

use super::lower::{Lowering, all, control_leaves, opaque};
use super::{Author, Goal, PredKey};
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

/// The goal that is being expanded.
#[derive(Clone, Copy)]
pub(super) struct Expansion {
    span: Span,
    author: Author,
}

impl Expansion {
    fn step(self, name: &str, args: Vec<Term>) -> Goal {
        Goal::Call { pred: PredKey::system(name, args.len() as u32), args, span: self.span, author: self.author }
    }
}

impl Lowering<'_> {
    pub(super) fn expansion(&self, goal: &Located) -> Expansion {
        let author = match (self.author(), goal.functor()) {
            (Author::Program, Some((name, arity))) => {
                Author::Expansion(PredKey { module: Atom::SYSTEM, name, arity: arity as u32 })
            }
            (author, _) => author,
        };
        Expansion { span: goal.span, author }
    }

    pub(super) fn findall(&mut self, whole: Expansion, template: Term, goal: Located, list: Term) -> Goal {
        let bag = self.temporary();
        let add = whole.step("$findall_add", vec![bag.clone(), template]);
        let collect = whole.step("$findall_collect", vec![bag.clone(), list.clone()]);
        all([whole.step("$findall_start", vec![list, bag]), for_all_solutions(self.gathered(goal), add, collect)])
    }

    /// Nothing if the goal may turn out to have more `^` in front.
    pub(super) fn bagof(&mut self, whole: Expansion, template: Term, mut goal: Located, list: Term) -> Option<Goal> {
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
        let (check, found) = (whole.step("$check_partial_list", vec![list.clone()]), self.temporary());
        if others.is_empty() {
            let search = self.findall(whole, template, goal, found.clone());
            return Some(all([check, search, whole.step("$some_solutions", vec![found, list])]));
        }
        let witness = self.temporary();
        let variables = vec![list_of(bound.into_iter()), list_of(others.into_iter()), witness.clone()];
        let item = self.temporary();
        let pairing = whole.step("$witnessed", vec![witness.clone(), template, item.clone()]);
        let search = self.findall(whole, item, goal, found.clone());
        let groups = whole.step("$witness_groups", vec![found, witness, list]);
        Some(all([check, whole.step("$witness", variables), pairing, search, groups]))
    }

    pub(super) fn setof(&mut self, whole: Expansion, template: Term, goal: Located, set: Term) -> Option<Goal> {
        let list = self.temporary();
        let bag = self.bagof(whole, template, goal, list.clone())?;
        Some(all([whole.step("$check_partial_list", vec![set.clone()]), bag, whole.step("sort", vec![list, set])]))
    }

    pub(super) fn aggregate_all(&mut self, whole: Expansion, spec: Term, goal: Located, result: Term) -> Option<Goal> {
        let (name, args) = spec.callable()?;
        let store = self.temporary();
        Some(match (name.name(), args) {
            ("count", []) => {
                let add = |amount, total| whole.step("$add_to_counter", vec![store.clone(), Term::Int(amount), total]);
                let (each, last) = (add(1, self.temporary()), add(0, result));
                all([whole.step("$new_counter", vec![store]), for_all_solutions(self.gathered(goal), each, last)])
            }
            ("bag", [template]) => self.findall(whole, template.clone(), goal, result),
            ("set", [template]) => all([
                self.findall(whole, template.clone(), goal, store.clone()),
                whole.step("sort", vec![store, result]),
            ]),
            ("sum" | "max" | "min", [_]) | ("max" | "min", [_, _]) => {
                let each = whole.step(&format!("$fold_{}", name.name()), [args, std::slice::from_ref(&store)].concat());
                let last =
                    whole.step("$findall_collect", vec![store.clone(), Term::list([result].into_iter(), Term::NIL)]);
                let start = whole.step("$start_fold", vec![Term::Atom(name), store]);
                all([start, for_all_solutions(self.gathered(goal), each, last)])
            }
            _ => return None,
        })
    }
}
