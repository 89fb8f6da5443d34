//! The layout of resource tables.
//!
//! Entries and hash tables are ordinary structures on the heap, changed through the trail. Backtracking and the
//! collector therefore reclaim them, and an entry's address tells its age. A bucket holds exactly the entries that
//! are in scope and not consumed, and those of one hash newest first.

use crate::layout::global;
use crate::operations::PredRef;
use crate::word::{RawWord, TAG_BITS};
use tllp_syntax::Atom;

/// How often and when the entries of a resource table are usable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Exact,
    From,
    Always,
}

impl Class {
    pub const ALL: [Class; 3] = [Class::Exact, Class::From, Class::Always];
}

/// How one predicate's resources are indexed.
#[derive(Clone, Debug)]
pub struct ResourcePlan {
    pub pred: PredRef,
    /// Facts of this class are handled in line. Anything else makes the predicate take the general path.
    pub class: Class,
    /// One hash index for each set of argument positions. There is at least one.
    pub indexes: Vec<u32>,
}

/// An entry's fields, in words from its header.
pub mod entry {
    /// See [`super::kind`].
    pub const KIND: usize = 1;
    pub const TICK: usize = 2;
    /// A rule's closure, or 0 for a fact.
    pub const CLOSURE: usize = 3;
    /// The next in a ring of entries that are used up together, or 0.
    pub const SIBLING: usize = 4;
    /// The right side of `&` to which the entry was last given back, or 0.
    pub const OFFERED: usize = 5;
    /// The arguments, and then a link for each index.
    pub const ARGS: usize = 6;
}

/// A link's fields.
pub mod link {
    /// The next older entry of the bucket, or 0.
    pub const NEXT: usize = 0;
    /// A reference to the cell that points to this entry. Once it points elsewhere, the entry is consumed.
    pub const BACK: usize = 1;
    /// With its low bits cleared, to pass for an integer.
    pub const HASH: usize = 2;
    pub const SIZE: usize = 3;
}

/// A hash table's fields, in words from its header.
pub mod table {
    /// A hash shifted right by this many bits is the first bucket of its run.
    pub const SHIFT: usize = 1;
    pub const BUCKETS: usize = 2;
    /// The buckets beyond a power of two, for the runs that start near the end.
    pub const OVERHANG: usize = 7;
}

/// A predicate's global cells. The first two are not undone by backtracking.
pub mod cell {
    /// Not 0 once the predicate has had anything but plain facts of its plan's class. Its bits say what.
    pub const IRREGULAR: usize = 0;
    /// Each addition that meets another hash in its bucket takes one. Below 0, the tables' sizes are looked at.
    pub const CREDIT: usize = 1;
    pub const TABLES: usize = 2;
}

/// 64 times this is the golden ratio, which spreads consecutive runs of keys evenly.
pub const HASH_MULTIPLIER: u64 = 0xae78_dde6_e5fd_29f1;

/// The bits that tell 8 consecutive integers or atoms apart. Those of a hash's last key are not mixed, so that such a run
/// has adjacent buckets, and a program that counts through a large table does not miss the cache at each step.
pub const RUN_MASK: u64 = 7 << TAG_BITS;

/// A hash starts at 0 and takes in each key. For one tick of a timed program, the tick then takes in that hash.
#[inline(always)]
pub const fn mix(hash: u64, key: u64) -> u64 {
    hash.wrapping_add(key & !RUN_MASK).wrapping_mul(HASH_MULTIPLIER) & !RUN_MASK | key & RUN_MASK
}

pub const fn kind(pred: usize, class: Class) -> RawWord {
    RawWord::int((pred << 2 | class as usize) as i64)
}

/// Where an entry's link for an index starts, in words from its header.
pub const fn link_at(arity: usize, index: usize) -> usize {
    entry::ARGS + arity + link::SIZE * index
}

pub const fn entry_header(arity: usize, indexes: usize) -> RawWord {
    RawWord::functor(Atom::RESOURCE_ENTRY, link_at(arity, indexes) - 1)
}

/// Each plan with its first global cell.
pub fn with_cells(plans: &[ResourcePlan]) -> impl Iterator<Item = (&ResourcePlan, usize)> {
    plans.iter().scan(global::FIXED, |next, plan| {
        let first = *next;
        *next += cell::TABLES + plan.indexes.len();
        Some((plan, first))
    })
}

/// The indexes of a predicate whose calls are not known.
pub fn default_indexes(arity: u32) -> Vec<u32> {
    let all = 1u32.checked_shl(arity).map_or(u32::MAX, |bit| bit - 1);
    let mut indexes: Vec<u32> =
        [0].into_iter().chain((0..arity.min(3)).map(|position| 1 << position)).chain([all]).collect();
    indexes.dedup();
    indexes
}
