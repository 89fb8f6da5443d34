//! The layout of the dynamic predicates that have a representation of their own.
//!
//! Their cells lie at fixed places among the argument registers, where the collector does not look, and start as 0.

use crate::operations::PredRef;
use crate::word::TAG_BITS;

/// The integers from `low` on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct KeyRange {
    pub low: i64,
    pub count: usize,
}

/// A fact with more arguments than this stays in the general database.
pub const WIDEST_ROW: usize = 16;
/// The most arguments that the key of a bit set or an array has.
pub const MOST_RANGES: usize = 4;

/// A set of argument positions, each below [`WIDEST_ROW`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Positions(pub u32);

impl Positions {
    pub const NONE: Positions = Positions(0);

    #[inline(always)]
    pub fn has(self, position: usize) -> bool {
        self.0 >> position & 1 == 1
    }

    pub fn count(self) -> usize {
        self.0.count_ones() as usize
    }

    pub fn within(self, other: Positions) -> bool {
        self.0 & !other.0 == 0
    }

    pub fn iter(self) -> impl Iterator<Item = usize> + Clone {
        (0..WIDEST_ROW).filter(move |position| self.has(*position))
    }
}

impl FromIterator<usize> for Positions {
    fn from_iter<I: IntoIterator<Item = usize>>(positions: I) -> Positions {
        Positions(positions.into_iter().fold(0, |set, position| set | 1 << position))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// The arguments of the only clause.
    Cell,
    /// The number of the only clause, among the known ones.
    Status,
    /// An array of clauses that are all key.
    Bits,
    /// A bit for each key that its ranges allow, and the other arguments.
    Array,
    /// Rows in the order of their addition, and an index to them.
    Hash,
    /// A list of the numbers of clauses, of which this many are known.
    Links(usize),
    Stack,
    Queue,
}

impl Layout {
    pub fn is_keyed(self) -> bool {
        matches!(self, Layout::Bits | Layout::Array | Layout::Hash)
    }

    #[inline(always)]
    pub fn is_ring(self) -> bool {
        matches!(self, Layout::Stack | Layout::Queue)
    }

    /// Whether it holds clauses by their numbers, which count from 1.
    #[inline(always)]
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
    /// The words by which a clause is looked up.
    pub key: Positions,
    /// A hash table's second key, if it has one. Only the runtime deals with it.
    pub other_key: Positions,
    /// Those of the key's arguments, in a bit set or an array.
    pub ranges: [KeyRange; MOST_RANGES],
    pub max: Option<u64>,
    pub overflow: Overflow,
}

/// All operands are dereferenced. A clause's words come in the order of [`TableShape::columns`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TableOp {
    /// Fails if the general database has taken over.
    IfRegular,
    /// Fails if a stack or a queue has no clause, in its ring or elsewhere.
    IfOccupied,
    /// Takes a key, and fails unless a hash table can tell whether it is there. See [`TableShape::seeks`].
    Seek,
    /// Gives the key of a hash table's first clause, as if `Seek` had taken it. It fails if that is not at hand.
    FirstKey,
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
    pub const ALL: [TableOp; 14] = {
        use TableOp::*;
        [
            IfRegular, IfOccupied, Seek, FirstKey, Get, AddFirst, AddLast, Del, Clear, LookupId, TryLink, RetryLink,
            NopLink, TrustLink,
        ]
    };

    /// The name in a listing.
    pub fn name(self, layout: Layout) -> &'static str {
        match (self, layout) {
            (TableOp::IfRegular, _) => "if_regular",
            (TableOp::Seek, _) => "seek",
            (TableOp::FirstKey, _) => "first_key",
            (TableOp::IfOccupied, _) | (TableOp::Get, Layout::Links(_)) => "if_exist",
            (TableOp::Get, Layout::Cell) => "get_global_integer",
            (TableOp::Get, Layout::Status) => "switch_on_status",
            (TableOp::Get, Layout::Bits) => "lookup_integer_b",
            (TableOp::Get, Layout::Array) => "lookup_integer",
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
    /// A bit set or an array: the address of the journal's next entry, and of its end.
    pub const JOURNAL_NEXT: usize = 2;
    pub const JOURNAL_END: usize = 3;
    /// A hash table: the number of the next row, and of the one after the last. They count from 1.
    pub const NEXT_ROW: usize = 2;
    pub const END_ROW: usize = 3;
    /// A ring: the counts of its first row and of the one after its last. They wrap.
    pub const HEAD: usize = 2;
    pub const TAIL: usize = 3;
    /// Links: the cursor for all of them, or [`super::link::STALE`].
    pub const CHAIN: usize = 2;
    /// A ring or a hash table: the address of the rows, and the number of rows or of slots less one.
    pub const ROWS: usize = 4;
    pub const MASK: usize = 5;
    /// A hash table: the address of its slots, and the shift that makes a hash a slot's number. A slot has 32 bits. It is
    /// 0, or has a row's number under the mask and that row's hash above it.
    pub const SLOTS: usize = 6;
    pub const SHIFT: usize = 7;
    /// A hash table: the address of the row that `Seek` or `Get` has found, or 0.
    pub const FOUND: usize = 8;
    /// A hash table: not 0 if a row may have been added at the front.
    pub const HAS_FRONT: usize = 9;
    /// The words of a cell's clause, or the links. A bit set or an array has the keys that are present, then those that the
    /// general database has a copy of, and then the other arguments for each key.
    pub const DATA: usize = 10;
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

/// The state of a link, or of a hash table's row. A row starts with its hash, whose low bits are these.
pub mod mark {
    pub const BITS: u64 = 7;
    pub const PRESENT: u64 = 1;
    /// The general database has a copy.
    pub const COPIED: u64 = 2;
    pub const AT_FRONT: u64 = 4;
}

/// The journal lists the additions that the general database has not seen. An entry is twice the key's number, and this more.
pub const AT_FRONT: u64 = 1;

/// A table holds a term that is no variable as one word. A small integer or an atom stands for itself.
pub mod held {
    /// An odd word is a float. Its bits with this added, rotated left, are odd for zero and from 2^-255 to 2^256.
    pub const FLOAT_BIAS: u64 = 0x300 << 52;
    pub const FLOAT_ROTATION: u32 = 3;
    pub const FLOAT: u64 = 1;
    /// The low two bits for any other term, which only the runtime can read.
    pub const RECORD: u64 = 2;
}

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

impl TableShape {
    /// What `ROOM` is while there are no clauses.
    #[inline(always)]
    pub fn limit(&self) -> u64 {
        self.max.unwrap_or(u64::MAX >> 1)
    }

    /// The positions of the words that [`TableOp::Get`] gives.
    pub fn results(&self) -> impl Iterator<Item = usize> + use<> {
        let key = self.key;
        (0..self.width).filter(move |position| !key.has(*position))
    }

    /// The positions of a clause's words as a row has them: the key comes first.
    pub fn columns(&self) -> impl Iterator<Item = usize> + use<> {
        self.key.iter().chain(self.results())
    }

    /// Whether each `Get` follows a `Seek`, which has done the search unless the key is all small integers and atoms.
    #[inline(always)]
    pub fn seeks(&self) -> bool {
        matches!((self.layout, self.overflow), (Layout::Hash, Overflow::Guarded))
    }

    /// How many keys a bit set or an array has room for. The last argument's neighbours are next to each other.
    pub fn places(&self) -> usize {
        self.ranges[..self.key.count()].iter().fold(1, |places, range| range.count.saturating_mul(places))
    }

    /// The words that a bit for each of those takes.
    pub fn bit_words(&self) -> usize {
        self.places().div_ceil(u64::BITS as usize)
    }

    /// How many cells it has.
    pub fn size(&self) -> usize {
        cell::DATA.saturating_add(match self.layout {
            Layout::Cell | Layout::Status => self.width,
            Layout::Bits | Layout::Array => {
                self.places().saturating_mul(self.width - self.key.count()).saturating_add(2 * self.bit_words())
            }
            Layout::Links(clauses) => (clauses + 1) * link::SIZE,
            Layout::Hash | Layout::Stack | Layout::Queue => 0,
        })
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
/// The hash of a key's first words is rotated left this far before the next is mixed in.
pub const HASH_ROTATION: u32 = 29;

/// An instruction and its table's number, as one operand for the runtime.
pub const fn pack_op(op: TableOp, table: usize) -> usize {
    table << u8::BITS | op as usize
}

#[inline(always)]
pub const fn unpack_op(packed: usize) -> (TableOp, usize) {
    (TableOp::ALL[packed as u8 as usize], packed >> u8::BITS)
}
