//! The representations of dynamic predicates that the compiler has chosen: cells, keyed tables, links and rings.
//!
//! Compiled code works on these alone. Whatever they cannot do, such as `clause/2`, first brings the general table up to
//! date and then works on that, which reports its changes back. The logical update view is thus the general table's, and
//! each change reaches it at most once.

mod array;
mod buffers;
mod copying;
mod hash;
mod held;
pub mod links;
mod records;
mod ring;

pub use records::Purpose;

use crate::memory::Addr;
use crate::memory::kept::keep;
use crate::store::side::{Buffers, Compact, Records};
use crate::store::table::Table;
use crate::{AtomMarks, Machine, PredId, Result, Word};
use held::Held;
use std::cell::Cell;
use tllp_abi::WORD_BYTES;
use tllp_abi::table::{self, Layout, Overflow, TableShape, WIDEST_ROW, cell, mark, state};

/// No table but an array or a bit set has more.
const FEW_CELLS: usize = 1 << 12;

/// Takes the words of a row, and whether it was added at the front.
type Visit<'v> = &'v mut dyn FnMut(&mut Machine, Addr, bool);

/// Whether the memory limit allows for a table's cells. Compiled code fills them unseen, so a large array counts in full.
fn claim_cells(m: &mut Machine, plan: &TableShape, claimed: &mut usize) -> bool {
    // The pairs of two ranges are more likely to be sparse than one range is.
    let (words, quarters) = (plan.size(), if plan.key.count() > 1 { 1 } else { 3 });
    let fits = words <= FEW_CELLS || *claimed + words <= m.limit() / 4 * quarters;
    if fits && words > FEW_CELLS {
        *claimed += words;
        m.charge_regardless(words * WORD_BYTES);
    }
    fits
}

/// Gives the planned predicates their tables, filled with the clauses that they start with.
pub(super) fn install(m: &mut Machine, plans: Vec<TableShape>) {
    let cells: Vec<usize> = table::first_cells(plans.iter().copied()).collect();
    let mut claimed = 0;
    for (number, (plan, first)) in plans.into_iter().zip(cells).enumerate() {
        let (pred, mut columns) = (PredId(plan.pred.index()), [0; WIDEST_ROW]);
        plan.columns().zip(&mut columns).for_each(|(position, column)| *column = position as u8);
        let compact = keep(Compact {
            pred,
            plan,
            cells: m.x(first),
            has_cells: claim_cells(m, &plan, &mut claimed),
            declared: m.table(pred).declared,
            number,
            misfits: Cell::new(0),
            columns,
            keys: plan.key.count(),
            other_key: (0..plan.width).filter(|column| plan.other_key.has(columns[*column].into())).collect(),
            bit_words: if matches!(plan.layout, Layout::Bits | Layout::Array) { plan.bit_words() } else { 0 },
            staged: Addr::leak(vec![0; plan.width]),
            records: Records::default(),
            first_row: Cell::new(0),
            dropped: Cell::new(0),
            scanned: Cell::new(0),
            frozen_room: Cell::new(None),
        });
        m.database.compact.push((compact, Buffers::default()));
        m.table(pred).compact = Some(compact);
        compact.prepare(m);
        if !compact.has_cells {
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
        (m.tables().synchronise)(compact, m)?;
        m.note_change(pred);
        compact.retire(m);
    }
    Ok(m.table(pred).compact.is_none())
}

impl Compact {
    #[inline(always)]
    pub fn get(&self, cell: usize) -> u64 {
        (self.cells + cell).read()
    }

    #[inline(always)]
    fn set(&self, cell: usize, value: u64) {
        (self.cells + cell).write(value);
    }

    #[inline(always)]
    pub fn change(&self, cell: usize, amount: i64) {
        self.set(cell, self.get(cell).wrapping_add_signed(amount));
    }

    #[inline(always)]
    fn address(&self, cell: usize) -> Addr {
        (self.cells + cell).get().as_raw()
    }

    #[inline(always)]
    pub fn state(&self) -> i64 {
        self.get(cell::STATE) as i64
    }

    #[inline(always)]
    pub fn set_state(&self, state: i64) {
        self.set(cell::STATE, state as u64);
    }

    #[inline(always)]
    pub fn is_general(&self) -> bool {
        self.state() == state::GENERAL
    }

    fn prepare(&self, m: &mut Machine) {
        match self.plan.layout {
            Layout::Bits | Layout::Array => self.prepare_array(m),
            Layout::Hash => self.prepare_hash(m),
            Layout::Stack | Layout::Queue => self.prepare_ring(m),
            Layout::Cell | Layout::Status | Layout::Links(_) => {}
        }
    }

    /// The number of clauses, without bringing the general table up to date.
    pub fn count(&self, m: &mut Machine) -> usize {
        match self.plan.layout {
            Layout::Stack | Layout::Queue => m.table(self.pred).live + self.ring_length(),
            _ if self.is_general() => m.table(self.pred).live,
            Layout::Cell | Layout::Status => usize::from(self.state() != state::PLAIN),
            Layout::Links(_) => self.linked().count(),
            _ => (self.plan.limit() - self.room()) as usize,
        }
    }

    /// How many clauses of a ring or a keyed table the general table lacks.
    #[inline(always)]
    pub fn uncopied(&self, m: &mut Machine) -> usize {
        match self.plan.layout {
            Layout::Stack | Layout::Queue => self.ring_length(),
            _ if self.is_general() => 0,
            _ => (self.plan.limit() - self.room()) as usize - m.table_as_it_is(self.pred).live,
        }
    }

    /// Visits those in the order of their addition.
    pub fn for_each_uncopied(&self, m: &mut Machine, visit: Visit) {
        match self.plan.layout {
            Layout::Hash => self.for_each_uncopied_hashed(m, visit),
            Layout::Bits | Layout::Array => self.for_each_uncopied_in_array(m, visit),
            _ => self.for_each_in_ring(m, visit),
        }
    }

    /// Whether going through all of those, of which there are this many, still costs less than their additions have saved.
    pub fn may_scan(&self, m: &mut Machine, rows: usize) -> bool {
        /// How many rows can be scanned in the time that it takes to copy one to the general table.
        const SCANS_PER_ADDITION: usize = 4;
        let (entries, cost) = match self.plan.layout {
            Layout::Hash => {
                self.pack_if_sparse(m, rows);
                (self.hashed_rows(), self.hashed_rows())
            }
            Layout::Bits | Layout::Array => (self.journal(m).1, rows),
            _ => (rows, rows),
        };
        let is_paid_for = self.scanned.get() + cost <= SCANS_PER_ADDITION * (self.dropped.get() + entries);
        self.scanned.update(|scanned| scanned + if is_paid_for { cost } else { 0 });
        is_paid_for
    }

    /// Whether the general table has every clause, and would hear of the next change after [`Compact::freeze`].
    pub fn may_freeze(&self, m: &mut Machine) -> bool {
        (self.plan.layout.is_keyed() || self.plan.layout.is_ring()) && self.uncopied(m) == 0
    }

    /// Adds the staged row, with the mark `COPIED` or none. False if the layout has no room for it.
    #[inline(always)]
    pub fn insert(&self, m: &mut Machine, at_front: bool, copied: u64) -> bool {
        let marks = mark::PRESENT | copied | if at_front { mark::AT_FRONT } else { 0 };
        match self.plan.layout {
            Layout::Hash => self.insert_hashed(m, marks),
            Layout::Stack | Layout::Queue => self.push(m),
            Layout::Bits | Layout::Array => self.insert_in_array(m, marks),
            Layout::Links(_) => self.link(self.staged.get(), at_front, mark::PRESENT | copied),
            Layout::Cell | Layout::Status => {
                let is_empty = self.state() == state::PLAIN;
                if is_empty {
                    self.keep_staged(self.cells + cell::DATA, 0);
                    self.set_state(if copied == 0 { state::CHANGED } else { state::COPIED });
                }
                is_empty
            }
        }
    }

    /// The other arguments of the clause with the staged key.
    #[inline(always)]
    pub fn find_staged(&self) -> Option<Addr> {
        if self.plan.layout != Layout::Hash {
            return self.values_of(self.staged);
        }
        self.seek();
        self.found_row().map(|row| row + self.keys)
    }

    /// Removes the clause that has just been found with this key, and says whether the general table has a copy.
    pub fn vacate(&self, key: Addr) -> bool {
        match self.plan.layout {
            Layout::Hash => self.vacate_found(),
            _ => self.place_of(key).is_some_and(|place| self.vacate_place(place)),
        }
    }

    /// Leaves the predicate to the general table for good. That must be up to date, and the code guarded.
    fn retire(&self, m: &mut Machine) {
        m.table(self.pred).compact = None;
        self.settle(m);
    }

    /// Follows any change of the general table while that is up to date.
    pub fn settle(&self, m: &mut Machine) {
        let &mut Table { live, compact, .. } = m.table_as_it_is(self.pred);
        let (live, is_ring) = (live as u64, self.plan.layout.is_ring());
        let is_in_use = self.has_cells && m.predicates[self.pred].dynamic && compact.is_some();
        if !is_in_use || is_ring && live > 0 {
            self.set_state(state::GENERAL);
        } else if live == 0 && self.is_general() {
            self.set_state(state::PLAIN);
        }
        let takes_more = is_in_use && (is_ring || !self.is_general());
        self.set_room(if takes_more { self.plan.limit().saturating_sub(live) } else { 0 });
    }

    /// Visits the cells that hold the clauses' arguments, and gives a measure of the work.
    fn for_each_held(&self, visit: &mut dyn FnMut(Addr)) -> usize {
        match self.plan.layout {
            Layout::Cell if self.state() > state::PLAIN => {
                (0..self.plan.width).for_each(|column| visit(self.cells + cell::DATA + column));
                1
            }
            Layout::Array => self.for_each_array_word(visit),
            Layout::Hash => self.for_each_hashed_word(visit),
            Layout::Stack | Layout::Queue => self.for_each_ring_word(visit),
            _ => 0,
        }
    }

    pub fn mark_atoms(&self, marks: &mut AtomMarks) {
        let rows = self.for_each_held(&mut |cell| match Held::at(cell) {
            word if word.is_record() => marks.words(word.words(self.records.start.get())),
            word => marks.word(Word::from_bits(word.0)),
        });
        marks.work += rows * self.plan.width;
    }

    /// Drops every clause here, and none in the general table.
    fn empty(&self, m: &mut Machine) {
        match self.plan.layout {
            Layout::Stack | Layout::Queue => self.clear_ring(m),
            _ if self.is_general() => {}
            Layout::Cell | Layout::Status => self.set_state(state::PLAIN),
            Layout::Bits | Layout::Array => {
                m.table(self.pred).live_slots().into_iter().for_each(|slot| self.note_erased(m, slot));
                self.clear_journal(m);
            }
            Layout::Hash => self.clear_hash(m),
            Layout::Links(_) => Vec::from_iter(self.linked()).into_iter().for_each(|number| self.unlink(number)),
        }
        self.release_records(m);
    }

    /// Compiled code removes clauses unseen, so a table that it has emptied gives its records back only when it is asked.
    pub fn release_if_empty(&self, m: &mut Machine) {
        if self.has_many_records() && self.count(m) == 0 {
            self.clear(m);
        }
    }

    /// Removes every clause.
    pub fn clear(&self, m: &mut Machine) {
        self.empty(m);
        m.table(self.pred).live_slots().into_iter().for_each(|slot| m.table(self.pred).erase(slot));
        self.settle(m);
    }
}
