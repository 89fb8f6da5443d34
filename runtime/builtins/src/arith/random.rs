//! Pseudo-random numbers, by the SplitMix64 method. They are not fit for secrets.

use dashu_int::UBig;
use dashu_int::ops::BitTest;
use std::hash::{BuildHasher, RandomState};
use tllp_machine::extension;

/// Unless it is given a seed, it takes one from the system at its first use.
#[derive(Default)]
pub struct Random {
    state: Option<u64>,
}

impl Random {
    pub fn seeded(seed: u64) -> Random {
        Random { state: Some(seed) }
    }

    pub fn has_started(&self) -> bool {
        self.state.is_some()
    }

    fn word(&mut self) -> u64 {
        let state = self.state.get_or_insert_with(|| RandomState::new().hash_one(0u8));
        *state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (*state ^ *state >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    }

    /// Strictly between 0 and 1.
    pub fn fraction(&mut self) -> f64 {
        ((self.word() >> 12) as f64 + 0.5) * f64::EPSILON
    }

    /// Uniform from 0 to just below a positive bound.
    pub fn below(&mut self, bound: u64) -> u64 {
        loop {
            let scaled = u128::from(self.word()) * u128::from(bound);
            // Rejecting these few draws leaves equally many for each result.
            if scaled as u64 >= bound || scaled as u64 >= bound.wrapping_neg() % bound {
                return (scaled >> u64::BITS) as u64;
            }
        }
    }

    pub fn below_big(&mut self, bound: &UBig) -> UBig {
        loop {
            let words: Vec<u64> = bound.as_words().iter().map(|_| self.word()).collect();
            let mut candidate = UBig::from_words(&words);
            candidate.clear_high_bits(bound.bit_len());
            if candidate < *bound {
                return candidate;
            }
        }
    }
}

extension!(Random);
