//! Keeping the heap from being reclaimed by backtracking, by raising the heap top that each choice point restores.
//!
//! Raising them all each time would make assignments slow under many choice points. So the older ones get headroom:
//! tops above the machine's, which rise with age. Backtracking to one skips some words, which the collector takes
//! back. When the newest run out, the shortest run that has enough room is spaced out evenly. Longer runs must have
//! wider spacing, so respacing one buys time in proportion to its length.

use crate::memory::Addr;
use crate::{Machine, Word};
use tllp_abi::choice;

/// This many of the newest choice points get no headroom.
const EXACT_CHOICE_POINTS: usize = 8;

fn heap_top(b: Addr) -> Addr {
    (b - choice::HEAP).get().as_raw()
}

/// The headroom that a run of this many choice points needs, in words.
fn room_for(count: usize) -> usize {
    2 * count * count.ilog2() as usize
}

/// Keeps all that is on the heap from being reclaimed by backtracking, for assignments that outlast it.
pub(crate) fn freeze_heap(m: &mut Machine) {
    (m.hb, m.frozen_at) = (m.hb.max(m.h), m.h);
    // A choice point that still has headroom vouches for all older ones.
    for (depth, b) in m.choice_points().take_while(|b| heap_top(*b) <= m.h).enumerate() {
        if depth == EXACT_CHOICE_POINTS {
            return space_out(m);
        }
        (b - choice::HEAP).set(Word::raw(m.h));
    }
}

fn space_out(m: &Machine) {
    let (mut count, mut room) = (0usize, None);
    for b in m.choice_points() {
        if count > EXACT_CHOICE_POINTS && count.is_power_of_two() && heap_top(b) >= m.h + room_for(count) {
            room = Some(heap_top(b).words_above(m.h));
            break;
        }
        count += 1;
    }
    let spare = (m.areas.limit / 2).min(m.areas.heap_end().max(m.h).words_above(m.h) / 2);
    let spacing = room.unwrap_or(room_for(2 * count).min(spare)) / count;
    for (depth, b) in m.choice_points().enumerate().take(count).skip(EXACT_CHOICE_POINTS) {
        (b - choice::HEAP).set(Word::raw(m.h + depth * spacing));
    }
}

pub(super) fn take_back_headroom(m: &mut Machine) {
    for b in m.choice_points().filter(|b| heap_top(*b) > m.h) {
        (b - choice::HEAP).set(Word::raw(m.h));
    }
    m.hb = m.hb.min(m.h);
}
