//! Resources that are only counted.
//!
//! If no call of a predicate without arguments ever goes back for another copy, the newest is always the one to go. A copy
//! is then left at the end of its scope exactly if the count is higher than it was at the start.

use super::Survey;
use super::goal::{Goal, Target};
use crate::ir::{Class, PredRef};
use rustc_hash::FxHashSet;
use tllp_abi::global::COUNTERS;

impl Survey<'_> {
    pub(super) fn choose_counters(&mut self) {
        if self.assumptions.restricts || self.assumptions.searches || self.exposure.lists_resources() {
            return;
        }
        let mut retried = FxHashSet::default();
        for clause in self.definitions.iter().flat_map(|definition| &definition.clauses) {
            self.find_retried(&clause.goals, false, &mut retried);
        }
        for (pred, key) in (0..).map(PredRef).zip(&self.predicates).filter(|(pred, _)| !retried.contains(pred)) {
            let Some(used) = self.resources.get_mut(&pred).filter(|_| key.arity == 0) else { continue };
            let (expected, count) = (used.expected, &mut self.assumptions.counters);
            let is_timeless =
                used.longest_delay == 0 && !(self.assumptions.timed && expected.classes.has(Class::Exact));
            let is_plain = used.has_only_lone_facts() && !used.exposed;
            if is_timeless && is_plain && !expected.classes.has(Class::Always) && usize::from(*count) < COUNTERS.len() {
                used.counter = Some(std::mem::replace(count, *count + 1));
            }
        }
    }

    pub fn counted(&self) -> Vec<PredRef> {
        let is_counted = |pred: &PredRef| self.resources.get(pred).is_some_and(|used| used.counter.is_some());
        (0..self.predicates.len() as u32).map(PredRef).filter(is_counted).collect()
    }

    /// `is_committed` if a cut follows the last of the goals.
    fn find_retried(&self, goals: &[Goal], is_committed: bool, retried: &mut FxHashSet<PredRef>) {
        for (position, goal) in goals.iter().enumerate() {
            let later = &goals[position + 1..];
            let is_cut = || later.get(self.blind_goals(later)).map_or(is_committed, |next| matches!(next, Goal::Cut));
            match goal {
                Goal::Call(Target::Resources(pred, _), ..) if !is_cut() => _ = retried.insert(*pred),
                Goal::If(parts) => {
                    let cuts = [true, false, false];
                    parts.iter().zip(cuts).for_each(|(part, cuts)| self.find_retried(part.conjuncts(), cuts, retried));
                }
                Goal::And(parts) => self.find_retried(parts, false, retried),
                _ => goal.parts().iter().for_each(|part| self.find_retried(part.conjuncts(), false, retried)),
            }
        }
    }
}
