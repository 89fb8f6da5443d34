//! The table instructions in full. The emulator runs them here, and native code does whatever is not quick.

use super::compact::{Purpose, links};
use super::matching::{first_match, open_goal};
use super::search;
use crate::memory::Addr;
use crate::store::side::Compact;
use crate::{Args, Machine, Result, Word};
use smallvec::SmallVec;
use tllp_abi::SCRATCH;
use tllp_abi::table::{Layout, Overflow, TableOp, cell, state, unpack_op};

/// The results go to the scratch registers, where the operands may be too.
#[inline(always)]
pub(crate) fn run_table_op(m: &mut Machine, packed: usize, operands: Addr) -> Result<bool> {
    let (op, table) = unpack_op(packed);
    let compact = m.database.compact[table].0;
    match op {
        TableOp::Seek => Ok(compact.seek_terms(m, operands)),
        TableOp::Get => compact.get_results(m, operands),
        TableOp::AddFirst | TableOp::AddLast => Ok(compact.add(m, operands, op == TableOp::AddFirst)),
        _ => compact.run_rare(m, op, operands),
    }
}

impl Compact {
    #[inline(never)]
    fn run_rare(&self, m: &mut Machine, op: TableOp, operands: Addr) -> Result<bool> {
        let (first, results) = (operands.get(), m.x(SCRATCH));
        let give = |words: &[Word]| words.iter().enumerate().for_each(|(at, word)| (results + at).set(*word));
        Ok(match (op, self.plan.layout) {
            (TableOp::IfRegular, _) => !self.is_general(),
            (TableOp::IfOccupied, _) => self.is_general() || self.ring_length() > 0,
            (TableOp::FirstKey, _) => {
                self.seek_oldest();
                match self.found_row().filter(|_| !self.is_general() && m.table(self.pred).live == 0) {
                    Some(row) => self.give(m, row, self.keys)?,
                    None => false,
                }
            }
            (TableOp::Del, _) => self.remove(m, operands).map(|()| true)?,
            (TableOp::Clear, _) => {
                search::erase_all(m, self.pred);
                true
            }
            (TableOp::LookupId, _) => {
                let args = Args { first: operands, count: m.table(self.pred).arity };
                let number = self.declared.and_then(|declared| declared.number_of_fact(args));
                number.map(|number| give(&[Word::int(number as i64)])).is_some()
            }
            (TableOp::TryLink | TableOp::RetryLink, Layout::Links(known)) => {
                let cursor = if op == TableOp::TryLink { self.chain(m, known) } else { first };
                (cursor != Word::ZERO).then(|| give(&links::advance(cursor, known))).is_some()
            }
            (TableOp::NopLink | TableOp::TrustLink, _) => first != Word::ZERO,
            _ => false,
        })
    }

    /// Looks for a hash table's key. False if that cannot be done.
    #[inline(never)]
    fn seek_terms(&self, m: &mut Machine, key: Addr) -> bool {
        let is_staged = self.stage(m, key, Purpose::LookUp(self.keys));
        if is_staged {
            self.seek();
        }
        is_staged
    }

    /// The other arguments of the clause with this key, or nothing inside if there is none. Nothing if it is no ground key.
    pub(super) fn find(&self, m: &mut Machine, key: Addr) -> Option<Option<Addr>> {
        match self.plan.layout {
            Layout::Hash => self.seek_terms(m, key).then(|| self.found_values()),
            _ => (0..self.keys).all(|column| !(key + column).get().is_var()).then(|| self.values_of(key)),
        }
    }

    #[inline(always)]
    fn found_values(&self) -> Option<Addr> {
        self.found_row().map(|row| row + self.keys)
    }

    /// Makes results of this many words of a row.
    #[inline(always)]
    fn give(&self, m: &mut Machine, words: Addr, count: usize) -> Result<bool> {
        self.begin_row(m, words, count)?;
        for position in 0..count {
            let term = self.restore(m, words + position);
            m.x(SCRATCH + position).set(term);
        }
        Ok(true)
    }

    #[inline(never)]
    fn get_results(&self, m: &mut Machine, key: Addr) -> Result<bool> {
        let values = match self.plan.layout {
            Layout::Stack | Layout::Queue => self.first_in_ring(),
            Layout::Links(_) => return Ok(self.is_linked(key.get())),
            _ if self.is_general() && self.plan.overflow == Overflow::Handled => return self.get_general(m, key),
            Layout::Cell | Layout::Status => (self.state() > state::PLAIN).then_some(self.cells + cell::DATA),
            _ if self.plan.seeks() && (0..self.keys).any(|column| !(key + column).get().is_immediate()) => {
                self.found_values()
            }
            _ => self.find(m, key).flatten(),
        };
        values.map_or(Ok(false), |values| self.give(m, values, self.plan.width - self.keys))
    }

    /// The arguments that a search of the general table is given.
    fn given(&self, key: Addr) -> SmallVec<[(usize, Word); 4]> {
        let mut given = SmallVec::new();
        (0..self.keys).for_each(|column| given.push((self.columns[column].into(), (key + column).get())));
        given
    }

    #[inline(never)]
    fn get_general(&self, m: &mut Machine, key: Addr) -> Result<bool> {
        let given = self.given(key);
        let Some(slot) = first_match(m, self.pred, &given)? else { return Ok(false) };
        let head = open_goal(m, self.plan.width, &given);
        let is_found = m.table(self.pred).clause(slot).resolve(m, head.first, head.count)?.is_some();
        self.plan.results().zip(SCRATCH..).for_each(|(position, result)| m.x(result).set(head.get(position)));
        Ok(is_found)
    }

    /// Takes a clause's words. False, and nothing has changed, if the general table has to deal with it.
    #[inline(never)]
    pub(super) fn add(&self, m: &mut Machine, row: Addr, at_front: bool) -> bool {
        // A cell's state says whether it has room.
        let counts = !matches!(self.plan.layout, Layout::Cell | Layout::Status);
        let is_added = (!counts || self.get(cell::ROOM) > 0)
            && self.stage(m, row, Purpose::Addition)
            && self.insert(m, at_front, 0);
        self.change(cell::ROOM, -i64::from(counts && is_added));
        is_added
    }

    /// Removes the clause that has just been found with this key.
    pub(super) fn remove(&self, m: &mut Machine, key: Addr) -> Result<()> {
        match self.plan.layout {
            Layout::Stack | Layout::Queue => self.change(cell::HEAD, 1),
            _ if self.is_general() => return self.remove_copy(m, key).map(|()| self.settle(m)),
            Layout::Cell | Layout::Status => self.set_state(state::PLAIN),
            Layout::Links(_) => self.unlink(key.get()),
            Layout::Bits | Layout::Array | Layout::Hash => {
                if self.vacate(key) {
                    self.remove_copy(m, key)?;
                }
            }
        }
        self.change(cell::ROOM, 1);
        Ok(())
    }

    fn remove_copy(&self, m: &mut Machine, key: Addr) -> Result<()> {
        m.note_change(self.pred);
        let found = first_match(m, self.pred, &self.given(key))?;
        found.into_iter().for_each(|slot| m.table(self.pred).erase(slot));
        search::reclaim(m, self.pred);
        Ok(())
    }
}
