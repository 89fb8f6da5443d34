//! The clauses of one predicate.
//!
//! A clause is only ever appended or marked as erased, so a call's view of the table is two numbers. When half of
//! the table is erased, it is compacted.

use super::clause::Clause;
use super::index::Index;
use super::key::Part;
use super::serials::Serials;
use super::side::{Compact, Declared, Heat};
use super::slot::{Slot, SlotId, Snapshot};
use std::borrow::Cow;
use tllp_abi::WORD_BYTES;
use tllp_syntax::Atom;

pub struct Table {
    pub arity: usize,
    /// The clauses, end to end. Those compiled into the program are used in place until one is added.
    pub words: Cow<'static, [u64]>,
    /// Whether it started with clauses of the compiled program.
    pub installed: bool,
    /// How many of the words have slots. Compiled clauses get theirs at their first use.
    pub(super) words_read: usize,
    pub slots: Vec<Slot>,
    /// The first holds every clause.
    pub indexes: Vec<Index>,
    pub live: usize,
    generation: u64,
    /// The words erased since the last compaction.
    pub(super) garbage: usize,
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
    /// Whether its clauses are rules of single-sided unification. The first of them decides.
    pub has_rules: bool,
    /// Whether it has ever had a clause that is not a fact.
    pub has_had_bodies: bool,
    pub serials: Serials,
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
            has_rules: false,
            has_had_bodies: false,
            serials: Serials::default(),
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
        for index in &mut self.indexes {
            index.add(clause.args(), at_front, &self.slots);
        }
        if self.live == 0 {
            self.has_rules = clause.is_rule(self.arity);
        }
        self.has_had_bodies |= clause.args().get(self.arity) != Atom::TRUE.into();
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

    pub fn add_index(&mut self, parts: Vec<Part>) {
        self.indexes.push(Index::new(parts));
        self.fill_indexes(self.indexes.len() - 1);
    }

    pub(super) fn fill_indexes(&mut self, from: usize) {
        for index in &mut self.indexes[from..] {
            index.reset(self.slots.len());
            for slot in &self.slots {
                // An open call may be at this clause, and see erased ones behind it.
                index.add(Clause::at(&self.words, slot.start as usize).args(), slot.at_front, &[]);
            }
        }
    }
}
