//! The clauses of one predicate.
//!
//! A clause is only ever appended or marked as erased, so a call's view of the table is two numbers. When half of
//! the table is erased, it is compacted.

use super::clause::Clause;
use super::compact::Compact;
use super::cursor::Cursor;
use super::declared::Declared;
use super::hot::Heat;
use super::index::Index;
use super::key::Part;
use crate::memory::WORD_BYTES;
use smallvec::SmallVec;
use std::borrow::Cow;

/// A clause's number in order of addition.
pub type SlotId = u32;
pub const NONE: SlotId = SlotId::MAX;

/// Small tables are not compacted for less than this many words.
const MIN_GARBAGE: usize = 256;

#[derive(Clone, Copy)]
pub struct Slot {
    start: u32,
    /// Whether it was added before the others.
    at_front: bool,
    /// The generation that its removal began.
    pub erased_at: u64,
}

impl Slot {
    const LIVE: u64 = u64::MAX;

    #[inline(always)]
    pub fn is_erased(&self) -> bool {
        self.erased_at != Slot::LIVE
    }
}

/// The logical update view of one call.
#[derive(Clone, Copy)]
pub struct Snapshot {
    /// How many slots there were.
    pub clauses: SlotId,
    /// How many clauses had ever been erased.
    pub generation: u64,
}

pub struct Table {
    pub arity: usize,
    /// The clauses, end to end. Those compiled into the program are used in place until one is added.
    pub words: Cow<'static, [u64]>,
    /// Whether it started with clauses of the compiled program.
    pub installed: bool,
    /// How many of the words have slots. Compiled clauses get theirs at their first use.
    words_read: usize,
    pub slots: Vec<Slot>,
    /// The first holds every clause.
    pub indexes: Vec<Index>,
    pub live: usize,
    generation: u64,
    /// The words erased since the last compaction.
    garbage: usize,
    /// False only if no choice point holds a cursor into this table.
    pub may_be_open: bool,
    /// Clauses that were looked at in vain since indexing was last considered.
    pub misses: usize,
    pub vain_proposals: u32,
    /// The bytes counted against the memory limit.
    pub charged: usize,
    pub declared: Option<&'static Declared>,
    /// The representation that compiled code uses, which may be ahead of this one.
    pub compact: Option<&'static Compact>,
    pub heat: Heat,
}

impl Table {
    pub fn new(arity: usize) -> Table {
        Table {
            arity,
            words: Cow::Borrowed(&[]),
            installed: false,
            words_read: 0,
            slots: Vec::new(),
            indexes: vec![Index::new(Vec::new())],
            live: 0,
            generation: 0,
            garbage: 0,
            may_be_open: false,
            misses: 0,
            vain_proposals: 0,
            charged: 0,
            declared: None,
            compact: None,
            heat: Heat::default(),
        }
    }

    #[inline(always)]
    pub fn clause(&self, slot: SlotId) -> Clause {
        Clause::at(&self.words, self.slots[slot as usize].start as usize)
    }

    #[inline(always)]
    pub fn snapshot(&self) -> Snapshot {
        Snapshot { clauses: self.slots.len() as SlotId, generation: self.generation }
    }

    /// Orders clauses as the program sees them.
    #[inline(always)]
    pub fn rank(&self, slot: SlotId) -> i64 {
        match self.slots.get(slot as usize) {
            Some(Slot { at_front: true, .. }) => -i64::from(slot),
            _ => i64::from(slot),
        }
    }

    pub fn live_words(&self) -> usize {
        self.words_read - self.garbage
    }

    /// In the order that the program sees them.
    pub fn live_slots(&mut self) -> SmallVec<[SlotId; 16]> {
        let mut cursor = Cursor::at_start(self);
        std::iter::from_fn(|| (!cursor.is_exhausted()).then(|| cursor.advance(self))).collect()
    }

    /// The memory that this many words and clauses take here.
    #[inline(always)]
    pub fn bytes_for(&self, words: usize, clauses: usize) -> usize {
        let per_clause = size_of::<Slot>() + size_of::<SlotId>() + (self.indexes.len() - 1) * Index::BYTES_PER_CLAUSE;
        words * WORD_BYTES + clauses * per_clause
    }

    #[inline(always)]
    pub fn has_unread_words(&self) -> bool {
        self.words_read < self.words.len()
    }

    #[cold]
    #[inline(never)]
    pub fn read_all(&mut self) {
        while self.has_unread_words() {
            self.read_clause(false);
        }
    }

    /// Gives a slot to the next clause in `words`.
    #[inline(always)]
    pub fn read_clause(&mut self, at_front: bool) {
        let clause = Clause::at(&self.words, self.words_read);
        self.slots.push(Slot { start: self.words_read as u32, at_front, erased_at: Slot::LIVE });
        self.indexes.iter_mut().for_each(|index| index.add(clause.args(), at_front));
        self.words_read += clause.size();
        self.live += 1;
    }

    #[inline(always)]
    pub fn erase(&mut self, slot: SlotId) {
        if !self.slots[slot as usize].is_erased() {
            self.generation += 1;
            self.slots[slot as usize].erased_at = self.generation;
            self.garbage += self.clause(slot).size();
            self.live -= 1;
        }
    }

    pub fn index_argument(&mut self, position: usize) {
        self.add_index(vec![Part::argument(position)]);
    }

    pub fn add_index(&mut self, parts: Vec<Part>) {
        self.indexes.push(Index::new(parts));
        self.fill_indexes(self.indexes.len() - 1);
    }

    fn fill_indexes(&mut self, from: usize) {
        for index in &mut self.indexes[from..] {
            index.reset(self.slots.len());
            for slot in &self.slots {
                index.add(Clause::at(&self.words, slot.start as usize).args(), slot.at_front);
            }
        }
    }

    /// Whether the garbage pays for a compaction, which may have to search a stack of this size for cursors.
    #[inline(always)]
    pub fn needs_compaction(&self, stack_words: usize) -> bool {
        2 * self.garbage > self.words_read + MIN_GARBAGE + if self.may_be_open { stack_words / 4 } else { 0 }
    }

    /// Removes the erased clauses that no open call can reach. The cursors, oldest first, are renumbered.
    pub fn compact(&mut self, cursors: &mut [Cursor]) {
        let lowest_rank = cursors.iter().map(|cursor| self.rank(cursor.current(self))).min().unwrap_or(i64::MAX);
        let mut renumbered = Vec::new();
        // Of the cursors that began after a clause was added, the oldest is the last to lose sight of it.
        let mut observers = &*cursors;
        let (mut kept, mut end) = (0, 0);
        for id in 0..self.slots.len() as SlotId {
            while observers.first().is_some_and(|cursor| cursor.snapshot.clauses <= id) {
                observers = &observers[1..];
            }
            if !cursors.is_empty() {
                renumbered.push(kept as SlotId);
            }
            let slot = self.slots[id as usize];
            let is_seen = |cursor: &Cursor| slot.erased_at > cursor.snapshot.generation && self.rank(id) >= lowest_rank;
            if !slot.is_erased() || observers.first().is_some_and(is_seen) {
                let (start, size) = (slot.start as usize, self.clause(id).size());
                self.words.to_mut().copy_within(start..start + size, end);
                self.slots[kept] = Slot { start: end as u32, ..slot };
                (kept, end) = (kept + 1, end + size);
            }
        }
        if !cursors.is_empty() {
            renumbered.push(kept as SlotId);
            cursors.iter_mut().for_each(|cursor| cursor.renumber(&renumbered));
        }
        self.words.to_mut().truncate(end);
        self.words.to_mut().shrink_to(4 * (end + MIN_GARBAGE));
        self.slots.truncate(kept);
        self.slots.shrink_to(4 * kept + MIN_GARBAGE);
        (self.words_read, self.garbage, self.may_be_open) = (end, 0, !cursors.is_empty());
        self.fill_indexes(0);
    }
}
