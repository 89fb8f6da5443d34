//! Bindings that are taken back without a choice point.

use super::walk::Variables;
use crate::{Machine, Word};

impl Machine {
    /// Undoes what `attempt` has bound or assigned unless it gives true.
    #[inline(always)]
    pub fn try_to(&mut self, attempt: impl FnOnce(&mut Machine) -> bool) -> bool {
        let mark = self.mark();
        let succeeded = attempt(self);
        if !succeeded {
            self.undo(mark);
        }
        succeeded
    }

    /// Undoes what `test` has bound or assigned.
    #[inline(always)]
    pub fn would(&mut self, test: impl FnOnce(&mut Machine) -> bool) -> bool {
        let mark = self.mark();
        let holds = test(self);
        self.undo(mark);
        holds
    }

    /// Whether the terms would unify. Binds nothing.
    pub fn unifiable(&mut self, a: Word, b: Word) -> bool {
        self.would(|m| m.unify(a, b))
    }

    /// Unifies the terms, unless that makes a cycle.
    pub fn unify_soundly(&mut self, a: Word, b: Word) -> bool {
        let mark = self.mark();
        let unified = self.unify(a, b);
        // The trail now lists the variables that were bound, and any new cycle passes through one of theself.
        let mut bound = (0..self.tr.words_above(mark)).step_by(2).map(|entry| (mark + entry).get().as_raw());
        let sound = unified
            && bound.all(|cell| {
                let (variable, value) = (Word::reference(cell), cell.get());
                cell.set(variable);
                let occurs = Variables::of(value).any(|found| found == variable);
                cell.set(value);
                !occurs
            });
        if !sound {
            self.undo(mark);
        }
        sound
    }
}
