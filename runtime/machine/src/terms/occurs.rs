//! Unification under the flag `occurs_check`.

use super::trial::closes_cycle;
use crate::flags::OccursCheck;
use crate::memory::Addr;
use crate::{Definition, Error, Machine, Result, Word};
use tllp_syntax::{Atom, atom};

impl Machine {
    #[inline(always)]
    pub fn occurs_check(&self) -> OccursCheck {
        self.flags.occurs_check
    }

    /// If the compiler has not foreseen this, predicates are compiled again at their next call by name.
    pub fn set_occurs_check(&mut self, setting: OccursCheck) {
        self.flags.occurs_check = setting;
        if setting == OccursCheck::Off || std::mem::replace(&mut self.program.assumptions.occurs_check, true) {
            return;
        }
        for pred in self.predicates.ids().filter(|_| self.hooks.library.is_some()).collect::<Vec<_>>() {
            let predicate = &mut self.predicates[pred];
            match predicate.definition {
                Definition::Static if predicate.has_clauses && predicate.resources.is_none() => predicate.entry = None,
                Definition::Stored => self.note_change(pred),
                _ => {}
            }
        }
    }

    #[inline(always)]
    pub fn unify_as_flagged(&mut self, a: Word, b: Word) -> Result<bool> {
        if self.flags.occurs_check == OccursCheck::Off { Ok(self.unify(a, b)) } else { self.unify_checking(a, b) }
    }

    #[inline(never)]
    fn unify_checking(&mut self, a: Word, b: Word) -> Result<bool> {
        if self.unify_soundly(a, b) {
            return Ok(true);
        }
        if self.flags.occurs_check == OccursCheck::Fail {
            return Ok(false);
        }
        let mut cycle = None;
        self.would(|m| {
            let mark = m.tr;
            let unified = m.unify(a, b);
            cycle = m.bindings_since(mark).find(|binding| unified && closes_cycle(*binding));
            unified
        });
        cycle.map_or(Ok(false), |(variable, value)| Err(self.occurs_error(variable, value)))
    }

    /// Holds what has been bound since a [`Machine::mark`] to the flag. It may undo those bindings.
    pub(crate) fn check_bindings(&mut self, mark: Addr) -> Result<bool> {
        let Some((variable, value)) = self.bindings_since(mark).find(|binding| closes_cycle(*binding)) else {
            return Ok(true);
        };
        self.undo(mark);
        if self.flags.occurs_check == OccursCheck::Error { Err(self.occurs_error(variable, value)) } else { Ok(false) }
    }

    pub fn occurs_error(&mut self, variable: Word, value: Word) -> Error {
        let formal = self.compound(atom!("occurs_check"), &[variable, value]);
        let context = self.new_var();
        Error::ball(self.compound(Atom::ERROR, &[formal, context]))
    }

    /// Each variable that unifying the terms would bind, with its value, oldest first. Binds nothing.
    pub fn unifier(&mut self, a: Word, b: Word) -> Option<Vec<(Word, Word)>> {
        let mut bindings = None;
        self.would(|m| {
            let mark = m.tr;
            bindings = m.unify(a, b).then(|| m.bindings_since(mark).collect());
            true
        });
        bindings
    }
}
