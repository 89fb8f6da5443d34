//! Finding the clauses for a goal, and noticing when an index would find them faster.

use super::clause::Cells;
use super::key::{self, Part};
use super::slot::{NONE, SlotId, Snapshot};
use super::table::Table;
use crate::Word;
use crate::memory::Addr;
use smallvec::SmallVec;

const MAX_INDEXES: usize = 16;
/// How many clauses a proposed index is tried on.
const SAMPLE_SIZE: usize = 128;
/// Each proposal that finds no index doubles the wait for the next, up to this many times.
const MOST_DOUBLINGS: u32 = 8;

/// A call's place in a table: it merges two chains of one index. Each place is a clause that the call sees, or `NONE`.
#[derive(Clone, Copy)]
pub struct Cursor {
    index: usize,
    keyed: SlotId,
    unkeyed: SlotId,
    pub snapshot: Snapshot,
}

impl Cursor {
    pub const WORDS: usize = 5;

    /// Starts on the index that leaves the fewest clauses for the goal.
    #[inline(always)]
    pub fn open(table: &mut Table, goal: Addr) -> Cursor {
        let mut best = Cursor { index: 0, keyed: NONE, unkeyed: NONE, snapshot: table.snapshot() };
        // A chain's length counts its erased clauses, so the whole table's must too.
        let mut fewest = if table.live > 1 { table.slots.len() } else { 0 };
        // Newer indexes were made because the older ones did badly.
        for (number, index) in table.indexes.iter_mut().enumerate().skip(1).rev() {
            if fewest <= 1 {
                break;
            }
            let Some(hash) = index.hash(Cells::of_goal(goal)) else { continue };
            let (keyed, unkeyed) = (index.keyed(hash, &table.slots), index.unkeyed(&table.slots));
            let count = keyed.length as usize + unkeyed.length as usize;
            if count < fewest {
                (best, fewest) = (Cursor { index: number, keyed: keyed.first, unkeyed: unkeyed.first, ..best }, count);
            }
        }
        if best.index == 0 {
            best.unkeyed = table.indexes[0].unkeyed(&table.slots).first;
        }
        best
    }

    /// Goes through all the clauses.
    pub fn at_start(table: &mut Table) -> Cursor {
        let unkeyed = table.indexes[0].unkeyed(&table.slots).first;
        Cursor { index: 0, keyed: NONE, unkeyed, snapshot: table.snapshot() }
    }

    #[inline(always)]
    pub fn is_exhausted(&self) -> bool {
        self.keyed == NONE && self.unkeyed == NONE
    }

    #[inline(always)]
    pub fn current(&self, table: &Table) -> SlotId {
        if self.keyed == NONE || self.unkeyed != NONE && table.rank(self.unkeyed) < table.rank(self.keyed) {
            self.unkeyed
        } else {
            self.keyed
        }
    }

    /// Moves past the current clause, which there must be, and returns it.
    #[inline(always)]
    pub fn advance(&mut self, table: &mut Table) -> SlotId {
        let slot = self.current(table);
        let next = table.indexes[self.index].after(slot, &table.slots, self.snapshot);
        *(if slot == self.keyed { &mut self.keyed } else { &mut self.unkeyed }) = next;
        slot
    }

    /// Moves past the next clause that is worth unifying with the goal, and returns it.
    #[inline(always)]
    pub fn next(&mut self, table: &mut Table, goal: Addr) -> Option<SlotId> {
        while !self.is_exhausted() {
            let slot = self.advance(table);
            if self.is_exhausted() || table.clause(slot).may_match(goal, table.arity) {
                return Some(slot);
            }
            table.misses += 1;
        }
        None
    }

    /// Moves to the next clause that may match, so that a call leaves no choice point when there is none.
    #[inline(always)]
    pub fn look_ahead(&mut self, table: &mut Table, goal: Addr) {
        while !self.is_exhausted() && !table.clause(self.current(table)).may_match(goal, table.arity) {
            self.advance(table);
            table.misses += 1;
        }
    }

    pub fn renumber(&mut self, new_ids: &[SlotId]) {
        for slot in [&mut self.keyed, &mut self.unkeyed, &mut self.snapshot.clauses] {
            *slot = new_ids.get(*slot as usize).copied().unwrap_or(NONE);
        }
    }

    /// As integers, for a choice point.
    #[inline(always)]
    pub fn to_words(self) -> [Word; Cursor::WORDS] {
        let Snapshot { clauses, generation } = self.snapshot;
        [self.index as i64, self.keyed.into(), self.unkeyed.into(), clauses.into(), generation as i64].map(Word::int)
    }

    #[inline(always)]
    pub fn from_words(word: impl Fn(usize) -> Word) -> Cursor {
        let field = |index| word(index).int_value();
        let snapshot = Snapshot { clauses: field(3) as SlotId, generation: field(4) as u64 };
        Cursor { index: field(0) as usize, keyed: field(1) as SlotId, unkeyed: field(2) as SlotId, snapshot }
    }
}

impl Table {
    /// In the order that the program sees them.
    pub fn live_slots(&mut self) -> SmallVec<[SlotId; 16]> {
        let mut cursor = Cursor::at_start(self);
        std::iter::from_fn(|| (!cursor.is_exhausted()).then(|| cursor.advance(self))).collect()
    }

    /// Whether searches have wasted about as much time as making an index takes. One scan alone never has.
    #[inline(always)]
    pub fn wants_index(&self) -> bool {
        self.misses > self.slots.len() + ((2 * SAMPLE_SIZE) << self.vain_proposals)
    }

    /// The key that would best thin out the clauses that this goal has to look at, if any would halve them.
    pub fn propose_index(&mut self, goal: Addr) -> Option<Vec<Part>> {
        let proposal = self.best_index(goal);
        self.misses = 0;
        self.vain_proposals = if proposal.is_some() { 0 } else { (self.vain_proposals + 1).min(MOST_DOUBLINGS) };
        proposal
    }

    fn best_index(&mut self, goal: Addr) -> Option<Vec<Part>> {
        if self.indexes.len() == MAX_INDEXES {
            return None;
        }
        let mut cursor = Cursor::open(self, goal);
        let candidates: Vec<_> =
            std::iter::from_fn(|| (!cursor.is_exhausted()).then(|| cursor.advance(self))).collect();
        let sample = candidates.iter().step_by((candidates.len() / SAMPLE_SIZE) | 1);
        let sample: Vec<Cells> = sample.map(|slot| self.clause(*slot).args()).collect();

        let goal = Cells::of_goal(goal);
        let (in_use, parts) = (&self.indexes[cursor.index].parts, key::bound_parts(goal, self.arity));
        let refined = parts.iter().map(|part| [in_use, &[*part][..]].concat());
        let keys = refined.chain(parts.iter().map(|part| vec![*part])).chain([parts.clone()]);
        let left_by = |parts: &[Part]| {
            let wanted = key::hash(parts, goal);
            sample.iter().filter(|args| key::hash(parts, **args).is_none_or(|hash| Some(hash) == wanted)).count()
        };
        keys.filter(|parts| self.indexes.iter().all(|index| index.parts != *parts))
            .map(|parts| (left_by(&parts), parts))
            .filter(|(left, _)| 2 * left + 2 <= sample.len())
            // A part that is slow to hash has to earn its place; refining the key in use is free.
            .min_by_key(|(left, parts)| left + parts.len().saturating_sub(in_use.len() + 1).min(2))
            .map(|(_, parts)| parts)
    }
}
