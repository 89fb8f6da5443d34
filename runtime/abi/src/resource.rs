//! The layout of resource tables.
//!
//! Entries and tables are ordinary structures on the heap, changed through the trail. Backtracking and the collector
//! therefore reclaim them, and an entry's address tells its age. A chain holds exactly the entries that are in scope and
//! not consumed, newest first.
//!
//! A hash is the sum of each key times a multiplier of its own, and its top bits are the bucket. The runtime chooses the
//! multipliers: strides where the keys are dense, so that none collide, and large odd numbers elsewhere.

use crate::layout::global;
use crate::operations::PredRef;
use crate::word::RawWord;
use tllp_syntax::{Atom, atom};

/// How often and when an entry is usable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Exact,
    From,
    Always,
}

impl Class {
    pub const ALL: [Class; 3] = [Class::Exact, Class::From, Class::Always];
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Classes(pub u8);

impl Classes {
    pub const ALL: Classes = Classes(7);

    #[inline(always)]
    pub fn with(self, class: Class) -> Classes {
        Classes(self.0 | 1 << class as u8)
    }

    #[inline(always)]
    pub fn has(self, class: Class) -> bool {
        self.with(class) == self
    }

    pub fn only(self) -> Option<Class> {
        Class::ALL.into_iter().find(|class| Classes::default().with(*class) == self)
    }

    pub fn has_bounded(self) -> bool {
        self.has(Class::Exact) || self.has(Class::From)
    }
}

/// The entries that compiled code is ready to meet. Any other sends the predicate's calls to the runtime's search.
#[derive(Clone, Copy, Debug, Default)]
pub struct Expected {
    pub classes: Classes,
    pub closures: bool,
    /// Those with a flag of [`kind::SPECIAL`], and among them those that are used up with others.
    pub special: bool,
    pub siblings: bool,
    /// Whether all are added at most [`NEAR_TICKS`] before their tick.
    pub are_near: bool,
}

impl Expected {
    pub const ANY: Expected =
        Expected { classes: Classes::ALL, closures: true, special: true, siblings: true, are_near: false };
}

/// A structure that calls write out at one position, and whose arguments an entry keeps as fields after its own. They
/// are positions like any other, so they can be keys, or be opened in turn.
///
/// The first field is 0, and serves as a key where no other does. If the entry has a variable at that position, every
/// field is unbound, and if it has another term, every field is [`misfit`].
#[derive(Clone, Copy, Debug)]
pub struct Opening {
    pub position: u32,
    pub name: Atom,
    pub arity: u32,
    pub first: u32,
}

impl Opening {
    /// The fields of the structure's arguments.
    #[inline(always)]
    pub fn parts(self) -> std::ops::Range<u32> {
        self.first + 1..self.first + 1 + self.arity
    }
}

/// No call has this key.
pub fn misfit() -> Atom {
    atom!(system "$misfit")
}

/// How many arguments and fields an entry has.
pub fn width(arity: u32, openings: &[Opening]) -> u32 {
    openings.last().map_or(arity, |last| last.parts().end)
}

/// Whether keys at these positions leave nothing of a fact open.
pub fn is_whole(arity: u32, openings: &[Opening], mut mask: u32) -> bool {
    for opening in openings.iter().rev() {
        mask |= u32::from(opening.parts().all(|part| mask >> part & 1 == 1)) << opening.position;
    }
    mask.trailing_ones() >= arity
}

/// How one predicate's resources are kept.
#[derive(Clone, Debug)]
pub struct ResourcePlan {
    pub pred: PredRef,
    pub arity: u32,
    /// In the order of their fields.
    pub openings: Vec<Opening>,
    pub expected: Expected,
    /// Whether the tick is one more key, the last, of each index.
    pub by_tick: bool,
    /// Whether the keys are expected to be integers, so that each index has a [`Window`] if it can.
    pub is_dense: bool,
    /// One index for each set of argument positions. There is at least one.
    pub indexes: Vec<u32>,
}

/// An array of chains for small integer keys, in an index's own cells. Other keys go to the table.
///
/// The hash of keys in the window is their cell's offset in bytes, and any other hash has the bit [`Window::BEYOND`]. The
/// tick is no part of it. If entries [are near](Expected::are_near), a walk can stop at one that is long past.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    /// Each key has two to the power of this many values.
    pub bits: u32,
    /// How many of those are negative.
    pub below_zero: i64,
    pub cells: usize,
}

impl Window {
    pub const BEYOND: u64 = 1 << 20;
}

/// Among entries that are near, none has a tick that is more than this after that of a newer one.
pub const NEAR_TICKS: i64 = 1;

impl ResourcePlan {
    pub fn width(&self) -> usize {
        width(self.arity, &self.openings) as usize
    }

    pub fn is_whole(&self, mask: u32) -> bool {
        is_whole(self.arity, &self.openings, mask)
    }

    /// Ticks share a chain only if that is for one fact.
    pub fn window(&self, index: usize) -> Option<Window> {
        let mask = self.indexes[index];
        let keys = mask.count_ones();
        let (bits, below_zero) = match keys {
            _ if !self.is_dense || self.by_tick && !(self.expected.are_near && self.is_whole(mask)) => return None,
            1 => (10, 256),
            2 => (6, 8),
            3 => (4, 2),
            _ => return None,
        };
        Some(Window { bits, below_zero, cells: 1 << (bits * keys) })
    }

    /// An index without keys is one chain, with no table.
    pub fn key_count(&self, index: usize) -> usize {
        self.indexes[index].count_ones() as usize + usize::from(self.by_tick)
    }

    /// Where an index's cells start among the predicate's. For one index past the last, it is how many there are.
    pub fn cells_of(&self, index: usize) -> usize {
        let size = |index| {
            index_cell::MULTIPLIERS + self.key_count(index) + self.window(index).map_or(0, |window| window.cells)
        };
        cell::INDEXES + (0..index).map(size).sum::<usize>()
    }

    pub fn cell_count(&self) -> usize {
        self.cells_of(self.indexes.len())
    }
}

/// An entry's fields, in words from its header.
pub mod entry {
    /// See [`super::kind`].
    pub const KIND: usize = 1;
    /// 0 for an unlimited one.
    pub const TICK: usize = 2;
    /// 0 for a fact, a structure with the code of a rule, or a list cell that is the template of a `forall` fact.
    pub const CLOSURE: usize = 3;
    /// The next in a ring of entries that are used up together, or 0.
    pub const SIBLING: usize = 4;
    /// A cell that was made when the right side of `&` last got the entry back, or 0. No older floor hides it.
    /// An integer counts as 0: a search keeps the number of the entry's fact here, and tables that of an unlimited entry.
    pub const OFFERED: usize = 5;
    pub const FIRST_LINK: usize = 6;
    /// The arguments, the fields of the openings, and then the links of the other indexes.
    pub const ARGS: usize = FIRST_LINK + super::link::SIZE;
}

/// An entry's kind is an integer that holds its class, these flags and its predicate.
pub mod kind {
    use super::{Class, RawWord};

    pub const CLASS: i64 = 3;
    pub const HAS_SIBLINGS: i64 = 4;
    pub const ON_AGENDA: i64 = 8;
    /// It is in its indexes' trees, and in no chain.
    pub const IN_TREES: i64 = 16;
    /// The flags of the entries that only the runtime can take away.
    pub const SPECIAL: i64 = HAS_SIBLINGS | ON_AGENDA | IN_TREES;
    pub const PRED_SHIFT: u32 = 5;

    #[inline(always)]
    pub const fn of(pred: usize, class: Class, flags: i64) -> RawWord {
        RawWord::int((pred as i64) << PRED_SHIFT | flags | class as i64)
    }
}

/// A link's fields.
pub mod link {
    /// The next older entry of the chain, or 0.
    pub const NEXT: usize = 0;
    /// A reference to the cell that points to this entry. Once it points elsewhere, the entry is consumed.
    pub const BACK: usize = 1;
    /// Its low bits are clear, so it passes for an integer.
    pub const HASH: usize = 2;
    pub const SIZE: usize = 3;
}

/// The fields of a record of scopes that last calls have left open, in words from its header.
pub mod record {
    pub const PARENT: usize = 1;
    /// What the global of that name was.
    pub const JOINABLE: usize = 2;
    /// The clock and the slack to go back to.
    pub const CLOCK: usize = 3;
    pub const SLACK: usize = 4;
    /// Lists of the entries whose scopes it ends, and of those that an earlier `erase` has absorbed.
    pub const OWED: usize = 5;
    pub const SPARE: usize = 6;

    /// The least count at the start of those scopes, for the two lists in turn.
    #[inline(always)]
    pub const fn least_count(counter: usize) -> usize {
        SPARE + 1 + 2 * counter
    }
}

/// Where a table's buckets start, in words from its header.
pub const BUCKETS: usize = 1;

/// A predicate's global cells. The first two are not undone by backtracking.
pub mod cell {
    /// The bits of [`super::irregular`] for what it has had.
    pub const IRREGULAR: usize = 0;
    /// Each addition that meets another hash in its bucket takes one. Below 0, the tables are laid out anew.
    pub const CREDIT: usize = 1;
    /// The latest change to the predicate's sieves that backtracking has not undone.
    pub const SIEVES: usize = 2;
    /// It is assigned at each change to the trees, so that the trail shows when they changed.
    pub const TREES_CHANGED: usize = 3;
    pub const INDEXES: usize = 4;
}

/// The entries that compiled code does not expect or cannot find. No key in a window has these bits.
pub mod irregular {
    use super::MOST_INDEXES;

    pub const UNEXPECTED: i64 = 1 << 12;
    pub const IN_TREES: i64 = 2 * UNEXPECTED;

    /// Those that lack a key of this index.
    #[inline(always)]
    pub const fn open(index: usize) -> i64 {
        (4 * UNEXPECTED) << index
    }

    /// All that may make two entries differ which match the same small integers and atoms.
    pub const UNLIKE: i64 = (open(MOST_INDEXES + 1) - UNEXPECTED) & !IN_TREES;

    /// All that matter to a probe of this index.
    #[inline(always)]
    pub const fn for_probe(index: usize) -> i64 {
        UNEXPECTED | IN_TREES | open(index)
    }
}

/// An index's global cells.
pub mod index_cell {
    /// For an index without keys, its one chain.
    pub const TABLE: usize = 0;
    /// A hash shifted right by this many bits is its bucket. It has no tag.
    pub const SHIFT: usize = 1;
    /// The chain of the entries that lack a key.
    pub const OPEN: usize = 2;
    /// The tree of the `#` entries that were added before they were due, if there are many.
    pub const TREE: usize = 3;
    /// One for each key, and then the window.
    pub const MULTIPLIERS: usize = 4;
}

/// A predicate has no more than this many indexes with keys.
pub const MOST_INDEXES: usize = 8;

/// A walk along a chain turns to a sieve after this many entries that the call cannot use.
pub const PATIENCE: usize = 40;

/// A compound key is hashed by this many of its nodes, which also bounds the work on a cyclic one.
pub const HASHED_NODES: usize = 128;

pub const MIXER: u64 = 0x9e37_79b9_7f4a_7c15;

/// A compound term's key starts at 0, takes in each node, and has its tag cleared.
#[inline(always)]
pub const fn mix(hash: u64, node: u64) -> u64 {
    (hash ^ node).wrapping_mul(MIXER).rotate_left(32)
}

/// The argument positions of an index.
#[inline(always)]
pub fn positions(mut mask: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        position
    })
}

/// Where an entry's link for an index starts, in words from its header.
#[inline(always)]
pub const fn link_at(width: usize, index: usize) -> usize {
    if index == 0 { entry::FIRST_LINK } else { entry_size(width, index) }
}

#[inline(always)]
pub const fn entry_size(width: usize, indexes: usize) -> usize {
    entry::ARGS + width + link::SIZE * (indexes - 1)
}

#[inline(always)]
pub const fn entry_header(width: usize, indexes: usize) -> RawWord {
    RawWord::functor(Atom::RESOURCE_ENTRY, entry_size(width, indexes) - 1)
}

/// Each plan with its first global cell.
pub fn with_cells(plans: &[ResourcePlan]) -> impl Iterator<Item = (&ResourcePlan, usize)> {
    plans.iter().scan(global::FIXED, |next, plan| Some((plan, std::mem::replace(next, *next + plan.cell_count()))))
}

/// The indexes of a predicate whose calls are not known.
pub fn default_indexes(arity: u32) -> Vec<u32> {
    let all = 1u32.checked_shl(arity).map_or(u32::MAX, |bit| bit - 1);
    let mut indexes: Vec<u32> =
        [0].into_iter().chain((0..arity.min(3)).map(|position| 1 << position)).chain([all]).collect();
    indexes.dedup();
    indexes
}
