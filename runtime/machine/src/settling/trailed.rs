//! Which heap cells are on the trail. The trail is read from its top, and only as far as a question needs.

use super::heap_offset;
use crate::memory::Addr;
use crate::{Machine, Result, Word};
use tllp_abi::choice;

/// Reading fewer entries than this again costs less than a bookmark.
const WORTH_A_BOOKMARK: usize = 16;

pub struct TrailScan {
    /// The entries from here up have been read.
    position: Addr,
    /// The choice point whose entries come next.
    choice_point: Addr,
    /// No unread entry is about a cell from here up, unless that cell has been noted before.
    floor: Addr,
    /// A bookmark is an entry for this global. Its old value is the floor of the entries below it.
    bookmark: Addr,
}

impl TrailScan {
    pub fn start(m: &mut Machine) -> Result<TrailScan> {
        let bookmark = match m.settled.bookmark {
            Some(cell) => cell,
            None => m.new_global_cell()?,
        };
        m.settled.bookmark = Some(bookmark);
        let mut scan = TrailScan { position: m.tr, choice_point: m.b, floor: m.h, bookmark };
        // The bookmarks that are older than the last collection hold once all entries have been noted again.
        if !std::mem::replace(&mut m.settled.has_read_trail, true) {
            while scan.position > m.areas.trail {
                scan.read_entry(m);
            }
            scan.floor = m.areas.heap;
        }
        Ok(scan)
    }

    #[inline]
    pub fn finds(&mut self, m: &mut Machine, cell: Addr) -> bool {
        while cell < self.floor {
            self.step(m);
        }
        m.settled.trailed.contains(heap_offset(m, cell))
    }

    fn step(&mut self, m: &mut Machine) {
        if self.position == m.areas.trail {
            self.floor = Addr::NULL;
        } else if self.choice_point > m.areas.stack
            && self.position == (self.choice_point - choice::TRAIL).get().as_raw()
        {
            // Older entries cannot be about cells that were made after this choice point.
            // One that has headroom was there when the heap was last frozen.
            let top = (self.choice_point - choice::HEAP).get().as_raw();
            self.floor = self.floor.min(if top > m.h { m.frozen_at } else { top });
            self.choice_point = (self.choice_point - choice::PREVIOUS).get().as_raw();
        } else {
            self.read_entry(m);
        }
    }

    fn read_entry(&mut self, m: &mut Machine) {
        self.position -= 2;
        let cell = self.position.get().as_raw();
        if cell == self.bookmark {
            self.floor = self.floor.min((self.position + 1).get().as_raw());
        } else if m.is_on_heap(cell) {
            m.settled.trailed.insert(heap_offset(m, cell));
        }
    }

    pub fn finish(self, m: &mut Machine) {
        if m.tr.words_above(self.position) > 2 * WORTH_A_BOOKMARK {
            self.bookmark.set(Word::raw(self.floor));
            m.assign_cell(self.bookmark, Word::ZERO);
        }
    }
}
