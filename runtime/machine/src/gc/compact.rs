//! Slides the live cells down. Their order is kept, since it tells the age of variables and resources.

use super::mark::{Bits, Marks, filter_trail, fixed_roots};
use crate::memory::Addr;
use crate::{Machine, Word};
use tllp_abi::{choice, global};

struct Forwarding<'m> {
    live: &'m Bits,
    /// How many live cells come before each block of bits.
    before: Vec<usize>,
    /// Cells below this stay where they are.
    first_gap: Addr,
    /// That of the slots, which lie below the heap, if there are any.
    below: Option<&'m Forwarding<'m>>,
}

impl<'m> Forwarding<'m> {
    fn new(live: &'m Bits, below: Option<&'m Forwarding<'m>>) -> Forwarding<'m> {
        let counts = live.blocks.iter().map(|block| block.count_ones() as usize);
        let before = counts.scan(0, |total, count| Some(std::mem::replace(total, *total + count))).collect();
        let first_gap = live.base + 64 * live.blocks.iter().take_while(|block| **block == u64::MAX).count();
        Forwarding { live, before, first_gap, below }
    }

    /// What becomes of a number of words from the area's start.
    #[inline(never)]
    fn count(&self, words: usize) -> usize {
        self.at(words).words_above(self.live.base)
    }

    #[inline(never)]
    fn slot(&self, variable: Word) -> Word {
        self.live.index(variable.addr()).map_or(variable, |index| Word::reference(self.live.base + self.count(index)))
    }

    /// Where the first live cell from this index on goes.
    #[inline(always)]
    fn at(&self, index: usize) -> Addr {
        let earlier = self.live.blocks[index / 64] & ((1 << (index % 64)) - 1);
        self.live.base + (self.before[index / 64] + earlier.count_ones() as usize)
    }

    #[inline(always)]
    fn word(&self, word: Word) -> Word {
        match self.below {
            Some(slots) if word.is_var() && word.addr() < self.live.base => slots.slot(word),
            _ => self.heap_word(word),
        }
    }

    #[inline(always)]
    fn heap_word(&self, word: Word) -> Word {
        if !word.is_pointer() || word.addr() < self.first_gap {
            return word;
        }
        self.live.index(word.addr()).map_or(word, |index| Word::pointer(word.tag(), self.at(index)))
    }
}

pub fn compact(m: &mut Machine, registers: usize, marks: &Marks) {
    let (live, slots) = (&marks.heap, Forwarding::new(&marks.slots, None));
    let forwarding = Forwarding::new(live, Some(&slots).filter(|_| marks.slots.size > 0));
    let slot_words = m.global(global::SLOT_WORDS);
    let recount = |words: Word| Word::int(slots.count(words.int_value() as usize) as i64);
    let update = |cell: Addr| cell.set(forwarding.word(cell.get()));

    fixed_roots(m, registers).for_each(update);
    marks.stack.for_each(update);
    filter_trail(m, &marks.choice_points, |_, cell, old| match live.index(cell) {
        Some(index) => live.get(index).then(|| (forwarding.at(index), forwarding.word(old))),
        None if cell == slot_words => Some((cell, recount(old))),
        None => {
            let is_live = marks.slots.index(cell).is_none_or(|index| marks.slots.get(index));
            is_live.then(|| (slots.slot(Word::reference(cell)).addr(), forwarding.word(old)))
        }
    });
    slot_words.set(recount(slot_words.get()));
    m.slots.frozen = slots.count(m.slots.frozen);
    for top in marks.choice_points.iter().map(|b| *b - choice::HEAP) {
        top.set(Word::raw(forwarding.at(top.get().as_raw().words_above(live.base))));
    }

    m.h = if forwarding.below.is_some() {
        let forward = |word| forwarding.word(word);
        slide(&marks.slots, forward);
        slide(live, forward)
    } else {
        slide(live, |word| forwarding.heap_word(word))
    };
    m.discard_choices(m.b);
}

/// Gives the area's new top.
#[inline(never)]
fn slide(live: &Bits, forward: impl Fn(Word) -> Word) -> Addr {
    let (mut to, mut raw_words) = (live.base, 0);
    live.for_each(|from| {
        let word = from.get();
        if raw_words > 0 {
            raw_words -= 1;
            to.set(word);
        } else {
            if word.is_box_header() {
                raw_words = word.header_size();
            }
            to.set(forward(word));
        }
        to += 1;
    });
    to
}
