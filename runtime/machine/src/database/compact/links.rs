//! The known clauses that a predicate has now, as a doubly linked ring of their numbers.
//!
//! A call takes the numbers with it as its cursor, so later changes are nothing to it.

use crate::memory::Addr;
use crate::store::side::Compact;
use crate::{Machine, Word};
use tllp_abi::table::{self, cell, link, mark, state};

const ENDS: Word = Word::ZERO;

impl Compact {
    fn field(&self, number: Word, field: usize) -> Addr {
        self.cells + cell::DATA + number.int_value() as usize * link::SIZE + field
    }

    pub fn is_linked(&self, number: Word) -> bool {
        self.field(number, link::MARK).get() != Word::ZERO
    }

    pub(super) fn linked(&self) -> impl Iterator<Item = Word> {
        let next = |number: &Word| Some(self.field(*number, link::NEXT).get()).filter(|next| *next != ENDS);
        std::iter::successors(next(&ENDS), next)
    }

    fn note_change(&self) {
        self.set(cell::CHAIN, link::STALE);
        self.set_state(state::CHANGED);
    }

    /// False if the clause is linked already.
    pub fn link(&self, number: Word, at_front: bool, mark: u64) -> bool {
        if self.is_linked(number) {
            return false;
        }
        let (inward, outward) = if at_front { (link::NEXT, link::PREVIOUS) } else { (link::PREVIOUS, link::NEXT) };
        let neighbour = self.field(ENDS, inward).get();
        self.field(number, inward).set(neighbour);
        self.field(number, outward).set(ENDS);
        self.field(number, link::MARK).set(Word::from_bits(mark));
        self.field(neighbour, outward).set(number);
        self.field(ENDS, inward).set(number);
        self.note_change();
        true
    }

    pub fn unlink(&self, number: Word) {
        if self.is_linked(number) {
            let [next, previous] = [link::NEXT, link::PREVIOUS].map(|field| self.field(number, field).get());
            self.field(previous, link::NEXT).set(next);
            self.field(next, link::PREVIOUS).set(previous);
            self.field(number, link::MARK).set(Word::ZERO);
            self.note_change();
        }
    }

    /// The cursor for all linked clauses, of this many known ones.
    pub fn chain(&self, m: &mut Machine, known: usize) -> Word {
        if self.get(cell::CHAIN) != link::STALE {
            return Word::from_bits(self.get(cell::CHAIN));
        }
        let previous = |number: &Word| Some(self.field(*number, link::PREVIOUS).get()).filter(|next| *next != ENDS);
        let mut backwards = std::iter::successors(previous(&ENDS), previous);
        let packed = backwards.by_ref().take(table::cursor_capacity(known));
        let packed = Word::from_bits(packed.fold(0, |packed, number| packed << table::cursor_bits(known) | number.0));
        let cursor = backwards.fold(packed, |cursor, number| m.cons(number, cursor));
        if cursor == packed {
            self.set(cell::CHAIN, packed.0);
        }
        cursor
    }

    /// The clauses that the general table has kept are still in their order, with the new ones on either side.
    pub(super) fn copy_links_out(&self, m: &mut Machine) {
        if self.state() == state::PLAIN {
            return;
        }
        let is_copied = |number: &Word| self.field(*number, link::MARK).get().0 & mark::COPIED != 0;
        for slot in m.table(self.pred).live_slots() {
            if !self.number_of(m, slot).is_some_and(|number| is_copied(&number)) {
                m.table(self.pred).erase(slot);
            }
        }
        let linked: Vec<Word> = self.linked().collect();
        let (before, after) = linked.split_at(linked.iter().position(is_copied).unwrap_or(0));
        let before = before.iter().rev().map(|number| (number, true));
        for (number, at_front) in before.chain(after.iter().map(|number| (number, false))) {
            if !is_copied(number) {
                self.copy_out(m, Addr::of(&[number.0]), at_front);
                self.field(*number, link::MARK).set(Word::from_bits(mark::PRESENT | mark::COPIED));
            }
        }
        self.set_state(state::PLAIN);
    }
}

/// The first number of a cursor that is not empty, and the cursor for the rest.
pub fn advance(cursor: Word, known: usize) -> [Word; 2] {
    let (packed, bits) = (cursor.int_value(), table::cursor_bits(known));
    cursor.as_cons().map_or([packed & ((1 << bits) - 1), packed >> bits].map(Word::int), <[Word; 2]>::from)
}
