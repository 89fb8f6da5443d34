//! Hash tables. Their rows are in the order of addition, so the newest lie together and no journal is needed.
//!
//! A removed row keeps its key and its slot until the rows are packed. Adding that key again takes over the slot.

use super::buffers::{Buffer, may_take};
use super::held::Held;
use crate::Machine;
use crate::memory::{Addr, PREFETCH_DISTANCE};
use crate::store::side::Compact;
use tllp_abi::table::{HASH_MULTIPLIER, HASH_ROTATION, cell, mark};

const FIRST_ROWS: usize = 128;
/// A table of fewer rows grows fourfold, and keeps its size when it is cleared.
const FEW_ROWS: usize = 1 << 15;
/// The slots' numbers have to fit in half a word.
const MOST_ROWS: usize = 1 << 30;

#[inline(always)]
fn mix(hash: u64, word: u64) -> u64 {
    (hash.rotate_left(HASH_ROTATION) ^ word).wrapping_mul(HASH_MULTIPLIER)
}

#[inline(always)]
fn is_present(row: Addr) -> bool {
    row.read() & mark::PRESENT != 0
}

/// Where a search has ended: at the key's slot, or else at the unused one where it would go.
struct Probe {
    hash: u64,
    slots: Addr,
    slot: usize,
    /// Null unless the key is present.
    row: Addr,
}

impl Compact {
    pub(super) fn prepare_hash(&self, m: &mut Machine) {
        self.set(cell::NEXT_ROW, 1);
        self.pack_rows(m, FIRST_ROWS);
    }

    fn key_count(&self) -> usize {
        if self.other_key.is_empty() { 1 } else { 2 }
    }

    /// It starts with its hash and its marks.
    #[inline(always)]
    fn hashed_row(&self, number: usize) -> Addr {
        self.address(cell::ROWS) + number * (1 + self.plan.width)
    }

    /// The rows from this one on, with those that are removed.
    fn rows_from(&self, first: usize) -> impl Iterator<Item = Addr> {
        (first..self.get(cell::NEXT_ROW) as usize).map(|number| self.hashed_row(number))
    }

    pub(super) fn hashed_rows(&self) -> usize {
        self.get(cell::NEXT_ROW) as usize - 1
    }

    /// `word` gives each of a key's words, of which there are this many.
    #[inline(always)]
    fn hash_of(&self, count: usize, word: impl Fn(usize) -> Addr) -> u64 {
        let (mut hash, mut index) = (0u64, 0);
        while index < count {
            let word = Held::at(word(index));
            if word.is_record() {
                // No multiplication waits for the one before.
                for part in word.words(self.records.start.get()) {
                    hash = hash.rotate_left(HASH_ROTATION).wrapping_add(part.wrapping_mul(HASH_MULTIPLIER));
                }
                hash = mix(0, hash);
            } else {
                hash = mix(hash, word.0);
            }
            index += 1;
        }
        hash
    }

    /// Looks among these slots for a key as [`Compact::hash_of`] takes it. `column` says where a row has each of its words.
    #[inline(always)]
    fn probe(&self, slots: Addr, count: usize, word: impl Fn(usize) -> Addr, column: impl Fn(usize) -> usize) -> Probe {
        let (hash, mask, records) = (self.hash_of(count, &word), self.get(cell::MASK) as u32, self.records.start.get());
        let mut slot = (hash >> self.get(cell::SHIFT)) as usize;
        loop {
            let entry = slots.read_half(slot);
            if entry == 0 {
                return Probe { hash, slots, slot, row: Addr::NULL };
            }
            let number = entry ^ (hash as u32 & !mask);
            if number <= mask {
                let (row, mut index) = (self.hashed_row(number as usize), 0);
                while index < count && Held::at(word(index)).is_same(Held::at(row + 1 + column(index)), records) {
                    index += 1;
                }
                if index == count {
                    return Probe { hash, slots, slot, row: if is_present(row) { row } else { Addr::NULL } };
                }
            }
            slot = (slot + 1) & mask as usize;
        }
    }

    #[inline(always)]
    fn probe_staged(&self) -> Probe {
        self.probe(self.address(cell::SLOTS), self.keys, |index| self.staged + index, |index| index)
    }

    /// The second key has slots of its own, after those of the first.
    #[inline(never)]
    fn probe_other(&self, word: &dyn Fn(usize) -> Addr) -> Probe {
        let slots = self.address(cell::SLOTS) + self.get(cell::END_ROW) as usize;
        self.probe(slots, self.other_key.len(), word, |index| self.other_key[index])
    }

    #[inline(always)]
    fn take_slot(&self, probe: &Probe, number: u64) {
        probe.slots.write_half(probe.slot, (probe.hash & !self.get(cell::MASK) | number) as u32);
    }

    /// Sets `FOUND` for the staged key.
    #[inline(always)]
    pub(in crate::database) fn seek(&self) {
        self.set(cell::FOUND, self.probe_staged().row.0 as u64);
    }

    /// The same for a second key that is staged alone.
    pub(in crate::database) fn seek_other(&self) {
        self.set(cell::FOUND, self.probe_other(&|index| self.staged + index).row.0 as u64);
    }

    /// The words of the row in `FOUND`.
    #[inline(always)]
    pub(in crate::database) fn found_row(&self) -> Option<Addr> {
        (self.get(cell::FOUND) != 0).then_some(self.address(cell::FOUND) + 1)
    }

    /// Removes that row, and says whether the general table has a copy.
    pub(super) fn vacate_found(&self) -> bool {
        let (row, head) = (self.address(cell::FOUND), self.address(cell::FOUND).read());
        row.write(head & !mark::BITS);
        head & mark::COPIED != 0
    }

    /// Sets `FOUND` to the oldest row that the general table lacks, unless one may have been added at the front.
    pub(in crate::database) fn seek_oldest(&self) {
        let removed = self.rows_from(self.first_row.get()).take_while(|row| !is_present(*row)).count();
        self.first_row.update(|first| first + removed);
        let oldest = self.rows_from(self.first_row.get()).next().filter(|_| self.get(cell::HAS_FRONT) == 0);
        self.set(cell::FOUND, oldest.map_or(0, |row| row.0 as u64));
    }

    /// Adds the staged row with these marks. False if its key is there already, or there is no memory.
    #[inline(always)]
    pub(super) fn insert_hashed(&self, m: &mut Machine, marks: u64) -> bool {
        if self.get(cell::NEXT_ROW) == self.get(cell::END_ROW) && !self.make_rows(m) {
            return false;
        }
        let (probe, number) = (self.probe_staged(), self.get(cell::NEXT_ROW));
        if probe.row != Addr::NULL {
            return false;
        }
        if !self.other_key.is_empty() {
            let other = self.probe_other(&|index| self.staged + self.other_key[index]);
            if other.row != Addr::NULL {
                return false;
            }
            self.take_slot(&other, number);
        }
        let row = self.hashed_row(number as usize);
        row.write(probe.hash & !mark::BITS | marks);
        self.keep_staged(row + 1, 0);
        self.take_slot(&probe, number);
        self.set(cell::NEXT_ROW, number + 1);
        self.set(cell::HAS_FRONT, self.get(cell::HAS_FRONT) | marks & mark::AT_FRONT);
        if marks & mark::COPIED != 0 {
            self.first_row.set(number as usize + 1);
        }
        true
    }

    fn present_rows(&self) -> usize {
        let (mut row, end, mut count) = (self.hashed_row(1), self.hashed_row(1 + self.hashed_rows()), 0);
        while row < end {
            (row, count) = (row + 1 + self.plan.width, count + usize::from(is_present(row)));
        }
        count
    }

    /// Drops the removed rows, and makes room for at least as many again as there are.
    #[cold]
    fn make_rows(&self, m: &mut Machine) -> bool {
        let (live, size) = (self.present_rows(), self.get(cell::END_ROW) as usize);
        let wanted = (if live < FEW_ROWS { 4 * live } else { 2 * live }).next_power_of_two().max(FIRST_ROWS);
        if wanted <= size || wanted <= MOST_ROWS && may_take(m, wanted * (1 + self.plan.width + self.key_count())) {
            self.pack_rows(m, if (size / 2..size).contains(&wanted) { size } else { wanted });
        } else if live < size / 4 * 3 {
            self.pack_rows(m, size);
        }
        self.get(cell::NEXT_ROW) < self.get(cell::END_ROW)
    }

    /// Drops the removed rows if they far outnumber the others, of which there are this many.
    pub(super) fn pack_if_sparse(&self, m: &mut Machine, live: usize) {
        if self.hashed_rows() > 2 * live + self.get(cell::END_ROW) as usize / 8 {
            self.make_rows(m);
        }
    }

    /// Moves the rows that are present to the start of a buffer for this many, and fills the slots anew.
    fn pack_rows(&self, m: &mut Machine, size: usize) {
        let (stride, before) = (1 + self.plan.width, self.hashed_rows());
        let (mut source, mut rows, mut _old) = (self.hashed_row(1), self.address(cell::ROWS), Vec::new());
        if size == self.get(cell::END_ROW) as usize {
            self.buffer(m, Buffer::Index).fill(0);
        } else {
            let slots = self.replace_buffer(m, Buffer::Index, size * self.key_count()).0;
            self.set(cell::SLOTS, slots.0 as u64);
            (rows, _old) = self.resize_buffer(m, Buffer::Rows, size * stride);
        }
        let (end, mut target, mut kept, mut copied) = (source + before * stride, rows + stride, 0, 0);
        while source < end {
            if is_present(source) {
                copied += usize::from(source.read() & mark::COPIED != 0);
                for position in 0..if source == target { 0 } else { stride } {
                    (target + position).write((source + position).read());
                }
                (target, kept) = (target + stride, kept + 1);
            }
            source += stride;
        }
        self.set(cell::ROWS, rows.0 as u64);
        self.set(cell::NEXT_ROW, kept as u64 + 1);
        self.set(cell::END_ROW, size as u64);
        self.set(cell::MASK, 2 * size as u64 - 1);
        self.set(cell::SHIFT, (u64::BITS - (2 * size).ilog2()).into());
        self.first_row.set(copied + 1);
        self.dropped.update(|dropped| dropped + before - kept);
        self.fill_slots();
    }

    fn fill_slots(&self) {
        let (slots, mask, shift) = (self.address(cell::SLOTS), self.get(cell::MASK), self.get(cell::SHIFT));
        let (mut row, stride, last) = (self.hashed_row(1), 1 + self.plan.width, self.hashed_rows());
        for number in 1..last + 1 {
            if number + PREFETCH_DISTANCE <= last {
                (slots + ((row + PREFETCH_DISTANCE * stride).read() >> shift) as usize / 2).prefetch();
            }
            let mut slot = (row.read() >> shift) as usize;
            while slots.read_half(slot) != 0 {
                slot = (slot + 1) & mask as usize;
            }
            slots.write_half(slot, (row.read() & !mask) as u32 | number as u32);
            row += stride;
        }
        for (row, number) in self.rows_from(1).zip(1..).take_while(|_| !self.other_key.is_empty()) {
            self.take_slot(&self.probe_other(&|index| row + 1 + self.other_key[index]), number);
        }
    }

    /// Gives the number of rows that it has looked at. A removed key is only ever compared, so it may outlast its atoms.
    pub(super) fn for_each_hashed_word(&self, visit: &mut dyn FnMut(Addr)) -> usize {
        for row in self.rows_from(1).filter(|row| is_present(*row)) {
            (1..1 + self.plan.width).for_each(|column| visit(row + column));
        }
        self.hashed_rows()
    }

    /// Lets the removed keys do without their records.
    pub(super) fn forget_removed_keys(&self) {
        for row in self.rows_from(1).filter(|row| !is_present(*row)) {
            let keys = (0..self.keys).chain(self.other_key.iter().copied()).map(|column| row + 1 + column);
            keys.filter(|key| Held::at(*key).is_record()).for_each(|key| key.write(Held::NOTHING.0));
        }
    }

    pub(super) fn for_each_uncopied_hashed(&self, m: &mut Machine, visit: super::Visit) {
        for row in self.rows_from(self.first_row.get()).filter(|row| is_present(*row)) {
            visit(m, row + 1, row.read() & mark::AT_FRONT != 0);
        }
    }

    pub(super) fn mark_hashed_as_copied(&self) {
        for row in self.rows_from(self.first_row.get()).filter(|row| is_present(*row)) {
            row.write(row.read() | mark::COPIED);
        }
        self.first_row.set(self.get(cell::NEXT_ROW) as usize);
    }

    pub(super) fn clear_hash(&self, m: &mut Machine) {
        let (used, size) = (self.hashed_rows(), self.get(cell::END_ROW) as usize);
        self.set(cell::HAS_FRONT, 0);
        if used > 0 {
            self.dropped.update(|dropped| dropped + used);
            self.set(cell::NEXT_ROW, 1);
            // Emptying the slots is paid for by the rows that were used.
            self.pack_rows(m, if (1..=FEW_ROWS).contains(&size) && 16 * used > size { size } else { FIRST_ROWS });
        }
    }
}
