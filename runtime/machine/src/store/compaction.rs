//! Removing erased clauses from a table, under the calls that are still open on it.

use super::cursor::Cursor;
use super::slot::{Slot, SlotId};
use super::table::Table;

/// Small tables are not compacted for less than this many words.
const MIN_GARBAGE: usize = 256;

impl Table {
    /// Whether the garbage pays for a compaction, which may have to search a stack of this size for cursors.
    #[inline(always)]
    pub fn needs_compaction(&self, stack_words: usize) -> bool {
        2 * self.garbage > self.words_read + MIN_GARBAGE + if self.may_be_open { stack_words / 4 } else { 0 }
    }

    /// Removes the erased clauses that no open call can reach. The cursors, oldest first, are renumbered.
    pub fn compact(&mut self, cursors: &mut [Cursor]) {
        let lowest_rank = cursors.iter().map(|cursor| self.rank(cursor.current(self))).min().unwrap_or(i64::MAX);
        let mut renumbered = Vec::new();
        // Of the cursors that began after a clause was added, the oldest is the last to lose sight of it.
        let mut observers = &*cursors;
        let (mut kept, mut end) = (0, 0);
        self.serials.write_out(self.slots.len());
        for id in 0..self.slots.len() as SlotId {
            while observers.first().is_some_and(|cursor| cursor.snapshot.clauses <= id) {
                observers = &observers[1..];
            }
            if !cursors.is_empty() {
                renumbered.push(kept as SlotId);
            }
            let slot = self.slots[id as usize];
            let is_seen = |cursor: &Cursor| slot.erased_at > cursor.snapshot.generation && self.rank(id) >= lowest_rank;
            if !slot.is_erased() || observers.first().is_some_and(is_seen) {
                let (start, size) = (slot.start as usize, self.clause(id).size());
                self.words.to_mut().copy_within(start..start + size, end);
                self.slots[kept] = Slot { start: end as u32, ..slot };
                self.serials.note_move(id, kept);
                (kept, end) = (kept + 1, end + size);
            }
        }
        if !cursors.is_empty() {
            renumbered.push(kept as SlotId);
            cursors.iter_mut().for_each(|cursor| cursor.renumber(&renumbered));
        }
        self.words.to_mut().truncate(end);
        self.words.to_mut().shrink_to(4 * (end + MIN_GARBAGE));
        self.slots.truncate(kept);
        self.serials.truncate(kept);
        self.slots.shrink_to(4 * kept + MIN_GARBAGE);
        (self.words_read, self.garbage, self.may_be_open) = (end, 0, !cursors.is_empty());
        self.fill_indexes(0);
    }
}
