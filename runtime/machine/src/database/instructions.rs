//! The table instructions in full. The emulator runs them here, and native code does whatever is not quick.

use super::compact::{Row, links};
use super::matching::{first_match, open_goal};
use super::search;
use crate::memory::Addr;
use crate::store::side::Compact;
use crate::{Args, Machine, Result, Word};
use tllp_abi::table::{Layout, Overflow, TableOp, cell, mark, state};

/// The operation, the table and the operands start at `scratch`, and the results go there.
pub(crate) fn run_table_op(m: &mut Machine, scratch: Addr) -> Result<bool> {
    let [op, table] = [0, 1].map(|position| (scratch + position).get().int_value() as usize);
    let compact = m.database.compact[table].0;
    let results = compact.run(m, TableOp::ALL[op], scratch + 2)?;
    results.iter().flatten().enumerate().for_each(|(position, word)| (scratch + position).set(*word));
    Ok(results.is_some())
}

impl Compact {
    fn run(&self, m: &mut Machine, op: TableOp, operands: Addr) -> Result<Option<Row>> {
        let (first, only_if) = (operands.get(), |succeeded: bool| succeeded.then(Row::new));
        Ok(match (op, self.plan.layout) {
            (TableOp::IfRegular, _) => only_if(!self.is_general()),
            (TableOp::IfOccupied, _) => only_if(self.is_general() || self.ring_length() > 0),
            (TableOp::Get, Layout::Links(_)) => only_if(self.is_linked(first)),
            (TableOp::Get, _) => {
                self.find(m, first)?.map(|row| self.plan.results().map(|position| row[position]).collect())
            }
            (TableOp::AddFirst | TableOp::AddLast, _) => {
                let row: Row = Args { first: operands, count: self.plan.width }.iter().collect();
                only_if(self.add(m, &row, op == TableOp::AddFirst))
            }
            (TableOp::Del, _) => self.remove(m, first).map(|()| only_if(true))?,
            (TableOp::Clear, _) => {
                search::erase_all(m, self.pred);
                only_if(true)
            }
            (TableOp::LookupId, _) => {
                let args = Args { first: operands, count: m.table(self.pred).arity };
                let number = self.declared.and_then(|declared| declared.number_of_fact(args));
                number.map(|number| Row::from_slice(&[Word::int(number as i64)]))
            }
            (TableOp::TryLink | TableOp::RetryLink, Layout::Links(known)) => {
                let cursor = if op == TableOp::TryLink { self.chain(m, known) } else { first };
                (cursor != Word::ZERO).then(|| Row::from_slice(&links::advance(cursor, known)))
            }
            (TableOp::TryLink | TableOp::RetryLink, _) => None,
            (TableOp::NopLink | TableOp::TrustLink, _) => only_if(first != Word::ZERO),
        })
    }

    /// The argument that a search of the general table is given, if the layout has a key.
    fn given(&self, key: Word) -> Option<(usize, Word)> {
        self.plan.layout.is_keyed().then_some((self.plan.key, key))
    }

    fn find(&self, m: &mut Machine, key: Word) -> Result<Option<Row>> {
        Ok(match self.plan.layout {
            Layout::Stack | Layout::Queue => self.first_in_ring(),
            _ if self.is_general() && self.plan.overflow == Overflow::Handled => {
                let Some(slot) = first_match(m, self.pred, self.given(key).as_slice())? else { return Ok(None) };
                let head = open_goal(m, self.plan.width, &[]);
                m.table(self.pred).clause(slot).resolve(m, head.first, head.count)?.map(|_| head.iter().collect())
            }
            Layout::Cell | Layout::Status => (self.state() > state::PLAIN)
                .then(|| Args { first: self.cells + cell::DATA, count: self.plan.width }.iter().collect()),
            _ => self.look_up(key),
        })
    }

    fn add(&self, m: &mut Machine, row: &[Word], at_front: bool) -> bool {
        let is_added = match self.plan.layout {
            Layout::Cell | Layout::Status => return self.put_in_cell(row, state::CHANGED),
            _ if self.get(cell::ROOM) == 0 => false,
            Layout::Bits(_) | Layout::Array(_) | Layout::Hash => self.add_keyed(m, row, at_front),
            Layout::Links(_) => self.link(row[0], at_front, mark::PRESENT),
            Layout::Stack | Layout::Queue => self.push(m, row),
        };
        self.change(cell::ROOM, -i64::from(is_added));
        is_added
    }

    fn remove(&self, m: &mut Machine, key: Word) -> Result<()> {
        let is_general = self.is_general() && !self.is_ring();
        if is_general || self.plan.layout.is_keyed() && self.is_copied(key) {
            let found = first_match(m, self.pred, self.given(key).as_slice())?;
            found.into_iter().for_each(|slot| m.table(self.pred).erase(slot));
            search::reclaim(m, self.pred);
        }
        match self.plan.layout {
            _ if is_general => self.settle(m),
            Layout::Cell | Layout::Status => self.set_state(state::PLAIN),
            Layout::Bits(_) | Layout::Array(_) | Layout::Hash => self.vacate(key),
            Layout::Links(_) => self.unlink(key),
            Layout::Stack | Layout::Queue => self.change(cell::HEAD, 1),
        }
        self.change(cell::ROOM, (!is_general).into());
        Ok(())
    }
}
