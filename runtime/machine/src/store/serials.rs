//! The numbers by which references name clauses. Slots move when a table is compacted, and these do not.

use super::slot::SlotId;

/// Clauses are numbered in order of addition. Nothing is kept of a table that has never given out a number.
#[derive(Default)]
pub struct Serials {
    is_used: bool,
    /// Those of the slots that the last compaction kept.
    kept: Vec<u64>,
    /// That of the next slot after them.
    next: u64,
}

impl Serials {
    pub fn of(&mut self, slot: SlotId) -> u64 {
        self.is_used = true;
        self.kept.get(slot as usize).copied().unwrap_or_else(|| self.next + u64::from(slot) - self.kept.len() as u64)
    }

    /// Among this many slots.
    pub fn slot_of(&self, serial: u64, slots: usize) -> Option<SlotId> {
        let slot = match serial.checked_sub(self.next) {
            Some(later) => self.kept.len() + later as usize,
            None => self.kept.binary_search(&serial).ok()?,
        };
        (slot < slots).then_some(slot as SlotId)
    }

    /// Before a compaction of this many slots.
    pub(super) fn write_out(&mut self, slots: usize) {
        if self.is_used {
            let first = self.next;
            self.next += (slots - self.kept.len()) as u64;
            self.kept.extend(first..self.next);
        }
    }

    pub(super) fn note_move(&mut self, from: SlotId, to: usize) {
        if self.is_used {
            self.kept[to] = self.kept[from as usize];
        }
    }

    pub(super) fn truncate(&mut self, slots: usize) {
        self.kept.truncate(slots);
        self.kept.shrink_to(4 * slots);
    }
}
