//! An assignment that is put into the trail's past, so that it lasts as long as what it was worked out from.
//!
//! A look-up often runs under `\+` or `findall/3`. Were its work dated when it is done, each would have to do it anew.

use crate::memory::Addr;
use crate::{Machine, Word};
use rustc_hash::FxHashMap;
use tllp_abi::choice;

#[derive(Default)]
pub(super) struct Dating {
    /// The choice points that the assignment can come before, newest first.
    passed: Vec<Addr>,
    /// The cells that have changed since, each with how many choice points are newer than its last change.
    changed: FxHashMap<Addr, usize>,
}

fn trail_of(b: Addr) -> Addr {
    (b - choice::TRAIL).get().as_raw()
}

impl Dating {
    /// Looks back over about `budget` entries, and no further than one for a cell and an old value that `matters`.
    pub fn look_back(m: &Machine, mut budget: usize, matters: impl Fn(Addr, Word) -> bool) -> Dating {
        let (mut dating, mut position) = (Dating::default(), m.tr);
        // The oldest choice point stays first. Code that waits for a nested query may hold positions in the trail.
        let may_pass = |b: &Addr| (*b - choice::PREVIOUS).get().as_raw() > m.areas.stack && m.control.nesting == 0;
        for b in m.choice_points().take_while(may_pass) {
            let Some(left) = budget.checked_sub(1 + position.words_above(trail_of(b)) / 2) else { break };
            budget = left;
            while position > trail_of(b) {
                position -= 2;
                let cell = position.get().as_raw();
                if matters(cell, (position + 1).get()) {
                    return dating;
                }
                dating.changed.entry(cell).or_insert(dating.passed.len());
            }
            dating.passed.push(b);
        }
        dating
    }

    /// The assignment must not outlast what this cell holds.
    #[inline(always)]
    pub fn depend_on(&mut self, cell: Addr) {
        if !self.passed.is_empty()
            && let Some(newer) = self.changed.get(&cell)
        {
            self.passed.truncate(*newer);
        }
    }

    /// The cell's dereferenced content, on which the assignment then depends.
    #[inline(always)]
    pub fn read(&mut self, mut cell: Addr) -> Word {
        loop {
            self.depend_on(cell);
            let word = cell.get();
            if !word.is_var() || word.addr() == cell {
                return word;
            }
            cell = word.addr();
        }
    }

    /// The cell is a global, whose own changes must have mattered to [`Dating::look_back`].
    pub fn assign(self, m: &mut Machine, cell: Addr, value: Word) {
        let old = cell.get();
        m.assign_cell(cell, value);
        let Some(place) = self.passed.last().map(|oldest| trail_of(*oldest)) else { return };
        (place + 2).copy_from(place, m.tr.words_above(place) - 2);
        place.set(Word::raw(cell));
        (place + 1).set(old);
        self.passed.iter().for_each(|b| (*b - choice::TRAIL).set(Word::raw(trail_of(*b) + 2)));
    }
}
