//! The representations of dynamic predicates that the compiler has chosen: cells, keyed tables, links and rings.
//!
//! Compiled code works on these alone. Whatever else touches the predicate, such as `clause/2` or `call/N`, first
//! brings the general table up to date and then works on that, which reports its changes back. The logical update
//! view is thus the general table's, and each change reaches it at most once.

mod keyed;
pub mod links;
mod ring;

use crate::memory::Addr;
use crate::memory::kept::keep;
use crate::store::clause::Clause;
use crate::store::side::{Buffers, Compact, encode_fact};
use crate::store::slot::SlotId;
use crate::{Args, AtomMarks, Machine, PredId, Result, Word};
use smallvec::SmallVec;
use std::cell::Cell;
use tllp_abi::WORD_BYTES;
use tllp_abi::table::{self, Layout, Overflow, TableShape, cell, state};
use tllp_syntax::Atom;

/// The arguments of a fact.
pub type Row = SmallVec<[Word; 8]>;

/// A buffer grows only if that leaves this fraction of the memory free.
const SPARE_SHARE: usize = 8;

/// No table but an array or a bit set has more.
const FEW_CELLS: usize = 1 << 12;

/// A representation that was not declared is given up after this many clauses that it cannot hold.
const MOST_MISFITS: u32 = 64;

#[derive(Clone, Copy)]
enum Buffer {
    Rows,
    Journal,
}

/// Adds a clause that the program has already, in another representation.
fn append_clause(m: &mut Machine, pred: PredId, words: &[u64], at_front: bool) {
    let table = m.table(pred);
    let bytes = table.bytes_for(words.len(), 1);
    table.words.to_mut().extend_from_slice(words);
    table.read_clause(at_front);
    table.charged += bytes;
    m.charge_regardless(bytes);
}

/// Whether the memory limit allows for a table's cells. Compiled code fills them unseen, so a large array counts in full.
fn claim_cells(m: &mut Machine, words: usize, claimed: &mut usize) -> bool {
    let fits = words <= FEW_CELLS || *claimed + words <= m.limit() / 4 * 3;
    if fits && words > FEW_CELLS {
        *claimed += words;
        m.charge_regardless(words * WORD_BYTES);
    }
    fits
}

/// Gives the planned predicates their tables, filled with the clauses that they start with.
pub(crate) fn install_tables(m: &mut Machine, plans: Vec<TableShape>) {
    let cells: Vec<usize> = table::first_cells(plans.iter().copied()).collect();
    let mut claimed = 0;
    for (number, (plan, first)) in plans.into_iter().zip(cells).enumerate() {
        let (pred, cells) = (PredId(plan.pred.index()), m.x(first));
        let declared = m.table(pred).declared;
        let has_cells = claim_cells(m, plan.size(), &mut claimed);
        let compact = keep(Compact { pred, plan, cells, has_cells, declared, number, misfits: Cell::new(0) });
        m.database.compact.push((compact, Buffers::default()));
        m.table(pred).compact = Some(compact);
        compact.prepare(m);
        if !has_cells {
            compact.set_state(state::GENERAL);
        }
        for slot in 0..m.table(pred).snapshot().clauses {
            compact.note_added(m, slot, false);
        }
        compact.settle(m);
    }
}

/// Makes compiled code call the predicate by name from now on. False if that code does not allow for it.
pub(crate) fn retire_table(m: &mut Machine, pred: PredId) -> Result<bool> {
    let Some(compact) = m.table(pred).compact else { return Ok(true) };
    if compact.plan.overflow == Overflow::Guarded {
        compact.synchronise(m)?;
        compact.retire(m);
    }
    Ok(m.table(pred).compact.is_none())
}

impl Compact {
    pub fn get(&self, cell: usize) -> u64 {
        (self.cells + cell).get().0
    }

    fn set(&self, cell: usize, value: u64) {
        (self.cells + cell).set(Word::from_bits(value));
    }

    pub fn change(&self, cell: usize, amount: i64) {
        self.set(cell, self.get(cell).wrapping_add_signed(amount));
    }

    fn address(&self, cell: usize) -> Addr {
        (self.cells + cell).get().as_raw()
    }

    pub fn state(&self) -> i64 {
        self.get(cell::STATE) as i64
    }

    pub fn set_state(&self, state: i64) {
        self.set(cell::STATE, state as u64);
    }

    pub fn is_general(&self) -> bool {
        self.state() == state::GENERAL
    }

    pub fn is_ring(&self) -> bool {
        matches!(self.plan.layout, Layout::Stack | Layout::Queue)
    }

    fn prepare(&self, m: &mut Machine) {
        match self.plan.layout {
            Layout::Bits(_) | Layout::Array(_) | Layout::Hash => self.prepare_keyed(m),
            Layout::Stack | Layout::Queue => self.prepare_ring(m),
            Layout::Cell | Layout::Status | Layout::Links(_) => {}
        }
    }

    /// Whether the memory limit allows for a new buffer of this size.
    fn may_take(&self, m: &Machine, words: usize) -> bool {
        words + m.areas.limit / SPARE_SHARE < m.words_left()
    }

    /// Puts zeroed words in a buffer's place. Gives their address, and the old ones for the caller to copy from.
    fn replace_buffer(&self, m: &mut Machine, buffer: Buffer, words: usize) -> (Addr, Vec<u64>) {
        let mut new = vec![0; words];
        let address = Addr(new.as_mut_ptr().expose_provenance());
        let old = std::mem::replace(&mut m.database.compact[self.number].1.0[buffer as usize], new);
        m.refund(old.len() * WORD_BYTES);
        m.charge_regardless(words * WORD_BYTES);
        (address, old)
    }

    fn buffer<'m>(&self, m: &'m Machine, buffer: Buffer) -> &'m [u64] {
        &m.database.compact[self.number].1.0[buffer as usize]
    }

    /// The words that stand for a clause here, if it can be held.
    fn row_of(&self, clause: Clause) -> Option<Row> {
        if self.plan.layout.is_numbered() {
            return Some([Word::int(self.declared?.number_of(clause)? as i64)].into_iter().collect());
        }
        let row: Row = (0..self.plan.width).map(|position| clause.args().get(position)).collect();
        let is_fact = clause.args().get(self.plan.width) == Word::atom(Atom::TRUE);
        (is_fact && row.iter().all(|word| word.is_immediate())).then_some(row)
    }

    /// Adds a clause to the general table, whose memory has been charged.
    fn copy_out(&self, m: &mut Machine, row: impl Iterator<Item = Word> + Clone, at_front: bool) {
        let known = self.declared.filter(|_| self.plan.layout.is_numbered()).zip(row.clone().next());
        match known {
            Some((declared, number)) => {
                append_clause(m, self.pred, declared.known_clause(number.int_value() as usize), at_front)
            }
            None => append_clause(m, self.pred, &encode_fact(row), at_front),
        }
    }

    /// Raises the resource error unless the general table has room for this many more facts.
    fn ensure_room_for(&self, m: &mut Machine, facts: usize) -> Result<()> {
        let bytes = m.table(self.pred).bytes_for(facts * (self.plan.width + 2), facts);
        if facts == 0 { Ok(()) } else { m.charge(bytes).map(|()| m.refund(bytes)) }
    }

    /// Brings the general table up to date. Its slots keep their numbers.
    pub fn synchronise(&self, m: &mut Machine) -> Result<()> {
        match self.plan.layout {
            Layout::Stack | Layout::Queue => self.flush_ring(m)?,
            _ if self.is_general() => {}
            Layout::Cell | Layout::Status if self.state() == state::COPIED => {}
            Layout::Cell | Layout::Status => {
                m.table(self.pred).live_slots().into_iter().for_each(|slot| m.table(self.pred).erase(slot));
                if self.state() == state::CHANGED {
                    let row = Args { first: self.cells + cell::DATA, count: self.plan.width };
                    self.copy_out(m, (0..row.count).map(|position| row.get(position)), false);
                    self.set_state(state::COPIED);
                }
            }
            Layout::Bits(_) | Layout::Array(_) | Layout::Hash => self.flush_journal(m)?,
            Layout::Links(_) => self.copy_links_out(m),
        }
        Ok(())
    }

    /// The number of clauses, without bringing the general table up to date.
    pub fn count(&self, m: &mut Machine) -> usize {
        match self.plan.layout {
            Layout::Stack | Layout::Queue => m.table(self.pred).live + self.ring_length(),
            _ if self.is_general() => m.table(self.pred).live,
            Layout::Cell | Layout::Status => usize::from(self.state() != state::PLAIN),
            Layout::Links(_) => self.linked().count(),
            _ => (self.plan.limit() - self.get(cell::ROOM)) as usize,
        }
    }

    /// Takes in a clause that the general table, being up to date, has been given.
    pub fn note_added(&self, m: &mut Machine, slot: SlotId, at_front: bool) {
        let row = (self.is_ring() || !self.is_general()).then(|| self.row_of(m.table(self.pred).clause(slot)));
        let is_held = row.flatten().is_some_and(|row| match self.plan.layout {
            Layout::Stack | Layout::Queue => true,
            Layout::Cell | Layout::Status => self.put_in_cell(&row, state::COPIED),
            Layout::Links(_) => self.link(row[0], at_front, table::mark::BITS),
            _ => self.insert(m, &row, table::mark::BITS),
        });
        if is_held {
            return;
        }
        if !self.is_general() {
            m.table(self.pred).live_slots().into_iter().for_each(|slot| self.note_erased(m, slot));
            self.set_state(state::GENERAL);
        }
        self.misfits.set(self.misfits.get().saturating_add(1));
        if self.declared.is_none() && self.misfits.get() >= MOST_MISFITS {
            self.retire(m);
        }
    }

    /// Leaves the predicate to the general table for good. That must be up to date, and the code guarded.
    fn retire(&self, m: &mut Machine) {
        m.table(self.pred).compact = None;
        self.settle(m);
    }

    pub fn put_in_cell(&self, row: &[Word], state: i64) -> bool {
        let is_empty = self.state() == state::PLAIN;
        if is_empty {
            row.iter().zip(cell::DATA..).for_each(|(word, cell)| self.set(cell, word.0));
            self.set_state(state);
        }
        is_empty
    }

    /// Drops a clause that the general table, being up to date, is about to erase.
    pub fn note_erased(&self, m: &mut Machine, slot: SlotId) {
        if self.is_general() || self.is_ring() {
            return;
        }
        let Some(row) = self.row_of(m.table(self.pred).clause(slot)) else { return };
        match self.plan.layout {
            Layout::Cell | Layout::Status => self.set_state(state::PLAIN),
            Layout::Links(_) => self.unlink(row[0]),
            _ => self.vacate(row[self.plan.key]),
        }
    }

    /// Follows any change of the general table while that is up to date.
    pub fn settle(&self, m: &mut Machine) {
        let live = m.table(self.pred).live as u64;
        let is_in_use = self.has_cells && m.predicates[self.pred].dynamic && m.table(self.pred).compact.is_some();
        if !is_in_use || self.is_ring() && live > 0 {
            self.set_state(state::GENERAL);
        } else if live == 0 && self.is_general() {
            self.set_state(state::PLAIN);
        }
        let takes_more = is_in_use && (self.is_ring() || !self.is_general());
        self.set(cell::ROOM, if takes_more { self.plan.limit().saturating_sub(live) } else { 0 });
    }

    pub fn mark_atoms(&self, m: &Machine, marks: &mut AtomMarks) {
        let data = self.cells + cell::DATA;
        match self.plan.layout {
            Layout::Cell if self.state() != state::PLAIN => marks.words(data.words(self.plan.width)),
            Layout::Array(range) if self.has_cells && self.plan.width > 1 => {
                self.mark_rows(data.words(range.count * self.plan.width), marks)
            }
            Layout::Hash => self.mark_rows(self.buffer(m, Buffer::Rows), marks),
            Layout::Stack | Layout::Queue => self.mark_ring(marks),
            _ => {}
        }
    }

    /// Removes every clause.
    pub fn clear(&self, m: &mut Machine) {
        for slot in m.table(self.pred).live_slots() {
            self.note_erased(m, slot);
            m.table(self.pred).erase(slot);
        }
        match self.plan.layout {
            Layout::Cell | Layout::Status => self.set_state(state::PLAIN),
            Layout::Bits(_) | Layout::Array(_) | Layout::Hash => self.clear_journal(m),
            Layout::Links(_) => self.linked().collect::<Row>().into_iter().for_each(|number| self.unlink(number)),
            Layout::Stack | Layout::Queue => self.set(cell::HEAD, self.get(cell::TAIL)),
        }
        self.settle(m);
    }
}
