//! Bindings that are taken back without a choice point.

use super::walk::Variables;
use crate::memory::Addr;
use crate::{Machine, Word};

/// Terms with more compound parts than this may be cyclic or share much. It also bounds the recursion.
const MOST_QUICK_STEPS: isize = 64;

/// True too if it runs out of steps.
fn may_occur(variable: Word, term: Word, steps: &mut isize) -> bool {
    let Some((_, args)) = term.as_compound() else { return false };
    *steps -= 1;
    *steps < 0 || args.iter().any(|arg| arg == variable || arg.is_compound() && may_occur(variable, arg, steps))
}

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
        let (mark, mut steps) = (self.mark(), MOST_QUICK_STEPS);
        let unified = self.unify_small(a.deref(), b.deref(), &mut steps);
        if !unified {
            self.undo(mark);
        }
        unified || steps < 0 && self.unify_large(a, b)
    }

    /// Takes dereferenced terms. It also gives false if it runs out of steps.
    #[inline(always)]
    fn unify_small(&mut self, a: Word, b: Word, steps: &mut isize) -> bool {
        if a == b {
            return true;
        }
        if a.is_var() || b.is_var() {
            let (variable, value) = if a.is_var() && !(b.is_var() && b.0 > a.0) { (a, b) } else { (b, a) };
            if value.is_compound() && may_occur(variable, value, steps) {
                return false;
            }
            self.bind(variable.addr(), value);
            return true;
        }
        a.tag() == b.tag() && !a.is_immediate() && self.unify_small_compounds(a, b, steps)
    }

    fn unify_small_compounds(&mut self, a: Word, b: Word, steps: &mut isize) -> bool {
        let (Some((name, left)), Some((other, right))) = (a.as_compound(), b.as_compound()) else {
            return a.box_words() == b.box_words();
        };
        *steps -= 1;
        if *steps < 0 || name != other || left.count != right.count {
            return false;
        }
        for at in 0..left.count {
            if !self.unify_small((left.first + at).get().deref(), (right.first + at).get().deref(), steps) {
                return false;
            }
        }
        true
    }

    #[inline(never)]
    fn unify_large(&mut self, a: Word, b: Word) -> bool {
        let mark = self.mark();
        let unified = self.unify(a, b);
        // The trail now lists the variables that were bound, and any new cycle passes through one of them.
        let sound = unified && !self.bindings_since(mark).any(closes_cycle);
        if !sound {
            self.undo(mark);
        }
        sound
    }

    pub(super) fn bindings_since(&self, mark: Addr) -> impl Iterator<Item = (Word, Word)> + use<> {
        let entries = (0..self.tr.words_above(mark)).step_by(2).map(move |entry| mark + entry);
        let cells = entries.map(|entry| (entry.get().as_raw(), (entry + 1).get()));
        cells.filter(|(cell, old)| *old == Word::reference(*cell)).map(|(cell, variable)| (variable, cell.get()))
    }
}

/// Whether the variable, which is bound to the value, occurs in it.
pub(super) fn closes_cycle((variable, value): (Word, Word)) -> bool {
    variable.addr().set(variable);
    let occurs = Variables::of(value).any(|found| found == variable);
    variable.addr().set(value);
    occurs
}
