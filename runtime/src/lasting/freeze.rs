//! Keeping the heap from being reclaimed by backtracking, by raising the heap top that each choice point restores.
//!
//! Raising them all each time would make assignments slow under many choice points. So the older ones get headroom:
//! tops above the machine's, which rise with age. Backtracking to one skips some words, which the collector takes
//! back. When the newest run out, the shortest run that has enough room is spaced out evenly. Longer runs must have
//! wider spacing, so respacing one buys time in proportion to its length.

use crate::abi::choice;
use crate::memory::Addr;
use crate::{Machine, Word};

/// This many of the newest choice points get no headroom.
const EXACT_CHOICE_POINTS: usize = 8;

fn heap_top(b: Addr) -> Addr {
    (b - choice::HEAP).get().as_raw()
}

/// The headroom that a run of this many choice points needs, in words.
fn room_for(count: usize) -> usize {
    2 * count * count.ilog2() as usize
}

impl Machine {
    /// Keeps all that is on the heap from being reclaimed by backtracking, for assignments that outlast it.
    pub fn freeze_heap(&mut self) {
        (self.hb, self.lasting.frozen_at) = (self.hb.max(self.h), self.h);
        // A choice point that still has headroom vouches for all older ones.
        for (depth, b) in self.choice_points().take_while(|b| heap_top(*b) <= self.h).enumerate() {
            if depth == EXACT_CHOICE_POINTS {
                return self.space_out();
            }
            (b - choice::HEAP).set(Word::raw(self.h));
        }
    }

    fn space_out(&self) {
        let (mut count, mut room) = (0usize, None);
        for b in self.choice_points() {
            if count > EXACT_CHOICE_POINTS && count.is_power_of_two() && heap_top(b) >= self.h + room_for(count) {
                room = Some(heap_top(b).words_above(self.h));
                break;
            }
            count += 1;
        }
        let spare = (self.areas.limit / 2).min(self.areas.heap_end().max(self.h).words_above(self.h) / 2);
        let spacing = room.unwrap_or(room_for(2 * count).min(spare)) / count;
        for (depth, b) in self.choice_points().enumerate().take(count).skip(EXACT_CHOICE_POINTS) {
            (b - choice::HEAP).set(Word::raw(self.h + depth * spacing));
        }
    }

    pub(super) fn take_back_headroom(&mut self) {
        for b in self.choice_points().filter(|b| heap_top(*b) > self.h) {
            (b - choice::HEAP).set(Word::raw(self.h));
        }
        self.hb = self.hb.min(self.h);
    }
}
