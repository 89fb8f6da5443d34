//! When to collect garbage, and when a program has run out of memory.

mod compact;
mod mark;

use crate::memory::Addr;
use crate::{Error, Machine, Result};
use std::time::{Duration, Instant};

/// The least that the heap may grow between collections, in words.
const NURSERY: usize = 1 << 19;
/// The least that the stack or the trail may grow between checks, in words.
const STEP: usize = 1 << 17;
/// The heap may grow by this many times what a collection had to look at.
const GROWTH: usize = 2;

#[derive(Default)]
pub struct Collector {
    pub(crate) stressed: bool,
    requested: bool,
    /// The sizes at which the next collection is due, in words.
    heap_threshold: usize,
    trail_threshold: usize,
    /// How far the heap's pages may have been touched.
    high_water: Addr,
    /// The same for the stack.
    stack_high_water: Addr,
    pub collections: usize,
    pub words_freed: usize,
    pub time: Duration,
}

impl Machine {
    #[inline(always)]
    pub(crate) fn must_check_memory(&self) -> bool {
        self.h > self.heap_limit || self.e.max(self.b) > self.stack_limit || self.tr > self.trail_limit
    }

    pub(crate) fn request_collection(&mut self) {
        self.collector.requested = true;
        self.heap_limit = Addr::NULL;
    }

    /// The sizes of the heap and the trail.
    fn sizes(&self) -> (usize, usize) {
        (self.h.words_above(self.areas.heap), self.tr.words_above(self.areas.trail))
    }

    fn room(&self) -> usize {
        let (heap, trail) = self.sizes();
        self.areas.limit.saturating_sub(heap + trail + self.words_beside_heap())
    }

    /// Collects garbage if that is due, and sets the limits for the next check. It may run only at an entry or a
    /// continuation, with this many argument registers live.
    #[cold]
    pub(crate) fn check_memory(&mut self, registers: usize) -> Result<()> {
        let ((heap, trail), limit, collector) = (self.sizes(), self.areas.limit, &self.collector);
        let is_due = heap >= collector.heap_threshold.max(NURSERY) || trail >= collector.trail_threshold.max(NURSERY);
        let is_wanted = collector.stressed || collector.requested || self.room() < limit / 8;
        if (is_due || is_wanted) && self.control.nesting == 0 {
            self.collect(registers);
        }
        // With less room than this, nearly all the time would go to collecting.
        let room = self.room();
        if room < limit / 16 {
            return Err(Error::memory());
        }
        let ((heap, trail), top) = (self.sizes(), self.e.max(self.b));
        let until = |threshold: usize, size: usize| {
            threshold.max(NURSERY).checked_sub(size).filter(|left| *left > 0).unwrap_or(size)
        };
        let heap_step = if self.collector.stressed { 0 } else { until(self.collector.heap_threshold, heap) };
        self.heap_limit = self.h + heap_step.min(room / 2);
        self.trail_limit = self.tr + until(self.collector.trail_threshold, trail).min(room / 8);
        self.stack_limit = top + top.words_above(self.areas.stack).max(STEP).min(room / 4);
        // After a deep recursion, the stack's pages would stay beside a heap that may grow to the limit itself.
        let needed = top + 2 * self.stack_limit.words_above(self.areas.stack).max(NURSERY);
        let high_water = self.collector.stack_high_water.max(self.stack_limit);
        needed.release_until(high_water);
        self.collector.stack_high_water = high_water.min(needed);
        // Last, so that the new limits cannot hide a Ctrl-C.
        crate::abi::interrupt::poll()
    }

    fn collect(&mut self, registers: usize) {
        let (started, old_top) = (Instant::now(), self.h);
        self.forget_settled();
        let marks = mark::mark(self, registers);
        compact::compact(self, registers, &marks);
        let (heap, trail) = self.sizes();
        let work = heap + trail + self.e.max(self.b).words_above(self.areas.stack);
        let collector = &mut self.collector;
        collector.heap_threshold = heap + (GROWTH * work).max(NURSERY);
        collector.trail_threshold = trail + work.max(NURSERY);
        collector.requested = false;
        collector.collections += 1;
        collector.words_freed += old_top.words_above(self.h);
        self.areas.survivors = heap;
        // Pages far beyond what the heap will need soon go back to the system.
        let needed = self.areas.heap + 2 * collector.heap_threshold;
        collector.high_water = collector.high_water.max(old_top);
        if collector.high_water > needed {
            needed.release_until(std::mem::replace(&mut collector.high_water, needed));
        }
        collector.time += started.elapsed();
    }
}
