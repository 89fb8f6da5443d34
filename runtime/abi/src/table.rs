//! The layout of the dynamic predicates that have a representation of their own.
//!
//! Their cells lie at fixed places among the argument registers, where the collector does not look, and start as 0.

use crate::operations::PredRef;
use crate::word::TAG_BITS;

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

/// As much of the compiler's plan for a table as the running program needs.
#[derive(Clone, Copy, Debug)]
pub struct TableShape {
    pub pred: PredRef,
    pub layout: Layout,
    /// The words that stand for a clause: its arguments, or its number.
    pub width: usize,
    /// The position of the key, in a keyed layout.
    pub key: usize,
    pub max: Option<u64>,
    pub overflow: Overflow,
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

/// The argument register where the first table starts.
const FIRST_CELL: usize = 5 << 20;

/// A table's cells. They hold plain numbers and addresses, unless something else is said.
pub mod cell {
    /// See [`super::state`].
    pub const STATE: usize = 0;
    /// How many more clauses the instructions may add.
    pub const ROOM: usize = 1;
    /// Keyed: the address of the journal's next entry, and of its end.
    pub const JOURNAL_NEXT: usize = 2;
    pub const JOURNAL_END: usize = 3;
    /// A ring: the counts of its first row and of the one after its last. They wrap.
    pub const HEAD: usize = 2;
    pub const TAIL: usize = 3;
    /// Links: the cursor for all of them, or [`super::link::STALE`].
    pub const CHAIN: usize = 2;
    /// A ring or a hash table: the address of the rows, and their number less one.
    pub const ROWS: usize = 4;
    pub const MASK: usize = 5;
    /// A hash table: the shift that makes a hash a row's number, and how many more unused rows may be taken.
    pub const SHIFT: usize = 6;
    pub const UNUSED: usize = 7;
    /// The words of a cell's clause, an array's rows, or the links. A bit set has the keys that are present, and
    /// then those that the general database has a copy of.
    pub const DATA: usize = 8;
}

pub mod state {
    /// The general database holds the clauses, or for a ring some of them.
    pub const GENERAL: i64 = -1;
    /// A cell is empty. Links are as the general database has them.
    pub const PLAIN: i64 = 0;
    /// A cell has a clause. That, or a change of links, is unknown to the general database.
    pub const CHANGED: i64 = 1;
    /// A cell has a clause, and the general database has a copy.
    pub const COPIED: i64 = 2;
}

/// The bits that are added to the key in its row. A row that was never used has 0 there.
pub mod mark {
    pub const BITS: u64 = 3;
    pub const PRESENT: u64 = 1;
    /// With `PRESENT`, the general database has a copy. Alone, the key was removed.
    pub const COPIED: u64 = 2;
}

/// Added to a key in the journal, which lists the additions that the general database has not seen.
pub const AT_FRONT: u64 = 1;

/// The fields of a known clause's link. Link 0 is the two ends of the ring.
pub mod link {
    /// The numbers of the neighbours, as integers.
    pub const NEXT: usize = 0;
    pub const PREVIOUS: usize = 1;
    /// See [`super::mark`].
    pub const MARK: usize = 2;
    pub const SIZE: usize = 4;
    /// No cursor is a reference.
    pub const STALE: u64 = crate::word::tag::REF;
}

/// A cursor is an integer with the clauses' numbers in fields of this many bits, the first one lowest. Those that
/// do not fit come first, in a list that ends in the integer.
pub const fn cursor_bits(clauses: usize) -> u32 {
    usize::BITS - clauses.leading_zeros()
}

/// How many numbers fit in a cursor's integer.
pub const fn cursor_capacity(clauses: usize) -> usize {
    ((u64::BITS - TAG_BITS - 1) / cursor_bits(clauses)) as usize
}

pub const fn bit_set_words(range: KeyRange) -> usize {
    range.count.div_ceil(u64::BITS as usize)
}

impl TableShape {
    /// What `ROOM` is while there are no clauses.
    pub fn limit(&self) -> u64 {
        self.max.unwrap_or(u64::MAX >> 1)
    }

    /// The positions of the words that [`TableOp::Get`] gives.
    pub fn results(&self) -> impl Iterator<Item = usize> + use<> {
        let is_given = self.layout.is_keyed() || matches!(self.layout, Layout::Links(_));
        let given = is_given.then_some(self.key);
        (0..self.width).filter(move |position| Some(*position) != given)
    }

    /// How many cells it has.
    pub fn size(&self) -> usize {
        cell::DATA
            + match self.layout {
                Layout::Cell | Layout::Status => self.width,
                Layout::Bits(range) => 2 * bit_set_words(range),
                Layout::Array(range) => range.count * self.width,
                Layout::Links(clauses) => (clauses + 1) * link::SIZE,
                Layout::Hash | Layout::Stack | Layout::Queue => 0,
            }
    }
}

/// The argument register where each table starts.
pub fn first_cells(shapes: impl Iterator<Item = TableShape>) -> impl Iterator<Item = usize> {
    shapes.scan(FIRST_CELL, |next, shape| Some(std::mem::replace(next, *next + shape.size())))
}

/// The argument register after the last table.
pub fn cells_end(shapes: impl Iterator<Item = TableShape>) -> usize {
    FIRST_CELL + shapes.map(|shape| shape.size()).sum::<usize>()
}

/// 64 times this is the golden ratio, which spreads consecutive keys evenly.
pub const HASH_MULTIPLIER: u64 = 0xae78_dde6_e5fd_29f1;
