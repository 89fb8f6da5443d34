//! How a state differs from the first one.
//!
//! Most often a fact of the first state is gone, or another is there once. For the facts with low numbers that is one bit,
//! so a successor costs what its step changed. All other changes follow the bits as a sorted run.

use super::changes::{self, Change, FactId, sort_by};
use crate::pool::append;

const MOST_WORDS: usize = 7;
/// The lowest bits say how many words of bits there are.
const COUNT_BITS: u32 = 3;
const FACTS_WITH_BITS: FactId = MOST_WORDS as u32 * u64::BITS - COUNT_BITS;

/// With a word to spare, so that a masked index needs no check.
type Bits = [u64; MOST_WORDS + 1];

#[derive(Default)]
pub struct Difference {
    /// The facts with lower numbers are the first state's.
    pub first_facts: FactId,
    /// Those that have a bit, and then from `run_start` on the others.
    pub changes: Vec<Change>,
    run_start: usize,
    bits: Bits,
    words: usize,
    /// The run as it is written, and a bit for each fact in it.
    run: Vec<u64>,
    in_run: Bits,
    /// By fact. They are filled in only once a step has touched the run, and are otherwise 0.
    counts: Vec<i32>,
    has_counts: bool,
    run_step: Vec<Change>,
}

/// The bits of a successor that has the same run.
pub struct Draft {
    bits: Bits,
    words: usize,
}

/// The word and the mask of a fact that has a bit.
#[inline(always)]
fn bit_of(fact: FactId) -> (usize, u64) {
    (((fact + COUNT_BITS) / u64::BITS) as usize & MOST_WORDS, 1 << ((fact + COUNT_BITS) % u64::BITS))
}

/// No more than this many words have bits.
#[inline(always)]
fn write_bits(bits: &Bits, mut words: usize, out: &mut Vec<u64>) {
    while words > 1 && bits[(words - 1) & MOST_WORDS] == 0 {
        words -= 1;
    }
    out.push(bits[0] | words as u64);
    for at in 1..words {
        out.push(bits[at & MOST_WORDS]);
    }
}

impl Difference {
    /// That of the first state itself.
    pub const NONE: [u64; 1] = [1];

    /// What the fact's bit stands for.
    #[inline(always)]
    fn unit(&self, fact: FactId) -> i32 {
        if fact < self.first_facts { -1 } else { 1 }
    }

    #[inline(always)]
    pub fn read(&mut self, words: &[u64]) {
        if std::mem::take(&mut self.has_counts) {
            self.changes.iter().for_each(|(fact, _)| self.counts[*fact as usize] = 0);
        }
        self.changes.clear();
        self.run.clear();
        (self.bits, self.in_run, self.words) = (Bits::default(), Bits::default(), words[0] as usize & MOST_WORDS);
        for (at, word) in words[..self.words].iter().enumerate() {
            let mut word = if at == 0 { word >> COUNT_BITS << COUNT_BITS } else { *word };
            self.bits[at & MOST_WORDS] = word;
            while word != 0 {
                let fact = at as u32 * u64::BITS + word.trailing_zeros() - COUNT_BITS;
                self.changes.push((fact, self.unit(fact)));
                word &= word - 1;
            }
        }
        self.run_start = self.changes.len();
        if words.len() > self.words {
            self.read_run(&words[self.words..]);
        }
    }

    #[inline(never)]
    fn read_run(&mut self, run: &[u64]) {
        self.run.extend_from_slice(run);
        changes::read(run, &mut self.changes);
        for &(fact, _) in self.changes[self.run_start..].iter().take_while(|change| change.0 < FACTS_WITH_BITS) {
            let (at, bit) = bit_of(fact);
            self.in_run[at] |= bit;
        }
    }

    /// Whether the fact's bit is set.
    #[inline(always)]
    pub fn has_bit(&self, fact: FactId) -> bool {
        let (at, bit) = bit_of(fact);
        fact < FACTS_WITH_BITS && self.bits[at] & bit != 0
    }

    #[inline(always)]
    pub fn draft(&self) -> Draft {
        Draft { bits: self.bits, words: self.words }
    }

    /// Adds or removes one copy. False if that takes more than a bit.
    #[inline(always)]
    pub fn flip(&self, draft: &mut Draft, fact: FactId, is_added: bool) -> bool {
        let (at, bit) = bit_of(fact);
        let is_present = (fact < self.first_facts) == (draft.bits[at] & bit == 0);
        draft.bits[at] ^= bit;
        draft.words = draft.words.max(at + 1);
        fact < FACTS_WITH_BITS && is_present != is_added && self.in_run[at] & bit == 0
    }

    #[inline(always)]
    pub fn write(&self, draft: &Draft, out: &mut Vec<u64>) {
        write_bits(&draft.bits, draft.words, out);
        append(out, &self.run);
    }

    #[inline(always)]
    fn count(&mut self, fact: FactId) -> &mut i32 {
        if self.counts.len() <= fact as usize {
            self.counts.resize(fact as usize + 1, 0);
        }
        &mut self.counts[fact as usize]
    }

    /// Appends the difference that the state has after any changes.
    pub fn write_after(&mut self, step: &[Change], out: &mut Vec<u64>) {
        if !std::mem::replace(&mut self.has_counts, true) {
            for at in 0..self.changes.len() {
                *self.count(self.changes[at].0) = self.changes[at].1;
            }
        }
        let mut bits = self.bits;
        for &(fact, count) in step {
            let (unit, old) = (self.unit(fact), *self.count(fact));
            let (mut in_run, new) = (count, old + count);
            self.counts[fact as usize] = new;
            if fact < FACTS_WITH_BITS && (old == unit) != (new == unit) {
                let (at, bit) = bit_of(fact);
                bits[at] ^= bit;
                in_run = if new == unit { -old } else { new };
            }
            if in_run != 0 {
                self.run_step.push((fact, in_run));
            }
        }
        for &(fact, count) in step {
            self.counts[fact as usize] -= count;
        }
        write_bits(&bits, MOST_WORDS, out);
        sort_by(&mut self.run_step, |a, b| a.cmp(&b));
        changes::write_sum(out, &self.changes[self.run_start..], &self.run_step);
        self.run_step.clear();
    }
}
