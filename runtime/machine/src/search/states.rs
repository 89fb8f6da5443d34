//! The set of states, numbered in the order in which they were found.
//!
//! A large set misses the cache twice for each look-up, so look-ups are made in batches that announce what they will read.

use crate::memory::{Addr, WORD_BYTES};

const FIRST_SLOTS: usize = 1 << 6;
/// Past this many bytes, an array asks for large pages.
const LARGE: usize = 1 << 22;

/// Where a state's record starts. That is a word with its number and its length, and then its difference.
pub type Place = u32;

pub const FIRST_PLACE: Place = 1;

pub struct States {
    /// Each has the upper half of a hash and a place, or is 0. The top bits of the hash say where it belongs.
    slots: Vec<u64>,
    shift: u32,
    records: Vec<u64>,
    pub count: usize,
}

fn prefer_large_pages(words: &Vec<u64>) {
    if words.capacity() * WORD_BYTES >= LARGE {
        Addr::of(words).prefer_large_pages_until(Addr::of(words) + words.capacity());
    }
}

impl States {
    pub fn new() -> States {
        let shift = u64::BITS - FIRST_SLOTS.ilog2();
        States { slots: vec![0; FIRST_SLOTS], shift, records: vec![0; FIRST_PLACE as usize], count: 0 }
    }

    /// With the larger table that this many more states would need.
    #[inline(always)]
    pub fn bytes_with(&self, states: usize) -> usize {
        let tables = if self.is_too_small_for(states) { 3 } else { 1 };
        (tables * self.slots.len() + self.records.len()) * WORD_BYTES
    }

    /// Whether places and numbers are about to run out.
    pub fn is_full(&self) -> bool {
        self.records.len() > Place::MAX as usize / 2
    }

    #[inline(always)]
    fn is_too_small_for(&self, states: usize) -> bool {
        self.count + states > self.slots.len() / 8 * 5
    }

    /// The number of the state at this place, its difference, and the place of the next.
    #[inline(always)]
    pub fn at(&self, place: Place) -> (usize, &[u64], Place) {
        let head = self.records[place as usize];
        let next = place + 1 + head as u32;
        ((head >> u32::BITS) as usize, &self.records[place as usize + 1..next as usize], next)
    }

    #[inline(always)]
    pub fn announce_slot(&self, hash: u64) {
        (Addr::of(&self.slots) + (hash >> self.shift) as usize).prefetch();
    }

    /// The first slot from this one on that is empty or has the hash.
    #[inline(always)]
    fn candidate(&self, mut slot: usize, hash: u64) -> (usize, Place) {
        loop {
            slot &= self.slots.len() - 1;
            let found = self.slots[slot];
            if found == 0 || (found ^ hash) >> u32::BITS == 0 {
                return (slot, found as Place);
            }
            slot += 1;
        }
    }

    #[inline(always)]
    pub fn announce_record(&self, hash: u64) {
        let record = Addr::of(&self.records) + self.candidate((hash >> self.shift) as usize, hash).1 as usize;
        record.prefetch();
        (record + 3).prefetch();
    }

    /// The place of the state, and whether it is new.
    #[inline(always)]
    pub fn insert(&mut self, hash: u64, difference: &[u64]) -> (Place, bool) {
        let mut from = (hash >> self.shift) as usize;
        loop {
            let (slot, place) = self.candidate(from, hash);
            if place == 0 {
                return (self.add(slot, hash, difference), true);
            }
            let known = self.at(place).1;
            if known.len() == difference.len() && known.iter().zip(difference).all(|(a, b)| a == b) {
                return (place, false);
            }
            from = slot + 1;
        }
    }

    fn add(&mut self, slot: usize, hash: u64, difference: &[u64]) -> Place {
        let (place, capacity) = (self.records.len() as Place, self.records.capacity());
        self.records.push((self.count as u64) << u32::BITS | difference.len() as u64);
        self.records.extend_from_slice(difference);
        if self.records.capacity() > capacity {
            prefer_large_pages(&self.records);
        }
        self.slots[slot] = hash >> u32::BITS << u32::BITS | u64::from(place);
        self.count += 1;
        if self.is_too_small_for(0) {
            self.grow();
        }
        place
    }

    #[cold]
    fn grow(&mut self) {
        let mut slots = vec![0; 2 * self.slots.len()];
        prefer_large_pages(&slots);
        self.shift -= 1;
        for &entry in self.slots.iter().filter(|entry| **entry != 0) {
            let mut slot = (entry >> self.shift) as usize;
            while slots[slot] != 0 {
                slot = (slot + 1) & (slots.len() - 1);
            }
            slots[slot] = entry;
        }
        self.slots = slots;
    }
}
