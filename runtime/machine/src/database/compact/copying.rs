//! Keeping a table and the general one in step.

use super::buffers::Buffer;
use super::records::{Purpose, can_be_held};
use crate::memory::Addr;
use crate::store::index::Index;
use crate::store::key::Part;
use crate::store::side::Compact;
use crate::store::slot::SlotId;
use crate::{Machine, Result, Word};
use tllp_abi::WORD_BYTES;
use tllp_abi::table::{Layout, cell, mark, state};

/// A representation that was not declared is given up after this many clauses that it cannot hold.
const MOST_MISFITS: u32 = 64;
const SHORT_CLAUSE: usize = 8;
const MOVED_AT_ONCE: usize = 1 << 16;

impl Compact {
    /// The number of a known clause.
    pub(super) fn number_of(&self, m: &mut Machine, slot: SlotId) -> Option<Word> {
        Some(Word::int(self.declared?.number_of(m.table(self.pred).clause(slot))? as i64))
    }

    /// Adds a row to the general table, whether or not there is memory for it.
    pub(super) fn copy_out(&self, m: &mut Machine, row: Addr, at_front: bool) {
        let table = m.table_as_it_is(self.pred);
        let words = table.words.to_mut();
        let start = words.len();
        match self.declared.filter(|_| self.plan.layout.is_numbered()) {
            Some(declared) => words.extend_from_slice(declared.known_clause(row.get().int_value() as usize)),
            None => {
                match self.clause_size(row) {
                    // A fixed number of words is much quicker to add.
                    size @ ..=SHORT_CLAUSE => {
                        words.extend_from_slice(&[0; SHORT_CLAUSE]);
                        words.truncate(start + size);
                    }
                    size => words.resize(start + size, 0),
                }
                self.write_clause(row, &mut words[start..]);
            }
        }
        let bytes = table.bytes_for(table.words.len() - start, 1);
        table.read_clause(at_front);
        table.charged += bytes;
        table.heat.calls = 0;
        m.charge_regardless(bytes);
    }

    /// At least the words that this many of its rows take as clauses or on the heap.
    pub(in crate::database) fn most_words(&self, rows: usize) -> usize {
        rows * (3 * self.plan.width + 2) + 2 * self.records.used.get()
    }

    /// Raises the resource error unless the general table has room for the rows that it lacks, of which there are this many.
    /// True if that is only once a hash table has given its own memory back.
    fn ensure_room_for(&self, m: &mut Machine, rows: usize) -> Result<bool> {
        let try_bytes = |m: &mut Machine, bytes| m.charge(bytes).map(|()| m.refund(bytes));
        let table = m.table_as_it_is(self.pred);
        let ample = table.bytes_for(self.most_words(rows), rows) + (table.slots.len() + rows) * Index::BYTES_PER_CLAUSE;
        if try_bytes(m, ample).is_ok() {
            return Ok(false);
        }
        self.index_key(m);
        let mut words = 0;
        self.for_each_uncopied(m, &mut |_, row, _| words += self.clause_size(row));
        let bytes = m.table(self.pred).bytes_for(words, rows);
        match try_bytes(m, bytes) {
            Err(_) if self.plan.layout == Layout::Hash => {
                let own = (self.buffer_size(m, Buffer::Rows) + self.buffer_size(m, Buffer::Index)) * WORD_BYTES;
                try_bytes(m, bytes.saturating_sub(own)).map(|()| true)
            }
            outcome => outcome.map(|()| false),
        }
    }

    /// The general table makes an index when searches ask for one, but by then there may be no memory for it.
    #[cold]
    fn index_key(&self, m: &mut Machine) {
        let parts: Vec<Part> = self.plan.key.iter().map(Part::whole_argument).collect();
        let table = m.table(self.pred);
        if table.indexes.len() == 1 && !parts.is_empty() {
            let bytes = table.slots.len() * Index::BYTES_PER_CLAUSE;
            table.add_index(parts);
            table.charged += bytes;
            m.charge_regardless(bytes);
        }
    }

    /// Leaves a hash table's clauses to the general table, without holding them twice on the way.
    #[cold]
    fn move_rows_out(&self, m: &mut Machine) {
        self.replace_buffer(m, Buffer::Index, 0);
        let mut kept_from = self.address(cell::ROWS);
        self.for_each_uncopied(m, &mut |m, row, at_front| {
            self.copy_out(m, row, at_front);
            if row > kept_from + MOVED_AT_ONCE {
                std::mem::replace(&mut kept_from, row).release_until(row);
            }
        });
        // It has no slots now, so it must be made anew.
        self.set(cell::END_ROW, 0);
        self.empty(m);
        self.set_state(state::GENERAL);
        self.settle(m);
    }

    /// Brings the general table up to date. Its slots keep their numbers.
    pub fn synchronise(&self, m: &mut Machine) -> Result<()> {
        match self.plan.layout {
            Layout::Stack | Layout::Queue | Layout::Bits | Layout::Array | Layout::Hash => match self.uncopied(m) {
                0 => {}
                rows => self.copy_rows_out(m, rows)?,
            },
            _ if self.is_general() => {}
            Layout::Cell | Layout::Status if self.state() == state::COPIED => {}
            Layout::Cell | Layout::Status => {
                m.table(self.pred).live_slots().into_iter().for_each(|slot| m.table(self.pred).erase(slot));
                if self.state() == state::CHANGED {
                    self.copy_out(m, self.cells + cell::DATA, false);
                    self.set_state(state::COPIED);
                }
            }
            Layout::Links(_) => self.copy_links_out(m),
        }
        Ok(())
    }

    #[inline(never)]
    fn copy_rows_out(&self, m: &mut Machine, rows: usize) -> Result<()> {
        if self.ensure_room_for(m, rows)? {
            self.move_rows_out(m);
            return Ok(());
        }
        self.for_each_uncopied(m, &mut |m, row, at_front| self.copy_out(m, row, at_front));
        match self.plan.layout {
            Layout::Hash => self.mark_hashed_as_copied(),
            Layout::Bits | Layout::Array => self.mark_array_as_copied(m),
            _ => {
                self.clear_ring(m);
                self.release_records(m);
                self.settle(m);
            }
        }
        Ok(())
    }

    /// Takes in a clause that the general table, being up to date, has been given.
    pub fn note_added(&self, m: &mut Machine, slot: SlotId, at_front: bool) {
        let clause = m.table(self.pred).clause(slot);
        let is_held = match self.plan.layout {
            Layout::Stack | Layout::Queue => can_be_held(clause, self.plan.width),
            _ if self.is_general() => false,
            Layout::Status | Layout::Links(_) => self.number_of(m, slot).is_some_and(|number| {
                self.staged.set(number);
                self.insert(m, at_front, mark::COPIED)
            }),
            _ => {
                can_be_held(clause, self.plan.width)
                    && self.stage_clause(m, clause, Purpose::Addition)
                    && self.insert(m, at_front, mark::COPIED)
            }
        };
        if is_held {
            return;
        }
        if !self.is_general() {
            self.empty(m);
            self.set_state(state::GENERAL);
        }
        self.misfits.set(self.misfits.get().saturating_add(1));
        if self.declared.is_none() && self.misfits.get() >= MOST_MISFITS {
            self.retire(m);
        }
    }

    /// Drops a clause that the general table, being up to date, is about to erase.
    pub fn note_erased(&self, m: &mut Machine, slot: SlotId) {
        let clause = m.table(self.pred).clause(slot);
        match self.plan.layout {
            Layout::Stack | Layout::Queue => {}
            _ if self.is_general() => {}
            Layout::Cell | Layout::Status => self.set_state(state::PLAIN),
            Layout::Links(_) => self.number_of(m, slot).into_iter().for_each(|number| self.unlink(number)),
            _ => {
                if can_be_held(clause, self.plan.width)
                    && self.stage_clause(m, clause, Purpose::LookUp(self.keys))
                    && self.find_staged().is_some()
                {
                    self.vacate(self.staged);
                }
            }
        }
    }
}
