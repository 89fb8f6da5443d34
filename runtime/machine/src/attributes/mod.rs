//! Variables whose binding wakes other work: hooks in Prolog, `dif/2`, the solver, and the checks of `forall` goals.
//!
//! `state::slots` has their cells. Compiled code looks for woken variables before the next goal, test or cut.

mod scopes;
mod variables;

mod copying;
mod differences;
mod renaming;

mod waking;

mod rows;

pub use rows::GROUP;

use crate::state::slots::{Solver, field};
use crate::{Machine, Result, Word};

/// What the solver of finite domains needs.
impl Machine {
    /// The solver's record of a dereferenced term that is a variable with one.
    #[inline(always)]
    pub fn domain_of(&self, variable: Word) -> Option<Word> {
        self.slot_of(variable).map(|slot| (slot + field::DOMAIN).get()).filter(|record| *record != Word::ZERO)
    }

    /// Gives the attributed variable that the dereferenced one now leads to.
    pub fn set_domain(&mut self, variable: Word, record: Word) -> Result<Word> {
        waking::prepare(self, tllp_abi::Waking::Constraints)?;
        let slot = variables::slot_for(self, variable)?;
        self.assign_cell(slot + field::DOMAIN, record);
        Ok(Word::reference(slot))
    }

    /// Binds a variable that has a record to an integer. The solver hears of it only if something else waits for it too.
    #[inline(always)]
    pub fn bind_solved(&mut self, variable: Word, value: Word) {
        let slot = variable.deref().addr();
        if (slot + field::ATTRIBUTES).get() == Word::NIL && (slot + field::DIFFERENCES).get() == Word::NIL {
            self.assign_cell(slot, value);
        } else {
            self.bind(slot, value);
        }
    }

    #[inline(always)]
    pub fn set_solver(&mut self, solver: Solver) {
        self.slots.solver = Some(solver);
    }
}
