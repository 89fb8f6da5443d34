//! The layout of the dynamic predicates that have a representation of their own.
//!
//! Their cells lie at fixed places among the argument registers, where the collector does not look, and start as 0.

use super::TAG_BITS;
use crate::Word;
use tllp_wamir::ir::{KeyRange, Kinds, Layout, Operand, Overflow, PredRef, TableId, TableOp, TablePlan};

/// The argument register where the first table starts.
const FIRST_CELL: usize = 1 << 24;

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
    pub const STALE: u64 = super::super::tag::REF;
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

/// What `ROOM` is while there are no clauses.
pub fn limit(plan: &TablePlan) -> u64 {
    plan.max.unwrap_or(u64::MAX >> 1)
}

fn size(plan: &TablePlan) -> usize {
    cell::DATA
        + match plan.layout {
            Layout::Cell | Layout::Status => plan.width,
            Layout::Bits(range) => 2 * bit_set_words(range),
            Layout::Array(range) => range.count * plan.width,
            Layout::Links(clauses) => (clauses + 1) * link::SIZE,
            Layout::Hash | Layout::Stack | Layout::Queue => 0,
        }
}

/// The argument register where each table starts.
pub fn first_cells(plans: &[TablePlan]) -> impl Iterator<Item = usize> {
    plans.iter().scan(FIRST_CELL, |next, plan| Some(std::mem::replace(next, *next + size(plan))))
}

/// The operands of the service that does all of an instruction's work.
pub fn service_operands(op: TableOp, table: TableId, args: &[Operand]) -> Vec<Operand> {
    [Operand::Int(op as i64), Operand::Int(table.0.into())].into_iter().chain(args.iter().copied()).collect()
}

/// The word of a small integer or an atom.
pub fn immediate(operand: Operand) -> Word {
    match operand {
        Operand::Int(value) => Word::int(value),
        Operand::Atom(name) => Word::atom(name),
        _ => unreachable!("a plan's facts hold only small integers and atoms"),
    }
}

const OVERFLOWS: [Overflow; 3] = [Overflow::Never, Overflow::Handled, Overflow::Guarded];

/// As much of a plan as the running program needs.
pub(super) fn encode(plan: &TablePlan) -> [u64; 8] {
    let (kind, low, count) = match plan.layout {
        Layout::Cell => (0, 0, 0),
        Layout::Status => (1, 0, 0),
        Layout::Bits(range) => (2, range.low, range.count),
        Layout::Array(range) => (3, range.low, range.count),
        Layout::Hash => (4, 0, 0),
        Layout::Links(clauses) => (5, 0, clauses),
        Layout::Stack => (6, 0, 0),
        Layout::Queue => (7, 0, 0),
    };
    let (width, key, max) = (plan.width as u64, plan.key as u64, plan.max.unwrap_or(u64::MAX));
    [plan.pred.0.into(), kind, low as u64, count as u64, width, key, max, plan.overflow as u64]
}

pub(super) fn decode([pred, kind, low, count, width, key, max, overflow]: [u64; 8]) -> TablePlan {
    use Layout::*;
    let range = KeyRange { low: low as i64, count: count as usize };
    TablePlan {
        pred: PredRef(pred as u32),
        layout: [Cell, Status, Bits(range), Array(range), Hash, Links(range.count), Stack, Queue][kind as usize],
        width: width as usize,
        key: key as usize,
        max: (max != u64::MAX).then_some(max),
        overflow: OVERFLOWS[overflow as usize],
        kinds: vec![Kinds::ALL; width as usize],
        facts: Vec::new(),
    }
}
