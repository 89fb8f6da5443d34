//! Bit sets and arrays. They know nothing of the clauses' order: a journal of the additions does.
//!
//! A key's *place* is its number among all that the ranges allow.

use super::buffers::{Buffer, LARGE_WORDS, may_take};
use crate::memory::Addr;
use crate::store::side::Compact;
use crate::{Machine, Word};
use tllp_abi::table::{AT_FRONT, cell, mark};

const FIRST_JOURNAL: usize = 256;
/// Pages that a journal has not reached cost nothing, and each growth copies it.
const JOURNAL_GROWTH: usize = 8;
const PAGE_WORDS: usize = 512;

#[derive(Clone, Copy)]
struct Bit(Addr, u64);

impl Bit {
    #[inline(always)]
    fn get(self) -> bool {
        self.0.read() & self.1 != 0
    }

    #[inline(always)]
    fn set(self, is_set: bool) {
        self.0.write(if is_set { self.0.read() | self.1 } else { self.0.read() & !self.1 });
    }
}

#[inline(always)]
fn place_in(entry: Addr) -> usize {
    entry.read() as usize / 2
}

impl Compact {
    pub(super) fn prepare_array(&self, m: &mut Machine) {
        self.resize_journal(m, FIRST_JOURNAL);
    }

    /// The place of the key that starts here, if it has one.
    #[inline(always)]
    pub(in crate::database) fn place_of(&self, key: Addr) -> Option<usize> {
        let mut place = 0;
        for column in 0..self.keys {
            let range = self.plan.ranges[column];
            let offset = usize::try_from((key + column).get().as_int()? - range.low).ok()?;
            place = (offset < range.count).then(|| place * range.count + offset)?;
        }
        Some(place)
    }

    #[inline(always)]
    fn present(&self, place: usize) -> Bit {
        Bit(self.cells + cell::DATA + place / 64, 1 << (place % 64))
    }

    #[inline(always)]
    fn copied(&self, place: usize) -> Bit {
        Bit(self.cells + cell::DATA + self.bit_words + place / 64, 1 << (place % 64))
    }

    #[inline(always)]
    fn values(&self, place: usize) -> Addr {
        self.cells + cell::DATA + 2 * self.bit_words + place * (self.plan.width - self.keys)
    }

    /// The arguments that go with the key that starts here, if it is present.
    #[inline(always)]
    pub(in crate::database) fn values_of(&self, key: Addr) -> Option<Addr> {
        self.place_of(key).filter(|place| self.present(*place).get()).map(|place| self.values(place))
    }

    /// Adds the staged row with these marks. False if its key is there already or cannot be, or there is no memory.
    pub(super) fn insert_in_array(&self, m: &mut Machine, marks: u64) -> bool {
        let Some(place) = self.place_of(self.staged).filter(|place| !self.present(*place).get()) else { return false };
        if marks & mark::COPIED != 0 {
            self.copied(place).set(true);
        } else if self.get(cell::JOURNAL_NEXT) != self.get(cell::JOURNAL_END) || self.make_entries(m) {
            let entry = self.address(cell::JOURNAL_NEXT);
            entry.write(2 * place as u64 + if marks & mark::AT_FRONT == 0 { 0 } else { AT_FRONT });
            self.set(cell::JOURNAL_NEXT, Word::raw(entry + 1).0);
        } else {
            return false;
        }
        self.present(place).set(true);
        self.keep_staged(self.values(place), self.keys);
        true
    }

    /// Removes a key, and says whether the general table has a copy.
    pub(super) fn vacate_place(&self, place: usize) -> bool {
        let is_copied = self.copied(place).get();
        self.present(place).set(false);
        if is_copied {
            self.copied(place).set(false);
        }
        is_copied
    }

    /// Gives the number of words that it has looked at, or fewer.
    pub(super) fn for_each_array_word(&self, visit: &mut dyn FnMut(Addr)) -> usize {
        let values = self.plan.width - self.keys;
        let bit_words = if self.has_cells && values > 0 { self.bit_words } else { 0 };
        let mut work = bit_words;
        for word in 0..bit_words {
            let mut bits = self.get(cell::DATA + word);
            while bits != 0 {
                let first = self.values(64 * word + bits.trailing_zeros() as usize);
                (0..values).for_each(|column| visit(first + column));
                (bits, work) = (bits & (bits - 1), work + 1);
            }
        }
        work
    }

    /// The first entry, and the number of entries.
    #[inline(always)]
    pub(super) fn journal(&self, m: &Machine) -> (Addr, usize) {
        let first = self.address(cell::JOURNAL_END) - self.buffer_size(m, Buffer::Index);
        (first, self.address(cell::JOURNAL_NEXT).words_above(first))
    }

    fn resize_journal(&self, m: &mut Machine, entries: usize) {
        let used = self.journal(m).1;
        let (first, old) = self.replace_buffer(m, Buffer::Index, entries);
        first.copy_from(Addr::of(&old), used);
        self.set(cell::JOURNAL_NEXT, Word::raw(first + used).0);
        self.set(cell::JOURNAL_END, Word::raw(first + entries).0);
    }

    fn shorten_journal(&self, m: &Machine, entries: usize) {
        let (first, used) = self.journal(m);
        self.dropped.update(|dropped| dropped + used - entries);
        self.set(cell::JOURNAL_NEXT, Word::raw(first + entries).0);
    }

    #[cold]
    fn make_entries(&self, m: &mut Machine) -> bool {
        let (used, size) = (self.tidy_journal(m), self.buffer_size(m, Buffer::Index));
        if 4 * used <= size {
            return true;
        }
        // Large pages would waste memory on a few scattered keys.
        if (LARGE_WORDS..used * PAGE_WORDS).contains(&self.plan.size()) {
            self.cells.prefer_large_pages_until(self.cells + self.plan.size());
        }
        let larger = [JOURNAL_GROWTH * size, 2 * size].into_iter().find(|larger| may_take(m, 2 * larger));
        larger.map(|larger| self.resize_journal(m, larger)).is_some()
    }

    /// Keeps only the entry that added each clause that the general table lacks, and gives their number.
    fn tidy_journal(&self, m: &mut Machine) -> usize {
        let ((first, used), uncopied) = (self.journal(m), self.uncopied(m));
        if used == uncopied {
            return used;
        }
        let (mut entry, mut kept, last_kept) = (first + used, first + used, first + (used - uncopied));
        // A key's last entry is the one that counts. Hiding the key for now makes the earlier ones drop out.
        while kept > last_kept && entry > first {
            entry -= 1;
            let present = self.present(place_in(entry));
            if present.get() && !self.copied(place_in(entry)).get() {
                present.set(false);
                kept -= 1;
                kept.write(entry.read());
            }
        }
        first.copy_from(kept, uncopied);
        for position in 0..uncopied {
            self.present(place_in(first + position)).set(true);
        }
        self.shorten_journal(m, uncopied);
        uncopied
    }

    /// Each row is staged in its turn.
    pub(super) fn for_each_uncopied_in_array(&self, m: &mut Machine, visit: super::Visit) {
        let (first, used) = (self.journal(m).0, self.tidy_journal(m));
        for position in 0..used {
            let (entry, mut place) = (first + position, place_in(first + position));
            for column in self.keys..self.plan.width {
                (self.staged + column).write((self.values(place) + (column - self.keys)).read());
            }
            for column in (1..self.keys).rev() {
                let range = self.plan.ranges[column];
                (self.staged + column).set(Word::int(range.low + (place % range.count) as i64));
                place /= range.count;
            }
            self.staged.set(Word::int(self.plan.ranges[0].low + place as i64));
            visit(m, self.staged, entry.read() & AT_FRONT != 0);
        }
    }

    /// The journal must be tidy.
    pub(super) fn mark_array_as_copied(&self, m: &Machine) {
        let (first, used) = self.journal(m);
        (0..used).for_each(|position| self.copied(place_in(first + position)).set(true));
        self.shorten_journal(m, 0);
    }

    /// Removes the clauses that the general table lacks.
    pub(super) fn clear_journal(&self, m: &mut Machine) {
        let (first, used) = self.journal(m);
        (0..used).for_each(|position| self.present(place_in(first + position)).set(false));
        self.shorten_journal(m, 0);
        // Many removals in a row are the time to give memory back.
        if self.buffer_size(m, Buffer::Index) > JOURNAL_GROWTH * JOURNAL_GROWTH * FIRST_JOURNAL {
            self.resize_journal(m, FIRST_JOURNAL);
        }
    }
}
