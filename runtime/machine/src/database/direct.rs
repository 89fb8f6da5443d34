//! Goals that are not compiled to instructions, but that a table can serve without a copy in the general one.
//!
//! A call that does not give the key takes the rows that match with it, on the heap, so later changes are nothing to it.
//! That is done only while the additions have paid for it: calls of a table that has stopped changing deserve indexes.

use super::compact::Purpose;
use crate::memory::Addr;
use crate::state::builtin::Step;
use crate::state::{Next, Reading, Resume};
use crate::store::side::Compact;
use crate::{Args, Machine, Result, Word};
use tllp_abi::table::{Layout, WIDEST_ROW, cell, state};
use tllp_abi::tag;
use tllp_syntax::Atom;

/// A call's answers may take this fraction of the free memory.
const ANSWERS_SHARE: usize = 4;

/// Its choice point saves the answers that are left, and then the call's arguments.
static RESUME: Resume = Resume(Step::Raw(|m| Ok(next_answer(m))));

/// An answer is a structure of the later answers, or `[]`, and the arguments.
fn next_answer(m: &mut Machine) -> Next {
    let answer = m.x(0).get().addr();
    let (words, later) = (answer.get().header_size(), (answer + 1).get());
    if later != Word::NIL {
        m.x(0).set(later);
        m.push_saving(&RESUME, words, &[]);
    }
    for position in 1..words {
        if !m.unify(m.x(position).get(), (answer + 1 + position).get()) {
            return Next::Fail;
        }
    }
    Next::Proceed
}

impl Compact {
    /// The dereferenced arguments in the order of the columns.
    #[inline(always)]
    fn in_columns(&self, args: Addr) -> [u64; WIDEST_ROW] {
        let mut row = [0; WIDEST_ROW];
        for (word, position) in row.iter_mut().zip(&self.columns[..self.plan.width]) {
            *word = (args + usize::from(*position)).get().deref().0;
        }
        row
    }

    /// Adds a fact that the declaration allows. False if the general table has to deal with it.
    pub(super) fn add_fact(&self, m: &mut Machine, args: Args, at_front: bool) -> bool {
        let is_own_end = match self.plan.layout {
            Layout::Status | Layout::Links(_) => false,
            Layout::Stack => at_front,
            Layout::Queue => !at_front,
            Layout::Cell | Layout::Bits | Layout::Array | Layout::Hash => true,
        };
        is_own_end && self.add(m, Addr::of(&self.in_columns(args.first)), at_front)
    }

    /// Nothing if the general table has to deal with the goal. A call has its arguments in the registers.
    pub(super) fn answer(&self, m: &mut Machine, args: Addr, reading: Reading) -> Result<Option<Next>> {
        if self.is_general() || self.plan.layout.is_numbered() {
            return Ok(None);
        }
        let goal = self.in_columns(args);
        let key = Addr::of(&goal);
        let found = match self.plan.layout {
            Layout::Cell => Some((self.state() > state::PLAIN).then_some(self.cells + cell::DATA)),
            Layout::Stack | Layout::Queue => None,
            _ => self.find(m, key),
        };
        let (first, words) = match found {
            Some(values) => (self.keys, values),
            None if self.seek_by_other_key(m, key) => (0, self.found_row()),
            None if reading == Reading::Call => return Ok(self.enumerate(m, key)),
            None => return Ok(None),
        };
        let Some(words) = words else { return Ok(Some(Next::Fail)) };
        self.begin_row(m, words, self.plan.width - first)?;
        for column in first..self.plan.width {
            let value = self.restore(m, words + (column - first));
            if !m.unify((key + column).get(), value) {
                return Ok(Some(Next::Fail));
            }
        }
        if reading == Reading::Retract {
            self.remove(m, key)?;
        }
        Ok(Some(Next::Proceed))
    }

    /// False unless the goal gives a hash table's second key. Here and below, it is in the order of the columns.
    fn seek_by_other_key(&self, m: &mut Machine, goal: Addr) -> bool {
        let mut key = [0; WIDEST_ROW];
        key.iter_mut().zip(&self.other_key).for_each(|(word, column)| *word = (goal + *column).read());
        let is_staged =
            !self.other_key.is_empty() && self.stage(m, Addr::of(&key), Purpose::LookUp(self.other_key.len()));
        if is_staged {
            self.seek_other();
        }
        is_staged
    }

    fn enumerate(&self, m: &mut Machine, goal: Addr) -> Option<Next> {
        let (width, rows) = (self.plan.width, self.uncopied(m));
        // Only words are compared, and a call must not leave a choice point for a row that cannot match.
        let is_plain = |column| (goal + column).get().is_var() || (goal + column).get().is_immediate();
        if m.table(self.pred).live > 0
            || !(0..width).all(is_plain)
            || self.most_words(rows) > m.words_left() / ANSWERS_SHARE
            || !self.may_scan(m, rows)
            || m.ensure_room(self.most_words(rows)).is_err()
        {
            return None;
        }
        let (mut first, mut last, mut has_room) = (Word::NIL, Addr::NULL, true);
        self.for_each_uncopied(m, &mut |m, row, at_front| {
            for column in 0..width {
                if !(goal + column).get().is_var() && (goal + column).read() != (row + column).read() {
                    return;
                }
            }
            // The heap has room already, so only a row with variables needs this.
            has_room &= self.measure(row, width).1 == 0 || self.begin_row(m, row, width).is_ok();
            if !has_room {
                return;
            }
            let answer = m.take(2 + width);
            answer.set(Word::functor(Atom::CLAUSE, 1 + width));
            for column in 0..width {
                (answer + 2 + self.columns[column].into()).set(self.restore(m, row + column));
            }
            let term = Word::pointer(tag::STRUCT, answer);
            if at_front || last == Addr::NULL {
                (answer + 1).set(std::mem::replace(&mut first, term));
            } else {
                (answer + 1).set(Word::NIL);
                (last + 1).set(term);
            }
            if !at_front || last == Addr::NULL {
                last = answer;
            }
        });
        if !has_room || first == Word::NIL {
            return has_room.then_some(Next::Fail);
        }
        m.x(1).copy_from(m.x(0), width);
        m.x(0).set(first);
        Some(next_answer(m))
    }
}
