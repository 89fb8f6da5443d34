//! The rest of a search's step, where all that it can do is to give successors.
//!
//! It then makes no difference which of several equal facts the step has taken, and giving a successor again adds nothing.

use super::Survey;
use super::goal::{Bracket, Goal, Target};
use super::primitive::Primitive;
use rustc_hash::FxHashSet;

/// Past this many predicates, a goal is taken to have effects.
const MOST_FOLLOWED: usize = 32;
const DEEPEST_CALL: usize = 4;

impl Survey<'_> {
    /// It must come after all changes to the definitions.
    pub(super) fn find_calls_for_any_copy(&mut self) {
        let mut found = FxHashSet::default();
        let clauses = self.definitions.iter().flat_map(|definition| &definition.clauses);
        let mut pending: Vec<&[Goal]> = clauses.map(|clause| &clause.goals[..]).collect();
        while let Some(goals) = pending.pop() {
            pending.extend(goals.iter().flat_map(Goal::parts).map(Goal::conjuncts));
            if self.ends_in_successor(goals, DEEPEST_CALL) {
                let calls =
                    (0..goals.len()).rev().take(MOST_FOLLOWED).take_while(|at| self.has_no_other_effect(&goals[*at..]));
                found.extend(
                    calls.map(|at| &goals[at]).filter(|goal| self.has_equal_copies(goal)).map(std::ptr::from_ref),
                );
            }
        }
        self.calls_for_any_copy = found;
    }

    pub fn takes_any_copy(&self, call: &Goal) -> bool {
        self.calls_for_any_copy.contains(&std::ptr::from_ref(call))
    }

    /// A state tells a fact that may wait from one that may not.
    fn has_equal_copies(&self, goal: &Goal) -> bool {
        matches!(goal, Goal::Call(Target::Resources(pred, _), ..) if self.resources[pred].expected.classes.only().is_some())
    }

    fn is_successor(&self, target: Target) -> bool {
        matches!(target, Target::Builtin(index) if self.source.builtins[index as usize].name == "$successor")
    }

    /// If so, the goals never succeed.
    fn ends_in_successor(&self, goals: &[Goal], depth: usize) -> bool {
        let all_do = |parts: &[Goal]| parts.iter().all(|part| self.ends_in_successor(part.conjuncts(), depth));
        match goals.last() {
            Some(Goal::Fail) => true,
            Some(Goal::Call(Target::Static(id), ..)) if depth > 0 => {
                self.definitions[id.0].clauses.iter().all(|clause| self.ends_in_successor(&clause.goals, depth - 1))
            }
            Some(Goal::Call(target, ..)) => self.is_successor(*target),
            Some(Goal::If(parts)) => all_do(&parts[1..]),
            Some(Goal::And(goals)) => self.ends_in_successor(goals, depth),
            Some(goal @ (Goal::Or(_) | Goal::Opaque(_) | Goal::Assume(..) | Goal::Within(Bracket::Next(_), _))) => {
                all_do(goal.parts())
            }
            _ => false,
        }
    }

    fn has_no_other_effect(&self, goals: &[Goal]) -> bool {
        let (mut pending, mut seen, mut gives) = (Vec::from_iter(goals), FxHashSet::default(), false);
        while let Some(goal) = pending.pop() {
            match *goal {
                Goal::Call(Target::Primitive(Primitive::Table(..)), ..) => return false,
                Goal::Call(Target::Primitive(_), ..) => {}
                Goal::Call(Target::Resources(pred, _), ..) if self.resources[&pred].has_only_lone_facts() => {}
                Goal::Call(Target::Static(id), ..) if seen.len() < MOST_FOLLOWED => {
                    if seen.insert(id) {
                        pending.extend(self.definitions[id.0].clauses.iter().flat_map(|clause| &clause.goals));
                    }
                }
                Goal::Call(target, ..) if self.is_successor(target) => gives = true,
                Goal::Call(..) => return false,
                _ => pending.extend(goal.parts()),
            }
        }
        gives
    }
}
