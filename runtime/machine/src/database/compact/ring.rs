//! Stacks and queues. The ring holds the newest clauses, and the general table any older ones.

use super::buffers::{Buffer, may_take};
use crate::memory::Addr;
use crate::store::side::Compact;
use crate::{Machine, Word};
use tllp_abi::table::{Layout, cell};

const FIRST_ROWS: u64 = 64;
/// A declared `max` up to this is given its room at the start, and an empty ring keeps as much.
const MOST_FIRST_ROWS: u64 = 1 << 12;

impl Compact {
    pub(super) fn prepare_ring(&self, m: &mut Machine) {
        self.resize_ring(m, self.plan.max.map_or(FIRST_ROWS, |most| most.min(MOST_FIRST_ROWS).next_power_of_two()));
    }

    #[inline(always)]
    pub fn ring_length(&self) -> usize {
        self.get(cell::TAIL).wrapping_sub(self.get(cell::HEAD)) as usize
    }

    /// The row at this distance from the first.
    #[inline(always)]
    fn ring_row(&self, distance: usize) -> Addr {
        let count = self.get(cell::HEAD).wrapping_add(distance as u64);
        self.address(cell::ROWS) + (count & self.get(cell::MASK)) as usize * self.plan.width
    }

    /// Gives the number of rows.
    pub(super) fn for_each_ring_word(&self, visit: &mut dyn FnMut(Addr)) -> usize {
        for row in (0..self.ring_length()).map(|distance| self.ring_row(distance)) {
            (0..self.plan.width).for_each(|column| visit(row + column));
        }
        self.ring_length()
    }

    #[cold]
    fn resize_ring(&self, m: &mut Machine, rows: u64) {
        let (length, width) = (self.ring_length(), self.plan.width);
        // The old rows are read through the cells, so they are kept until the end.
        let (first, _old) = self.replace_buffer(m, Buffer::Rows, rows as usize * width);
        let before_wrap =
            length.min((self.get(cell::MASK) + 1 - (self.get(cell::HEAD) & self.get(cell::MASK))) as usize);
        if length > 0 {
            first.copy_from(self.ring_row(0), before_wrap * width);
            (first + before_wrap * width).copy_from(self.ring_row(before_wrap), (length - before_wrap) * width);
        }
        self.set(cell::ROWS, Word::raw(first).0);
        self.set(cell::MASK, rows - 1);
        self.set(cell::HEAD, 0);
        self.set(cell::TAIL, length as u64);
    }

    /// The predicate's first clause, if that is in the ring.
    #[inline(always)]
    pub fn first_in_ring(&self) -> Option<Addr> {
        let is_first = self.ring_length() > 0 && (self.plan.layout == Layout::Stack || !self.is_general());
        is_first.then_some(self.ring_row(0))
    }

    /// Adds the staged row. False if there is no memory.
    #[inline(always)]
    pub(super) fn push(&self, m: &mut Machine) -> bool {
        let (rows, length) = (self.get(cell::MASK) + 1, self.ring_length());
        if length as u64 == rows {
            if !may_take(m, 2 * rows as usize * self.plan.width.max(1)) {
                return false;
            }
            self.resize_ring(m, 2 * rows);
        }
        let is_stack = self.plan.layout == Layout::Stack;
        if is_stack {
            self.change(cell::HEAD, -1);
        } else {
            self.change(cell::TAIL, 1);
        }
        self.keep_staged(self.ring_row(if is_stack { 0 } else { length }), 0);
        true
    }

    pub(super) fn for_each_in_ring(&self, m: &mut Machine, visit: super::Visit) {
        let (length, is_stack) = (self.ring_length(), self.plan.layout == Layout::Stack);
        (0..length).for_each(|age| visit(m, self.ring_row(if is_stack { length - 1 - age } else { age }), is_stack));
    }

    pub(super) fn clear_ring(&self, m: &mut Machine) {
        self.dropped.update(|dropped| dropped + self.ring_length());
        self.set(cell::HEAD, self.get(cell::TAIL));
        if self.get(cell::MASK) >= MOST_FIRST_ROWS {
            self.prepare_ring(m);
        }
    }
}
