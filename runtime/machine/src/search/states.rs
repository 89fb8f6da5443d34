//! The set of states, numbered in the order in which they were found.
//!
//! A large set misses the cache twice for each look-up, so look-ups are made in batches that announce what they will read.

use crate::memory::{Addr, WORD_BYTES};
use crate::pool::{Hash, Slots, append, are_at, prefer_large_pages};

/// Where a state's record starts. That is a word with its number and its length, and then its difference.
pub type Place = u32;

#[derive(Default)]
pub struct States {
    pub index: Slots,
    records: Vec<u64>,
    pub count: usize,
}

impl States {
    /// With the room that this many more states would need in the index.
    #[inline(always)]
    pub fn bytes_with(&self, states: usize) -> usize {
        self.index.bytes_with(states) + self.records.len() * WORD_BYTES
    }

    /// Whether places are about to run out.
    pub fn is_full(&self) -> bool {
        self.records.len() > Place::MAX as usize / 2
    }

    /// The number of the state at this place, its difference, and the place of the next.
    #[inline(always)]
    pub fn at(&self, place: Place) -> (usize, &[u64], Place) {
        let head = self.records[place as usize];
        let next = place + 1 + head as u32;
        ((head >> u32::BITS) as usize, &self.records[place as usize + 1..next as usize], next)
    }

    #[inline(always)]
    pub fn announce_record(&self, hash: Hash) {
        (Addr::of(&self.records) + self.index.guess(hash)).prefetch();
    }

    /// The place of the state, and whether it is new.
    #[inline(always)]
    pub fn insert(&mut self, hash: Hash, difference: &[u64]) -> (Place, bool) {
        let is_same = |place: Place| {
            let record = Addr::of(&self.records) + place as usize;
            record.read() as u32 as usize == difference.len() && are_at(difference, record + 1)
        };
        if let Some(place) = self.index.find(hash, is_same) {
            return (place, false);
        }
        let (place, capacity) = (self.records.len() as Place, self.records.capacity());
        self.records.push((self.count as u64) << u32::BITS | difference.len() as u64);
        append(&mut self.records, difference);
        if self.records.capacity() > capacity {
            prefer_large_pages(&self.records);
        }
        self.index.insert(hash, place);
        self.count += 1;
        (place, true)
    }
}
