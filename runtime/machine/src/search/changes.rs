//! Lists of the facts that there are more or fewer of, and those as short runs of bytes.

use std::cmp::Ordering;

pub type FactId = u32;

/// A fact, and how many more copies of it there are.
pub type Change = (FactId, i32);

/// A longer run is not sorted by insertion.
const SHORT_RUN: usize = 40;

/// A change is a number, whose lowest bits are these and whose others are its distance from the fact before.
const FEWER: u64 = 1;
/// The number of copies follows, as it is not one.
const SEVERAL: u64 = 2;

/// All long sorts go through this one, since each of its kind takes much code.
#[inline(never)]
pub fn sort_numbers(numbers: &mut [u32], compare: &mut dyn FnMut(u32, u32) -> Ordering) {
    numbers.sort_unstable_by(|a, b| compare(*a, *b));
}

#[inline(always)]
pub fn sort_by(changes: &mut [Change], mut compare: impl FnMut(FactId, FactId) -> Ordering) {
    if changes.len() > SHORT_RUN {
        let (old, mut order) = (changes.to_vec(), Vec::from_iter(0..changes.len() as u32));
        sort_numbers(&mut order, &mut |a, b| compare(old[a as usize].0, old[b as usize].0));
        return changes.iter_mut().zip(order).for_each(|(change, from)| *change = old[from as usize]);
    }
    for next in 1..changes.len() {
        let (change, mut place) = (changes[next], next);
        while place > 0 && compare(change.0, changes[place - 1].0).is_lt() {
            changes[place] = changes[place - 1];
            place -= 1;
        }
        changes[place] = change;
    }
}

/// Writes numbers, seven bits to a byte and eight bytes to a word. None starts with a byte of 0.
struct Writer<'a> {
    words: &'a mut Vec<u64>,
    word: u64,
    shift: u32,
    next_fact: FactId,
}

impl Writer<'_> {
    #[inline(always)]
    fn byte(&mut self, byte: u64) {
        self.word |= byte << self.shift;
        self.shift += u8::BITS;
        if self.shift == u64::BITS {
            self.words.push(self.word);
            (self.word, self.shift) = (0, 0);
        }
    }

    #[inline(always)]
    fn number(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.byte(number & 0x7f | 0x80);
            number >>= 7;
        }
        self.byte(number);
    }

    #[inline(always)]
    fn change(&mut self, (fact, count): Change) {
        let number = u64::from(fact + 1 - self.next_fact) << 2 | if count < 0 { FEWER } else { 0 };
        self.next_fact = fact + 1;
        if count.unsigned_abs() == 1 {
            self.number(number);
        } else {
            self.number(number | SEVERAL);
            self.number(count.unsigned_abs().into());
        }
    }
}

/// Takes the first changes away while they are of this fact.
#[inline(always)]
fn take_count(changes: &mut &[Change], fact: FactId) -> i32 {
    let mut count = 0;
    while let [first, rest @ ..] = *changes
        && first.0 == fact
    {
        (count, *changes) = (count + first.1, rest);
    }
    count
}

/// Appends the sum of two lists. Both are sorted by number, and only `step` may have a fact twice.
pub fn write_sum(words: &mut Vec<u64>, mut state: &[Change], mut step: &[Change]) {
    let mut writer = Writer { words, word: 0, shift: 0, next_fact: 0 };
    loop {
        let fact = step.first().map_or(FactId::MAX, |change| change.0);
        while let [first, rest @ ..] = state
            && first.0 < fact
        {
            writer.change(*first);
            state = rest;
        }
        if step.is_empty() {
            break;
        }
        let count = take_count(&mut state, fact) + take_count(&mut step, fact);
        if count != 0 {
            writer.change((fact, count));
        }
    }
    if writer.shift > 0 {
        writer.words.push(writer.word);
    }
}

/// Appends what [`write_sum`] has written.
pub fn read(words: &[u64], changes: &mut Vec<Change>) {
    let (mut position, mut next_fact) = (0, 0);
    while let head @ 1.. = read_number(words, &mut position) {
        let count = if head & SEVERAL == 0 { 1 } else { read_number(words, &mut position) as i32 };
        next_fact += (head >> 2) as FactId;
        changes.push((next_fact - 1, if head & FEWER == 0 { count } else { -count }));
    }
}

/// 0 at the end.
#[inline(always)]
fn read_number(words: &[u64], position: &mut usize) -> u64 {
    let (mut number, mut shift) = (0, 0);
    loop {
        let byte = words.get(*position / 8).map_or(0, |word| word >> (*position % 8 * 8));
        (number, shift, *position) = (number | (byte & 0x7f) << shift, shift + 7, *position + 1);
        if byte & 0x80 == 0 {
            return number;
        }
    }
}
