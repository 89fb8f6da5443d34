//! Bit sets, arrays and hash tables. They know nothing of the clauses' order: a journal of the additions does.

use super::{Buffer, Row};
use crate::memory::Addr;
use crate::store::side::Compact;
use crate::{AtomMarks, Machine, Result, Word};
use tllp_abi::table::HASH_MULTIPLIER;
use tllp_abi::table::{self, AT_FRONT, KeyRange, Layout, cell, mark};

const FIRST_ROWS: usize = 16;
const FIRST_JOURNAL: usize = 256;
/// Pages that a journal has not reached cost nothing, and each growth copies it.
const JOURNAL_GROWTH: usize = 8;

/// Where a key is kept.
#[derive(Clone, Copy)]
enum Place {
    /// A word of the set, the word that says whether the general table has a copy, and the bit in both.
    Bit(Addr, Addr, u64),
    /// The row, and the key's own word in it.
    Row(Addr, Addr),
}

impl Place {
    fn mark(self) -> u64 {
        let flag = |word: Addr, bit: u64, flag| if word.get().0 & bit == 0 { 0 } else { flag };
        match self {
            Place::Bit(present, copied, bit) => flag(present, bit, mark::PRESENT) | flag(copied, bit, mark::COPIED),
            Place::Row(_, key) => key.get().0 & mark::BITS,
        }
    }

    /// A mark of 0 makes the key absent.
    fn set_mark(self, key: Word, mark: u64) {
        match self {
            Place::Bit(present, copied, bit) => {
                for (word, flag) in [(present, mark::PRESENT), (copied, mark::COPIED)] {
                    if (word.get().0 & bit != 0) != (mark & flag != 0) {
                        word.set(Word::from_bits(word.get().0 ^ bit));
                    }
                }
            }
            Place::Row(_, own) => own.set(Word::from_bits(key.0 | if mark == 0 { mark::COPIED } else { mark })),
        }
    }

    fn is_present(self) -> bool {
        self.mark() & mark::PRESENT != 0
    }
}

fn position_in(range: KeyRange, key: Word) -> Option<usize> {
    usize::try_from(key.as_int()? - range.low).ok().filter(|position| *position < range.count)
}

impl Compact {
    pub(super) fn prepare_keyed(&self, m: &mut Machine) {
        m.table(self.pred).index_argument(self.plan.key);
        self.resize_journal(m, FIRST_JOURNAL);
        if self.plan.layout == Layout::Hash {
            self.rehash(m, FIRST_ROWS);
        }
    }

    /// In a hash table, that is an unused row if the key has never been there.
    #[inline(always)]
    fn place(&self, key: Word) -> Option<Place> {
        let (data, width) = (self.cells + cell::DATA, self.plan.width);
        let row = |row: Addr| Place::Row(row, row + self.plan.key);
        match self.plan.layout {
            Layout::Bits(range) => position_in(range, key).map(|position| {
                let word = data + position / 64;
                Place::Bit(word, word + table::bit_set_words(range), 1 << (position % 64))
            }),
            Layout::Array(range) => position_in(range, key).map(|position| row(data + position * width)),
            _ => {
                let mut number = key.0.wrapping_mul(HASH_MULTIPLIER) >> self.get(cell::SHIFT);
                loop {
                    let start = self.address(cell::ROWS) + number as usize * width;
                    let found = (start + self.plan.key).get().0;
                    if found == 0 || found & !mark::BITS == key.0 {
                        return Some(row(start));
                    }
                    number = (number + 1) & self.get(cell::MASK);
                }
            }
        }
    }

    fn row_at(&self, place: Place, key: Word) -> impl Iterator<Item = Word> + Clone {
        (0..self.plan.width).map(move |position| match place {
            Place::Row(row, _) if position != self.plan.key => (row + position).get(),
            _ => key,
        })
    }

    pub fn look_up(&self, key: Word) -> Option<Row> {
        self.place(key).filter(|place| place.is_present()).map(|place| self.row_at(place, key).collect())
    }

    /// False if the key is there already, or cannot be.
    pub(super) fn insert(&self, m: &mut Machine, row: &[Word], mark: u64) -> bool {
        let (key, is_hashed) = (row[self.plan.key], self.plan.layout == Layout::Hash);
        if is_hashed && self.get(cell::UNUSED) == 0 && !self.make_rows(m) {
            return false;
        }
        let Some(place) = self.place(key).filter(|place| !place.is_present()) else { return false };
        if let Place::Row(start, own) = place {
            self.change(cell::UNUSED, -i64::from(is_hashed && own.get() == Word::ZERO));
            row.iter().enumerate().for_each(|(position, word)| (start + position).set(*word));
        }
        place.set_mark(key, mark);
        true
    }

    pub fn add_keyed(&self, m: &mut Machine, row: &[Word], at_front: bool) -> bool {
        let has_entry = self.get(cell::JOURNAL_NEXT) != self.get(cell::JOURNAL_END) || self.make_entries(m);
        let is_added = has_entry && self.insert(m, row, mark::PRESENT);
        if is_added {
            let entry = self.address(cell::JOURNAL_NEXT);
            entry.set(Word::from_bits(row[self.plan.key].0 | if at_front { AT_FRONT } else { 0 }));
            self.set(cell::JOURNAL_NEXT, Word::raw(entry + 1).0);
        }
        is_added
    }

    pub fn is_copied(&self, key: Word) -> bool {
        self.place(key).is_some_and(|place| place.mark() == mark::BITS)
    }

    pub fn vacate(&self, key: Word) {
        self.place(key).filter(|place| place.is_present()).into_iter().for_each(|place| place.set_mark(key, 0));
    }

    /// A removed key is only ever compared, so it may outlast its atom.
    pub(super) fn mark_rows(&self, rows: &[u64], marks: &mut AtomMarks) {
        marks.work += rows.len();
        for row in rows.chunks(self.plan.width).filter(|row| row[self.plan.key] & mark::PRESENT != 0) {
            row.iter().for_each(|word| marks.word(Word::from_bits(word & !mark::BITS)));
        }
    }

    /// Drops the removed keys, and makes room for as many again as there are.
    fn make_rows(&self, m: &mut Machine) -> bool {
        let keys = self.buffer(m, Buffer::Rows).iter().skip(self.plan.key).step_by(self.plan.width);
        let rows = (3 * keys.filter(|key| *key & mark::PRESENT != 0).count()).next_power_of_two().max(FIRST_ROWS);
        let fits = self.may_take(m, rows * self.plan.width);
        if fits {
            self.rehash(m, rows);
        }
        fits
    }

    fn rehash(&self, m: &mut Machine, rows: usize) {
        let (address, old) = self.replace_buffer(m, Buffer::Rows, rows * self.plan.width);
        self.set(cell::ROWS, Word::raw(address).0);
        self.set(cell::MASK, rows as u64 - 1);
        self.set(cell::SHIFT, (u64::BITS - rows.ilog2()).into());
        self.set(cell::UNUSED, rows as u64 / 8 * 5);
        for row in old.chunks(self.plan.width).filter(|row| row[self.plan.key] & mark::PRESENT != 0) {
            if let Some(Place::Row(start, _)) = self.place(Word::from_bits(row[self.plan.key] & !mark::BITS)) {
                row.iter().enumerate().for_each(|(position, word)| (start + position).set(Word::from_bits(*word)));
                self.change(cell::UNUSED, -1);
            }
        }
    }

    /// The first entry, and the number of entries.
    fn journal(&self, m: &Machine) -> (Addr, usize) {
        let first = self.address(cell::JOURNAL_END) - self.buffer(m, Buffer::Journal).len();
        (first, self.address(cell::JOURNAL_NEXT).words_above(first))
    }

    fn resize_journal(&self, m: &mut Machine, entries: usize) {
        let used = self.journal(m).1;
        let (first, old) = self.replace_buffer(m, Buffer::Journal, entries);
        first.copy_from(Addr::of(&old), used);
        self.set(cell::JOURNAL_NEXT, Word::raw(first + used).0);
        self.set(cell::JOURNAL_END, Word::raw(first + entries).0);
    }

    fn make_entries(&self, m: &mut Machine) -> bool {
        let (used, size) = (self.tidy_journal(m), self.buffer(m, Buffer::Journal).len());
        if 4 * used <= size {
            return true;
        }
        let larger = [JOURNAL_GROWTH * size, 2 * size].into_iter().find(|larger| self.may_take(m, 2 * larger));
        larger.map(|larger| self.resize_journal(m, larger)).is_some()
    }

    /// Keeps only the entry that added each clause that the general table lacks, and gives their number.
    fn tidy_journal(&self, m: &mut Machine) -> usize {
        let (first, used) = self.journal(m);
        let uncopied = self.count(m) - m.table(self.pred).live;
        if used == uncopied {
            return used;
        }
        let mut kept = first + used;
        let keyed = |entry: Addr| Word::from_bits(entry.get().0 & !AT_FRONT);
        // A key's last entry is the one that counts. Hiding the key for now makes the earlier ones drop out.
        for entry in (0..used).rev().map(|position| first + position) {
            if let Some(place) = self.place(keyed(entry)).filter(|place| place.mark() == mark::PRESENT) {
                place.set_mark(keyed(entry), 0);
                kept -= 1;
                kept.set(entry.get());
            }
        }
        first.copy_from(kept, uncopied);
        for key in (0..uncopied).map(|position| keyed(first + position)) {
            self.place(key).into_iter().for_each(|place| place.set_mark(key, mark::PRESENT));
        }
        self.set(cell::JOURNAL_NEXT, Word::raw(first + uncopied).0);
        uncopied
    }

    pub(super) fn flush_journal(&self, m: &mut Machine) -> Result<()> {
        let (first, used) = (self.journal(m).0, self.tidy_journal(m));
        self.ensure_room_for(m, used)?;
        for entry in (0..used).map(|position| (first + position).get().0) {
            let key = Word::from_bits(entry & !AT_FRONT);
            if let Some(place) = self.place(key) {
                self.copy_out(m, self.row_at(place, key), entry & AT_FRONT != 0);
                place.set_mark(key, mark::BITS);
            }
        }
        self.set(cell::JOURNAL_NEXT, Word::raw(first).0);
        Ok(())
    }

    /// Removes the clauses that the general table lacks.
    pub(super) fn clear_journal(&self, m: &mut Machine) {
        let (first, used) = self.journal(m);
        (0..used).for_each(|position| self.vacate(Word::from_bits((first + position).get().0 & !AT_FRONT)));
        self.set(cell::JOURNAL_NEXT, Word::raw(first).0);
        // Many removals in a row are the time to give memory back.
        if self.buffer(m, Buffer::Journal).len() > JOURNAL_GROWTH * JOURNAL_GROWTH * FIRST_JOURNAL {
            self.resize_journal(m, FIRST_JOURNAL);
            if self.plan.layout == Layout::Hash {
                self.rehash(m, FIRST_ROWS);
            }
        }
    }
}
