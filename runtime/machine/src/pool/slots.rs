//! A hash index of numbers that stand for things kept elsewhere.
//!
//! Unlike a general hash table, it grows without a look at those things, and can announce where a look-up will read.

use crate::memory::{Addr, WORD_BYTES};
use tllp_abi::resource::MIXER;

const FIRST_SLOTS: usize = 1 << 3;
/// From this many words on, an array asks for large pages.
const LARGE: usize = 1 << 18;

/// The upper half of a word, and never 0.
#[derive(Clone, Copy)]
pub struct Hash(u64);

impl Hash {
    #[inline(always)]
    pub fn of(words: &[u64]) -> Hash {
        let (mut hash, mut at) = (MIXER >> 1, 0);
        while at < words.len() {
            let product = u128::from(hash ^ words[at]) * u128::from(MIXER);
            (hash, at) = (product as u64 ^ (product >> u64::BITS) as u64, at + 1);
        }
        Hash((hash.wrapping_mul(MIXER) >> u32::BITS | 1) << u32::BITS)
    }
}

/// Whether the words from this address on are these.
#[inline(always)]
pub fn are_at(words: &[u64], start: Addr) -> bool {
    let mut at = 0;
    while at < words.len() && (start + at).read() == words[at] {
        at += 1;
    }
    at == words.len()
}

/// For a few words, which a call of `memcpy` would take longer over.
#[inline(always)]
pub fn append(to: &mut Vec<u64>, words: &[u64]) {
    for word in words {
        to.push(*word);
    }
}

pub fn prefer_large_pages(words: &Vec<u64>) {
    if words.capacity() >= LARGE {
        Addr::of(words).prefer_large_pages_until(Addr::of(words) + words.capacity());
    }
}

/// Each slot is 0, or a hash with a number in its lower half. The top bits of the hash say where it belongs.
#[derive(Default)]
pub struct Slots {
    slots: Vec<u64>,
    shift: u32,
    /// How many more it takes before it grows.
    room: usize,
}

impl Slots {
    /// With the larger table that this many more numbers would need.
    #[inline(always)]
    pub fn bytes_with(&self, more: usize) -> usize {
        self.slots.len() * if more > self.room { 3 * WORD_BYTES } else { WORD_BYTES }
    }

    pub fn clear(&mut self) {
        self.slots.fill(0);
        self.room = self.slots.len() / 2;
    }

    #[inline(always)]
    pub fn announce(&self, hash: Hash) {
        (Addr::of(&self.slots) + (hash.0 >> self.shift) as usize).prefetch();
    }

    /// The number that a look-up will most likely meet, or any other. It takes no branch that could be mispredicted.
    #[inline(always)]
    pub fn guess(&self, hash: Hash) -> usize {
        self.slots.get((hash.0 >> self.shift) as usize).map_or(0, |slot| *slot as u32 as usize)
    }

    /// The first slot on the hash's way that is empty, or has a number that is wanted. There must be slots.
    #[inline(always)]
    fn walk(&self, hash: Hash, mut is_wanted: impl FnMut(u32) -> bool) -> (usize, u64) {
        let mut at = (hash.0 >> self.shift) as usize;
        loop {
            let slot = (Addr::of(&self.slots) + at).read();
            if slot == 0 || (slot ^ hash.0) >> u32::BITS == 0 && is_wanted(slot as u32) {
                return (at, slot);
            }
            at = (at + 1) & (self.slots.len() - 1);
        }
    }

    #[inline(always)]
    pub fn find(&self, hash: Hash, is_wanted: impl FnMut(u32) -> bool) -> Option<u32> {
        let slot = if self.slots.is_empty() { 0 } else { self.walk(hash, is_wanted).1 };
        (slot != 0).then_some(slot as u32)
    }

    #[inline(always)]
    pub fn insert(&mut self, hash: Hash, number: u32) {
        if self.room == 0 {
            self.grow();
        }
        self.room -= 1;
        let at = self.walk(hash, |_| false).0;
        self.slots[at] = hash.0 | u64::from(number);
    }

    pub fn replace(&mut self, hash: Hash, old: u32, new: u32) {
        let at = self.walk(hash, |number| number == old).0;
        self.slots[at] = hash.0 | u64::from(new);
    }

    #[cold]
    fn grow(&mut self) {
        let length = FIRST_SLOTS.max(2 * self.slots.len());
        let old = std::mem::replace(&mut self.slots, vec![0; length]);
        prefer_large_pages(&self.slots);
        (self.shift, self.room) = (u64::BITS - length.ilog2(), (length - old.len()) / 2);
        for slot in old {
            if slot != 0 {
                let at = self.walk(Hash(slot), |_| false).0;
                self.slots[at] = slot;
            }
        }
    }
}
