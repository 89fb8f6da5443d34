//! The layout of the machine's address space, and the limit on what a program may use of it.

use super::Machine;
use crate::memory::Addr;
use crate::{Error, Result, Word};
use std::time::Duration;
use tllp_abi::{WORD_BYTES, X_AT, X_COUNT};
use tllp_syntax::Atom;

/// Room past each area's limit, for what one instruction sequence takes between two checks.
const SLACK_WORDS: usize = X_COUNT;

/// A store that grows is charged this many bytes ahead.
const CHARGE_STEP: usize = 1 << 14;

/// How much of each area is in small pages.
const SMALL_PAGE_WORDS: usize = 5 << 17;

/// The heap comes last, so that every other cell is older than any choice point and is always trailed.
pub struct Areas {
    pub base: Addr,
    pub stack: Addr,
    pub trail: Addr,
    pub heap: Addr,
    /// The memory limit, in words.
    pub limit: usize,
    /// The size of the heap after the last collection, in words.
    pub survivors: usize,
    /// Bytes outside these areas that count against the limit.
    charged: usize,
}

impl Areas {
    /// In multiples of the limit. The heap may hold as much garbage as live data, and each cell may be trailed.
    const STACK_SHARE: usize = 1;
    const TRAIL_SHARE: usize = 5;
    const HEAP_SHARE: usize = 2;

    pub(super) fn reserved_bytes(limit_bytes: usize) -> usize {
        let shares = Areas::STACK_SHARE + Areas::TRAIL_SHARE + Areas::HEAP_SHARE;
        limit_bytes.saturating_mul(shares).saturating_add((X_AT + X_COUNT + 3 * SLACK_WORDS) * WORD_BYTES)
    }

    pub(super) fn new(base: Addr, limit_bytes: usize) -> Areas {
        let limit = limit_bytes / WORD_BYTES;
        let stack = base + X_AT + X_COUNT;
        let trail = stack + Areas::STACK_SHARE * limit + SLACK_WORDS;
        let heap = trail + Areas::TRAIL_SHARE * limit + SLACK_WORDS;
        // Small programs stay small, and large ones take far fewer page faults.
        for (start, end) in [(stack, trail), (trail, heap), (heap, heap + Areas::HEAP_SHARE * limit)] {
            (start + SMALL_PAGE_WORDS).prefer_large_pages_until(end);
        }
        Areas { base, stack, trail, heap, limit, survivors: 0, charged: 0 }
    }

    pub(crate) fn heap_end(&self) -> Addr {
        self.heap + Areas::HEAP_SHARE * self.limit
    }
}

#[derive(Clone, Copy)]
pub struct VariableNumbers(Addr);

impl VariableNumbers {
    pub fn of(self, variable: Word) -> usize {
        variable.addr().0.wrapping_sub(self.0.0) / WORD_BYTES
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
        VariableNumbers(self.areas.heap)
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
        self.stack_words() + (self.areas.charged + Atom::bytes_used()) / WORD_BYTES
    }

    /// How many more words the program may use, counting on the next collection to free what is new on the heap.
    pub fn words_left(&self) -> usize {
        let live = self.areas.survivors.min(self.h.words_above(self.areas.heap));
        self.areas.limit.saturating_sub(live + self.words_beside_heap())
    }

    /// Raises the resource error unless the heap can take this many more words.
    #[inline]
    pub fn ensure_room(&self, words: usize) -> Result<()> {
        let below_soft_limit = words < SLACK_WORDS && self.h + words <= self.heap_limit;
        if below_soft_limit || words <= self.words_left() && self.h + words <= self.areas.heap_end() {
            return Ok(());
        }
        Err(Error::memory())
    }

    /// Counts memory that is held outside the heap against the limit. Nothing is counted if it is refused.
    #[inline]
    pub fn charge(&mut self, bytes: usize) -> Result<()> {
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
        let fits = wanted <= *charged || self.words_left() > (wanted - *charged) / WORD_BYTES + self.areas.limit / 7;
        if fits {
            self.areas.charged = self.areas.charged + wanted - std::mem::replace(charged, wanted);
        }
        fits
    }

    /// As [`Machine::charge`], for what cannot be refused.
    pub(crate) fn charge_regardless(&mut self, bytes: usize) {
        self.areas.charged += bytes;
    }

    #[inline]
    pub fn refund(&mut self, bytes: usize) {
        self.areas.charged -= bytes;
    }

    /// Whether the cell is on the heap, as opposed to in a term that was compiled into the program.
    #[inline]
    pub(crate) fn is_on_heap(&self, cell: Addr) -> bool {
        self.areas.heap <= cell && cell < self.h
    }
}
