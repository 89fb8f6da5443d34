//! The layout of the machine's address space.

use super::footprint::Footprint;
use crate::Stubs;
use crate::memory::{Addr, Mapping};
use tllp_abi::table::{TableShape, cells_end};
use tllp_abi::{MAX_GOAL_ARITY, WORD_BYTES, X_AT};

/// Room past each area's limit, for what one instruction sequence takes between two checks: at most a goal's arguments.
pub(super) const SLACK_WORDS: usize = MAX_GOAL_ARITY + MAX_GOAL_ARITY / 4;

/// How much of each area is in small pages.
const SMALL_PAGE_WORDS: usize = 5 << 17;

// Address space, in multiples of the limit. One unification may trail each cell of a heap that is full of garbage too.
const STACK_SHARE: usize = 1;
const TRAIL_SHARE: usize = 3;
const HEAP_SHARE: usize = 2;
/// The slots of attributed variables take this fraction of the limit from the end of the trail's share.
const SLOT_FRACTION: usize = 4;
/// It is left free for clauses, answers and texts, whose buffers double as they grow.
const ALLOCATOR_SHARE: usize = 2;
const LEAST_ALLOCATOR_BYTES: usize = 16 << 20;
/// The registers and each area start with a chunk.
const LEAST_TOUCHED_BYTES: usize = 20 << 20;

/// What a program asks of the machine that it will run on.
#[derive(Clone, Copy)]
pub struct Needs {
    pub(crate) stubs: Stubs,
    /// How many argument registers there are, with the cells of the program's tables.
    pub(crate) registers: usize,
    pub(crate) mapping: Mapping,
}

impl Default for Needs {
    /// Those of no program.
    fn default() -> Needs {
        Needs::new(Stubs::default(), std::iter::empty())
    }
}

impl Needs {
    pub fn new(stubs: Stubs, tables: impl Iterator<Item = TableShape>) -> Needs {
        Needs { stubs, registers: cells_end(tables), mapping: Mapping::Reserved }
    }

    /// For a process of its own that cannot reserve the areas.
    pub fn on_demand(self) -> Needs {
        Needs { mapping: Mapping::OnDemand, ..self }
    }

    pub(super) fn mapped_bytes(self, limit_bytes: usize) -> usize {
        (STACK_SHARE + TRAIL_SHARE + HEAP_SHARE) * limit_bytes + (X_AT + self.registers + 3 * SLACK_WORDS) * WORD_BYTES
    }

    /// The address space that a run with this memory limit may come to use.
    pub fn space(self, limit_bytes: usize) -> usize {
        let areas = match self.mapping {
            Mapping::Reserved => self.mapped_bytes(limit_bytes),
            Mapping::OnDemand => limit_bytes + LEAST_TOUCHED_BYTES,
        };
        areas + ALLOCATOR_SHARE * limit_bytes + LEAST_ALLOCATOR_BYTES
    }
}

/// The heap comes last, so that every other cell is older than any choice point and is always trailed.
pub struct Areas {
    pub base: Addr,
    pub stack: Addr,
    pub trail: Addr,
    /// They end where the heap starts.
    pub slots: Addr,
    pub heap: Addr,
    /// The memory limit, in words.
    pub limit: usize,
    /// Whether that is less than was asked for, because address space is short.
    pub is_cramped: bool,
    /// The size of the heap after the last collection, in words.
    pub survivors: usize,
    /// Bytes outside these areas that count against the limit.
    pub(super) charged: usize,
    pub(super) footprint: Footprint,
}

impl Areas {
    pub(super) fn new(base: Addr, needs: Needs, limit_bytes: usize) -> Areas {
        let limit = limit_bytes / WORD_BYTES;
        let stack = base + X_AT + needs.registers;
        let trail = stack + STACK_SHARE * limit + SLACK_WORDS;
        let heap = trail + TRAIL_SHARE * limit + SLACK_WORDS;
        let slots = heap - limit / SLOT_FRACTION;
        // Small programs stay small, and large ones take far fewer page faults.
        for (start, end) in [(stack, trail), (trail, slots), (heap, heap + HEAP_SHARE * limit)] {
            (start + SMALL_PAGE_WORDS).prefer_large_pages_until(end);
        }
        let footprint = Footprint::new([stack, trail, heap], limit_bytes);
        Areas { base, stack, trail, slots, heap, limit, is_cramped: false, survivors: 0, charged: 0, footprint }
    }

    pub(crate) fn most_slot_words(&self) -> usize {
        self.heap.words_above(self.slots)
    }

    pub(crate) fn heap_end(&self) -> Addr {
        self.heap + HEAP_SHARE * self.limit
    }
}
