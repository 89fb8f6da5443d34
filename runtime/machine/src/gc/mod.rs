//! When to collect garbage, and when a program has run out of memory.

mod atoms;
mod compact;
mod mark;
mod tidy;

use crate::memory::Addr;
use crate::{Error, Machine, Result, Word, settling};
use std::time::Instant;

/// The least that the heap may grow between collections, in words.
const NURSERY: usize = 1 << 19;
/// The trail may grow by this much, or by twice what could not be tidied away, before it is tidied.
const TRAIL_STEP: usize = 1 << 15;
/// The least that the stack may grow between checks, in words.
const STEP: usize = 1 << 17;
/// The heap may grow by this many times what a collection had to look at.
const GROWTH: usize = 2;

/// The sizes of the heap and the trail.
fn sizes(m: &Machine) -> (usize, usize) {
    (m.h.words_above(m.areas.heap), m.tr.words_above(m.areas.trail))
}

fn room(m: &Machine) -> usize {
    let (heap, trail) = sizes(m);
    m.areas.limit.saturating_sub(heap + trail + m.slot_words() + m.words_beside_heap())
}

/// Collects garbage if that is due, and sets the limits for the next check. It may run only at an entry or a
/// continuation, with this many argument registers live.
#[cold]
pub(crate) fn check_memory(m: &mut Machine, registers: usize) -> Result<()> {
    let Some(step) = m.hooks.step else { return make_room(m, registers) };
    m.stack_limit = m.collector.stepped_limit.unwrap_or(Addr::NULL);
    let made = if m.must_check_memory() { make_room(m, registers) } else { Ok(()) };
    m.collector.stepped_limit = Some(std::mem::replace(&mut m.stack_limit, Addr::NULL));
    made.and_then(|()| step(m))
}

fn make_room(m: &mut Machine, registers: usize) -> Result<()> {
    if m.tr > m.trail_limit && m.control.nesting == 0 {
        m.collector.untidy = tidy::tidy_trail(m);
    }
    for number in 0..m.database.compact.len() {
        (m.tables().release_if_empty)(m.database.compact[number].0, m);
    }
    m.take_stock();
    let ((heap, trail), limit, collector) = (sizes(m), m.areas.limit, &m.collector);
    let is_due = heap >= collector.heap_threshold.max(NURSERY) || trail >= collector.trail_threshold.max(NURSERY);
    let is_wanted = collector.stressed || collector.requested || m.atoms.are_due || room(m) < limit / 8;
    let has_collected = (is_due || is_wanted) && m.control.nesting == 0;
    if has_collected {
        collect(m, registers);
        m.count_excess();
    }
    // With less room than this, nearly all the time would go to collecting.
    let room = room(m);
    if room < limit / 16 || has_collected && m.slot_words() > m.areas.most_slot_words() / 4 * 3 {
        return Err(Error::memory());
    }
    let ((heap, trail), top) = (sizes(m), m.e.max(m.b));
    let until = |threshold: usize, size: usize| {
        threshold.max(NURSERY).checked_sub(size).filter(|left| *left > 0).unwrap_or(size)
    };
    let heap_step = if m.collector.stressed { 0 } else { until(m.collector.heap_threshold, heap) };
    m.heap_limit = m.h + heap_step.min(room / 2);
    m.trail_limit =
        m.tr + until(m.collector.trail_threshold, trail).min(room / 8).min(TRAIL_STEP.max(2 * m.collector.untidy));
    m.stack_limit = top + top.words_above(m.areas.stack).max(STEP).min(room / 4);
    // Pages far beyond what an area will need soon go back to the system. Only a collection shows that for the heap.
    let stack_needed = top + 2 * m.stack_limit.words_above(m.areas.stack).max(NURSERY);
    let heap_needed = if has_collected { m.areas.heap + 2 * m.collector.heap_threshold } else { m.areas.heap_end() };
    m.release_pages([stack_needed, m.areas.heap, heap_needed]);
    if let Some(error) = m.take_late_error() {
        return Err(error);
    }
    // Last, so that the new limits cannot hide a Ctrl-C.
    crate::os::interrupt::poll()?;
    m.heed_alarm(registers)
}

/// The same where control is about to go to the newest choice point. A loop that only backtracks passes no entry.
#[cold]
pub(crate) fn check_memory_on_backtracking(m: &mut Machine) -> Result<()> {
    m.restore_choice();
    // The choice point keeps its own environments, which the restored continuation may not describe.
    m.cp = m.control.succeeded;
    check_memory(m, 0)
}

/// Replaces each word that the program can still reach. It may run only where a collection may, with this many registers live.
pub(crate) fn update_live_words(m: &mut Machine, registers: usize, mut update: impl FnMut(Word) -> Word) {
    let marks = mark::mark(m, registers);
    mark::filter_trail(m, &marks.choice_points, |_, cell, old| Some((cell, update(old))));
    let mut raw_words = 0;
    let mut visit = |cell: Addr| match cell.get() {
        _ if raw_words > 0 => raw_words -= 1,
        word if word.is_box_header() && m.is_on_heap(cell) => raw_words = word.header_size(),
        word => cell.set(update(word)),
    };
    mark::fixed_roots(m, registers).for_each(&mut visit);
    [&marks.stack, &marks.slots, &marks.heap].into_iter().for_each(|area| area.for_each(&mut visit));
}

fn collect(m: &mut Machine, registers: usize) {
    let (started, old_top) = (Instant::now(), m.h);
    settling::forget_settled(m);
    let marks = mark::mark(m, registers);
    compact::compact(m, registers, &marks);
    let (heap, trail) = sizes(m);
    let work = heap + trail + m.e.max(m.b).words_above(m.areas.stack);
    m.expect_slots(m.slot_words() + work);
    let collector = &mut m.collector;
    collector.heap_threshold = heap + (GROWTH * work).max(NURSERY);
    collector.trail_threshold = trail + work.max(NURSERY);
    collector.requested = false;
    collector.collections += 1;
    collector.words_freed += old_top.words_above(m.h);
    m.areas.survivors = heap;
    atoms::collect_if_due(m, registers, &marks.stack, room);
    m.collector.time += started.elapsed();
}
