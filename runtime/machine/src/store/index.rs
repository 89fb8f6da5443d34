//! An index: the clauses of a table, linked into one chain for each hash.

use super::clause::Cells;
use super::key::{self, Part};
use super::slot::{NONE, Slot, SlotId, Snapshot};
use hashbrown::HashTable;
use rustc_hash::FxHashMap;

/// A run of erased clauses longer than this gets a shortcut.
const SHORT_RUN: usize = 8;

/// The dense chains reach up to this multiple of the room for clauses.
const DENSE_SPREAD: usize = 2;

/// Clauses in program order. Erased ones stay linked for the calls that still see them.
#[derive(Clone, Copy)]
pub struct Chain {
    hash: u32,
    pub first: SlotId,
    last: SlotId,
    pub length: u32,
}

impl Chain {
    pub const EMPTY: Chain = Chain { hash: 0, first: NONE, last: NONE, length: 0 };

    #[inline(always)]
    fn link(&mut self, next: &mut Vec<SlotId>, at_front: bool) {
        let slot = next.len() as SlotId;
        next.push(if at_front { self.first } else { NONE });
        self.length += 1;
        if self.first == NONE {
            (self.first, self.last) = (slot, slot);
        } else if at_front {
            self.first = slot;
        } else {
            next[self.last as usize] = slot;
            self.last = slot;
        }
    }

    /// Drops the erased clauses at the front: open calls hold their own places, and new ones cannot see them.
    #[inline(always)]
    fn trimmed(&mut self, next: &[SlotId], slots: &[Slot]) -> Chain {
        while slots.get(self.first as usize).is_some_and(Slot::is_erased) {
            self.first = next[self.first as usize];
            self.length -= 1;
        }
        *self
    }
}

/// Leads to the end of a run of clauses that were all erased by `generation`.
#[derive(Clone, Copy)]
struct Shortcut {
    last: SlotId,
    generation: u64,
}

pub struct Index {
    /// Empty for the index that holds all clauses in one chain.
    pub parts: Vec<Part>,
    /// The chains for the lowest hashes. Tables keyed by consecutive integers stay in here, and in the cache.
    dense: Vec<Chain>,
    /// The chains for the other hashes.
    keyed: HashTable<Chain>,
    /// The clauses that have no hash, which every goal has to try.
    unkeyed: Chain,
    /// For each clause, the next in its chain.
    next: Vec<SlotId>,
    shortcuts: FxHashMap<SlotId, Shortcut>,
}

/// The hash table takes its bucket from the low bits and its tag from the high ones.
#[inline(always)]
fn spread(hash: u32) -> u64 {
    let product = u64::from(hash).wrapping_mul(0xD6E8_FEB8_6659_FD93);
    product ^ product >> 32
}

impl Index {
    /// What a clause costs in an index, on average.
    pub const BYTES_PER_CLAUSE: usize = 40;

    pub fn new(parts: Vec<Part>) -> Index {
        Index {
            parts,
            dense: Vec::new(),
            keyed: HashTable::new(),
            unkeyed: Chain::EMPTY,
            next: Vec::new(),
            shortcuts: FxHashMap::default(),
        }
    }

    /// Empties the index, to be filled with this many clauses.
    pub fn reset(&mut self, clauses: usize) {
        self.dense.clear();
        self.dense.shrink_to(4 * clauses + 256);
        self.keyed.clear();
        self.keyed.shrink_to(4 * clauses + 64, |chain| spread(chain.hash));
        self.unkeyed = Chain::EMPTY;
        self.next.clear();
        self.next.shrink_to(4 * clauses + 256);
        self.next.reserve(clauses);
        self.shortcuts = FxHashMap::default();
    }

    #[inline(always)]
    pub fn hash(&self, args: Cells) -> Option<u32> {
        if self.parts.is_empty() { None } else { key::hash(&self.parts, args) }
    }

    /// Links the table's next clause. Those of the `earlier` ones that are erased need not follow it.
    #[inline(always)]
    pub fn add(&mut self, args: Cells, at_front: bool, earlier: &[Slot]) {
        let hash = self.hash(args);
        if let Some(hash) = hash.map(|hash| hash as usize)
            && (self.dense.len()..DENSE_SPREAD * self.next.capacity()).contains(&hash)
        {
            self.widen_dense(hash + hash / 4 + 16);
        }
        let chain = match hash {
            None => &mut self.unkeyed,
            Some(hash) if (hash as usize) < self.dense.len() => &mut self.dense[hash as usize],
            Some(hash) => {
                let entry = self.keyed.entry(spread(hash), |chain| chain.hash == hash, |chain| spread(chain.hash));
                entry.or_insert(Chain { hash, ..Chain::EMPTY }).into_mut()
            }
        };
        if at_front {
            chain.trimmed(&self.next, earlier);
        }
        chain.link(&mut self.next, at_front);
    }

    #[cold]
    fn widen_dense(&mut self, length: usize) {
        self.dense.resize(length, Chain::EMPTY);
        for chain in self.keyed.extract_if(|chain| (chain.hash as usize) < length) {
            self.dense[chain.hash as usize] = chain;
        }
    }

    /// The chain for a hash. It starts with a clause that is not erased, if it has any.
    #[inline(always)]
    pub fn keyed(&mut self, hash: u32, slots: &[Slot]) -> Chain {
        let chain = match self.dense.get_mut(hash as usize) {
            None => self.keyed.find_mut(spread(hash), |chain| chain.hash == hash),
            dense => dense,
        };
        chain.map_or(Chain::EMPTY, |chain| chain.trimmed(&self.next, slots))
    }

    #[inline(always)]
    pub fn unkeyed(&mut self, slots: &[Slot]) -> Chain {
        self.unkeyed.trimmed(&self.next, slots)
    }

    /// The next clause in the chain that the snapshot sees.
    #[inline(always)]
    pub fn after(&mut self, mut slot: SlotId, slots: &[Slot], snapshot: Snapshot) -> SlotId {
        let start = slot;
        for _ in 0..SHORT_RUN {
            slot = self.next[slot as usize];
            // Whatever follows a clause that was added later was added later too.
            if slot >= snapshot.clauses {
                return NONE;
            }
            if slots[slot as usize].erased_at > snapshot.generation {
                return slot;
            }
        }
        self.after_run(self.next[start as usize], slots, snapshot)
    }

    #[cold]
    fn after_run(&mut self, start: SlotId, slots: &[Slot], snapshot: Snapshot) -> SlotId {
        let (mut slot, mut run) = (start, Shortcut { last: start, generation: 0 });
        while slot < snapshot.clauses && slots[slot as usize].erased_at <= snapshot.generation {
            let known = self.shortcuts.get(&slot).filter(|shortcut| shortcut.generation <= snapshot.generation);
            let step = known.copied().unwrap_or(Shortcut { last: slot, generation: slots[slot as usize].erased_at });
            run = Shortcut { last: step.last, generation: run.generation.max(step.generation) };
            slot = self.next[step.last as usize];
        }
        self.shortcuts.insert(start, run);
        if slot < snapshot.clauses { slot } else { NONE }
    }
}
