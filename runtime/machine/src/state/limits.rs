//! The limit on what a program may use.
//!
//! What is live stays within the limit. With garbage and a built-in's workspace it stays within a third more, and the rest of
//! half as much again is for the collector and for what the allocator wastes.

use super::Machine;
use super::areas::SLACK_WORDS;
use super::footprint::{MARGIN_WORDS, Tops};
use crate::memory::Addr;
use crate::{Error, Result, Word};
use std::time::Duration;
use tllp_abi::WORD_BYTES;
use tllp_syntax::Atom;

/// A store that grows is charged this many bytes ahead.
const CHARGE_STEP: usize = 1 << 14;

/// What outlasts the resource error leaves this fraction of the memory free, since removing it takes some. It must exceed the
/// fraction at which the collector gives up.
const RESERVED_SHARE: usize = 12;

/// A workspace of fewer words is always granted.
const SMALL_WORKSPACE: usize = 1 << 14;

#[derive(Clone, Copy)]
pub struct VariableNumbers {
    slots: Addr,
    heap: Addr,
}

impl VariableNumbers {
    /// It also says whether the variable has a slot, since those are numbered apart.
    pub fn of(self, variable: Word) -> (bool, usize) {
        let has_slot = variable.addr() < self.heap;
        (has_slot, variable.addr().words_above(if has_slot { self.slots } else { self.heap }))
    }
}

/// How much a program uses. Sizes are in words.
pub struct Usage {
    pub heap: usize,
    pub stack: usize,
    pub trail: usize,
    /// All that counts against the limit, atoms and clauses included.
    pub total: usize,
    pub collections: usize,
    pub words_freed: usize,
    pub time_collecting: Duration,
    /// Since the machine was made.
    pub elapsed: Duration,
}

impl Machine {
    pub fn usage(&self) -> Usage {
        let (heap, trail) = (self.h.words_above(self.areas.heap), self.tr.words_above(self.areas.trail));
        Usage {
            heap,
            stack: self.stack_words(),
            trail,
            total: heap + trail + self.words_beside_heap(),
            collections: self.collector.collections,
            words_freed: self.collector.words_freed,
            time_collecting: self.collector.time,
            elapsed: self.started.elapsed(),
        }
    }

    /// No term moves while this stays the same.
    #[inline]
    pub fn collections(&self) -> usize {
        self.collector.collections
    }

    /// The memory limit, in words.
    #[inline]
    pub fn limit(&self) -> usize {
        self.areas.limit
    }

    #[inline]
    pub fn stack_words(&self) -> usize {
        self.e.max(self.b).words_above(self.areas.stack)
    }

    /// Numbers for unbound variables, which tell their age and hold until the next collection.
    pub fn variable_numbers(&self) -> VariableNumbers {
        VariableNumbers { slots: self.areas.slots, heap: self.areas.heap }
    }

    #[inline(always)]
    pub(crate) fn must_check_memory(&self) -> bool {
        self.h > self.heap_limit || self.e.max(self.b) > self.stack_limit || self.tr > self.trail_limit
    }

    /// Collects garbage before the next call.
    pub(crate) fn request_collection(&mut self) {
        self.collector.requested = true;
        self.heap_limit = Addr::NULL;
    }

    /// The words in use outside the heap and the trail.
    #[inline]
    pub(crate) fn words_beside_heap(&self) -> usize {
        self.charged_words() + self.areas.footprint.uncharged() / WORD_BYTES
    }

    /// How many more words the program may use, counting on the next collection to free what is new on the heap.
    #[inline(always)]
    pub fn words_left(&self) -> usize {
        let live = self.areas.survivors.min(self.h.words_above(self.areas.heap));
        let needed = if self.areas.footprint.is_plain(self.h) { live } else { self.words_needed(live) };
        self.areas.limit.saturating_sub(needed + self.charged_words())
    }

    /// What counts beside the stack and the charges, if the heap may hold much garbage or something is uncharged.
    #[inline(never)]
    fn words_needed(&self, live: usize) -> usize {
        let held = self.h.words_above(self.areas.heap) + self.tr.words_above(self.areas.trail);
        live.max(held.saturating_sub(self.areas.limit / 3)) + self.areas.footprint.uncharged() / WORD_BYTES
    }

    #[inline(always)]
    fn charged_words(&self) -> usize {
        self.stack_words() + (self.areas.charged + Atom::bytes_used()) / WORD_BYTES
    }

    /// How many words a built-in may hold outside the heap until it returns.
    pub fn workspace_words(&self) -> usize {
        let used =
            self.h.words_above(self.areas.heap) + self.tr.words_above(self.areas.trail) + self.words_beside_heap();
        (self.areas.limit + self.areas.limit / 3).saturating_sub(used).max(SMALL_WORKSPACE)
    }

    /// Raises the resource error unless a built-in may take a workspace of this many words.
    #[inline]
    pub fn ensure_workspace(&self, words: usize) -> Result<()> {
        if words > SMALL_WORKSPACE {
            if words > self.workspace_words() {
                return Err(Error::memory());
            }
            self.make_way(0, words);
        }
        Ok(())
    }

    /// Raises the resource error unless the program may make one more thing that backtracking does not take away.
    #[inline]
    pub fn ensure_room_to_keep(&mut self, bytes: usize) -> Result<()> {
        self.take_stock();
        let fits = self.words_left() > bytes / WORD_BYTES + self.areas.limit / RESERVED_SHARE;
        if fits { Ok(()) } else { Err(Error::memory()) }
    }

    /// Charges such a thing to the limit, or refuses it.
    #[inline]
    pub fn charge_lasting(&mut self, bytes: usize) -> Result<()> {
        self.ensure_room_to_keep(bytes).map(|()| self.charge_regardless(bytes))
    }

    /// Raises the resource error unless the heap can take this many more words.
    #[inline(always)]
    pub fn ensure_room(&self, words: usize) -> Result<()> {
        if words < SLACK_WORDS && self.h + words <= self.heap_limit { Ok(()) } else { self.ensure_more_room(words) }
    }

    #[inline(never)]
    fn ensure_more_room(&self, words: usize) -> Result<()> {
        if words > self.words_left() || self.h + words > self.areas.heap_end() {
            return Err(Error::memory());
        }
        self.make_way(words, 0);
        Ok(())
    }

    /// Counts memory that is held outside the heap against the limit. Nothing is counted if it is refused.
    #[inline]
    pub fn charge(&mut self, bytes: usize) -> Result<()> {
        self.take_stock();
        if bytes / WORD_BYTES >= self.words_left() {
            return Err(Error::memory());
        }
        self.areas.charged += bytes;
        Ok(())
    }

    /// Brings what is `charged` for a store that holds `bytes` up to date. The store is refused more before the heap is,
    /// so that the error can name it.
    #[inline(always)]
    pub(crate) fn charge_store(&mut self, charged: &mut usize, bytes: usize) -> bool {
        bytes <= *charged && *charged <= bytes + 2 * CHARGE_STEP || self.recharge_store(charged, bytes)
    }

    #[cold]
    fn recharge_store(&mut self, charged: &mut usize, bytes: usize) -> bool {
        let wanted = bytes + CHARGE_STEP;
        self.take_stock_ahead(wanted.saturating_sub(*charged));
        let fits = wanted <= *charged || self.words_left() > (wanted - *charged) / WORD_BYTES + self.areas.limit / 7;
        if fits {
            self.areas.charged = self.areas.charged + wanted - std::mem::replace(charged, wanted);
        }
        fits
    }

    /// As [`Machine::charge`], for what cannot be refused.
    pub fn charge_regardless(&mut self, bytes: usize) {
        self.areas.charged += bytes;
    }

    #[inline]
    pub fn refund(&mut self, bytes: usize) {
        self.areas.charged -= bytes;
    }

    fn tops(&self) -> Tops {
        [self.e.max(self.b), self.tr, self.h]
    }

    /// Whoever is about to keep something outside the heap calls this first, so that all that has been kept counts.
    #[inline(always)]
    pub fn take_stock(&mut self) {
        self.take_stock_ahead(0);
    }

    /// The same for a store that has grown by this much and is about to charge it.
    #[inline(always)]
    fn take_stock_ahead(&mut self, bytes: usize) {
        let charged = self.areas.charged + Atom::bytes_used() + bytes;
        if self.areas.footprint.is_due(charged) {
            self.revise_stock(charged);
        }
    }

    #[cold]
    fn revise_stock(&mut self, charged: usize) {
        let tops = self.tops();
        self.areas.footprint.take_stock(charged, tops);
        self.count_excess();
        // The limits of the areas were set with more room in mind.
        self.heap_limit = Addr::NULL;
    }

    /// The excess is found after the fact, so it takes only as much as leaves the program able to handle the error.
    pub(crate) fn count_excess(&mut self) {
        let spare = self.words_left().saturating_sub(self.areas.limit / (RESERVED_SHARE + 1));
        self.areas.footprint.count_more(spare * WORD_BYTES);
    }

    /// For a built-in that is about to take this many words on the heap, and this many outside it.
    fn make_way(&self, on_heap: usize, outside: usize) {
        let [stack, trail, heap] = self.tops();
        let tops = [stack, trail, heap + on_heap].map(|top| top + MARGIN_WORDS);
        if on_heap > self.areas.limit / 32 || self.areas.footprint.is_new_request(outside * WORD_BYTES) {
            self.areas.footprint.make_way(tops, self.bytes_outside() + outside * WORD_BYTES);
            // Up to their limits, the areas are used with no further check.
            self.areas.footprint.note_reach([self.stack_limit, self.trail_limit, self.heap_limit]);
        }
        self.areas.footprint.note_reach(tops);
    }

    fn bytes_outside(&self) -> usize {
        (self.words_beside_heap() - self.stack_words()) * WORD_BYTES
    }

    /// Once the areas' limits have been set: gives back the pages that are far beyond `needed`, or in the way.
    pub(crate) fn release_pages(&self, needed: Tops) {
        let limits =
            [self.stack_limit, self.trail_limit, self.heap_limit.max(self.h)].map(|limit| limit + MARGIN_WORDS);
        self.areas.footprint.forget_requests();
        self.areas.footprint.make_way(limits, self.bytes_outside());
        self.areas.footprint.release_above(std::array::from_fn(|area| needed[area].max(limits[area])));
    }

    /// Whether the cell is on the heap, as opposed to in a term that was compiled into the program.
    #[inline]
    pub(crate) fn is_on_heap(&self, cell: Addr) -> bool {
        self.areas.heap <= cell && cell < self.h
    }
}
