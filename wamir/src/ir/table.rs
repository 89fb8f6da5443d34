//! Dynamic predicates that have a representation of their own, and the instructions on it.
//!
//! Such a table holds small integers and atoms only. When it is given a clause that it cannot hold, the general
//! database takes over until the predicate is empty again.

use super::{Kinds, Operand, PredRef};

/// An index into [`super::Module::tables`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TableId(pub u32);

/// The integers from `low` on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct KeyRange {
    pub low: i64,
    pub count: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// The arguments of the only clause.
    Cell,
    /// The number of the only clause, among the known ones.
    Status,
    Bits(KeyRange),
    Array(KeyRange),
    Hash,
    /// A list of the numbers of clauses, of which this many are known.
    Links(usize),
    Stack,
    Queue,
}

impl Layout {
    pub fn is_keyed(self) -> bool {
        matches!(self, Layout::Bits(_) | Layout::Array(_) | Layout::Hash)
    }

    /// Whether it holds clauses by their numbers, which count from 1.
    pub fn is_numbered(self) -> bool {
        matches!(self, Layout::Status | Layout::Links(_))
    }
}

/// Who deals with the clauses that the table cannot hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overflow {
    /// The declaration refuses them all.
    Never,
    /// The instructions, since the declaration leaves each at most one clause to find.
    Handled,
    /// The code around the instructions.
    Guarded,
}

#[derive(Clone, Debug)]
pub struct TablePlan {
    pub pred: PredRef,
    pub layout: Layout,
    /// The words that stand for a clause: its arguments, or its number.
    pub width: usize,
    /// The position of the key, in a keyed layout.
    pub key: usize,
    pub max: Option<u64>,
    pub overflow: Overflow,
    /// What each of a clause's words may be when [`TableOp::Get`] gives it.
    pub kinds: Vec<Kinds>,
    /// The known facts of small integers and atoms, each with its number.
    pub facts: Vec<(i64, Vec<Operand>)>,
}

/// All operands are dereferenced.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TableOp {
    /// Fails if the general database has taken over.
    IfRegular,
    /// Fails if a stack or a queue has no clause, in its ring or elsewhere.
    IfOccupied,
    /// Gives the words of the only clause, of the first in a ring, or of the one with a key or a number.
    Get,
    /// These take a clause's words. They fail, changing nothing, if the general `assert` has to deal with it.
    AddFirst,
    AddLast,
    /// Removes the clause that `Get` has found.
    Del,
    Clear,
    /// Takes the arguments of a fact, and gives its number if it is among the plan's facts.
    LookupId,
    /// Gives the first linked clause's number, and a cursor: the numbers of those after it.
    TryLink,
    /// Takes a cursor, and gives the next number and cursor.
    RetryLink,
    /// These take a cursor, and leave if it is empty: before there is a choice point, and after.
    NopLink,
    TrustLink,
}

impl TableOp {
    pub const ALL: [TableOp; 12] = {
        use TableOp::*;
        [IfRegular, IfOccupied, Get, AddFirst, AddLast, Del, Clear, LookupId, TryLink, RetryLink, NopLink, TrustLink]
    };

    /// The name in a listing.
    pub fn name(self, layout: Layout) -> &'static str {
        match (self, layout) {
            (TableOp::IfRegular, _) => "if_regular",
            (TableOp::IfOccupied, _) | (TableOp::Get, Layout::Links(_)) => "if_exist",
            (TableOp::Get, Layout::Cell) => "get_global_integer",
            (TableOp::Get, Layout::Status) => "switch_on_status",
            (TableOp::Get, Layout::Bits(_)) => "lookup_integer_b",
            (TableOp::Get, Layout::Array(_)) => "lookup_integer",
            (TableOp::Get, Layout::Hash) => "lookup_constant",
            (TableOp::Get, Layout::Stack | Layout::Queue) => "get_first",
            (TableOp::AddFirst | TableOp::AddLast, Layout::Cell | Layout::Status) => "put_global_integer",
            (TableOp::Del | TableOp::Clear, Layout::Cell | Layout::Status) => "reset_exist",
            (TableOp::AddFirst, _) => "add_first",
            (TableOp::AddLast, _) => "add_last",
            (TableOp::Del, _) => "del",
            (TableOp::Clear, _) => "clear",
            (TableOp::LookupId, _) => "lookup_id",
            (TableOp::TryLink, _) => "try_link",
            (TableOp::RetryLink, _) => "retry_link",
            (TableOp::NopLink, _) => "nop_link",
            (TableOp::TrustLink, _) => "trust_link",
        }
    }
}

impl TablePlan {
    /// The positions of the words that [`TableOp::Get`] gives.
    pub fn results(&self) -> impl Iterator<Item = usize> + use<> {
        let is_given = self.layout.is_keyed() || matches!(self.layout, Layout::Links(_));
        let given = is_given.then_some(self.key);
        (0..self.width).filter(move |position| Some(*position) != given)
    }
}

/// The span of the integers among a switch's keys, if they are close enough for a jump table.
pub fn dense_integers(keys: impl Iterator<Item = super::Key>) -> Option<KeyRange> {
    /// A table may have this many entries for each key.
    const SPREAD: i64 = 4;
    let values: Vec<i64> =
        keys.filter_map(|key| if let super::Key::Int(value) = key { Some(value) } else { None }).collect();
    let (low, high) = (*values.iter().min()?, *values.iter().max()?);
    let is_dense = values.len() >= 3 && high - low < SPREAD * values.len() as i64;
    is_dense.then_some(KeyRange { low, count: (high - low + 1) as usize })
}
