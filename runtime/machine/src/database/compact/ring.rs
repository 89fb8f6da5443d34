//! Stacks and queues. The ring holds the newest clauses, and the general table any older ones.

use super::{Buffer, Row};
use crate::memory::Addr;
use crate::store::side::Compact;
use crate::{AtomMarks, Machine, Result, Word};
use tllp_abi::table::{Layout, cell};

const FIRST_ROWS: u64 = 64;
/// A declared `max` up to this is given its room at the start.
const MOST_FIRST_ROWS: u64 = 1 << 12;

impl Compact {
    pub(super) fn prepare_ring(&self, m: &mut Machine) {
        self.resize_ring(m, self.plan.max.map_or(FIRST_ROWS, |most| most.min(MOST_FIRST_ROWS).next_power_of_two()));
    }

    pub fn ring_length(&self) -> usize {
        self.get(cell::TAIL).wrapping_sub(self.get(cell::HEAD)) as usize
    }

    fn ring_row(&self, count: u64) -> Addr {
        self.address(cell::ROWS) + (count & self.get(cell::MASK)) as usize * self.plan.width
    }

    pub(super) fn mark_ring(&self, marks: &mut AtomMarks) {
        marks.work += self.ring_length() * self.plan.width;
        (0..self.ring_length()).for_each(|distance| self.words_at(distance).for_each(|word| marks.word(word)));
    }

    /// The row at this distance from the first.
    fn words_at(&self, distance: usize) -> impl Iterator<Item = Word> + Clone + use<> {
        let row = self.ring_row(self.get(cell::HEAD).wrapping_add(distance as u64));
        (0..self.plan.width).map(move |position| (row + position).get())
    }

    fn resize_ring(&self, m: &mut Machine, rows: u64) {
        let (length, width) = (self.ring_length(), self.plan.width);
        // The old rows are read through the cells, so they are kept until the end.
        let (first, _old) = self.replace_buffer(m, Buffer::Rows, rows as usize * width);
        (0..length).flat_map(|row| self.words_at(row)).enumerate().for_each(|(at, word)| (first + at).set(word));
        self.set(cell::ROWS, Word::raw(first).0);
        self.set(cell::MASK, rows - 1);
        self.set(cell::HEAD, 0);
        self.set(cell::TAIL, length as u64);
    }

    /// The predicate's first clause, if that is in the ring.
    pub fn first_in_ring(&self) -> Option<Row> {
        let is_first = self.ring_length() > 0 && (self.plan.layout == Layout::Stack || !self.is_general());
        is_first.then(|| self.words_at(0).collect())
    }

    pub fn push(&self, m: &mut Machine, row: &[Word]) -> bool {
        let rows = self.get(cell::MASK) + 1;
        if self.ring_length() as u64 == rows {
            if !self.may_take(m, 2 * rows as usize * self.plan.width.max(1)) {
                return false;
            }
            self.resize_ring(m, 2 * rows);
        }
        let count = if self.plan.layout == Layout::Stack {
            self.change(cell::HEAD, -1);
            self.get(cell::HEAD)
        } else {
            self.change(cell::TAIL, 1);
            self.get(cell::TAIL).wrapping_sub(1)
        };
        row.iter().enumerate().for_each(|(position, word)| (self.ring_row(count) + position).set(*word));
        true
    }

    pub(super) fn flush_ring(&self, m: &mut Machine) -> Result<()> {
        let (length, is_stack) = (self.ring_length(), self.plan.layout == Layout::Stack);
        if length > 0 {
            self.ensure_room_for(m, length)?;
            for age in 0..length {
                self.copy_out(m, self.words_at(if is_stack { length - 1 - age } else { age }), is_stack);
            }
            self.set(cell::HEAD, self.get(cell::TAIL));
            self.settle(m);
        }
        Ok(())
    }
}
