//! Slides the live cells down. Their order is kept, since it tells the age of variables and resources.

use super::mark::{Bits, Marks, filter_trail, fixed_roots};
use crate::memory::Addr;
use crate::{Machine, Word};
use tllp_abi::choice;

struct Forwarding<'m> {
    live: &'m Bits,
    /// How many live cells come before each block of bits.
    before: Vec<usize>,
    /// Cells below this stay where they are.
    first_gap: Addr,
}

impl Forwarding<'_> {
    /// Where the first live cell from this index on goes.
    #[inline(always)]
    fn at(&self, index: usize) -> Addr {
        let earlier = self.live.blocks[index / 64] & ((1 << (index % 64)) - 1);
        self.live.base + (self.before[index / 64] + earlier.count_ones() as usize)
    }

    #[inline(always)]
    fn word(&self, word: Word) -> Word {
        if !word.is_pointer() || word.addr() < self.first_gap {
            return word;
        }
        self.live.index(word.addr()).map_or(word, |index| Word::pointer(word.tag(), self.at(index)))
    }
}

pub fn compact(m: &mut Machine, registers: usize, marks: &Marks) {
    let live = &marks.heap;
    let counts = live.blocks.iter().map(|block| block.count_ones() as usize);
    let before = counts.scan(0, |total, count| Some(std::mem::replace(total, *total + count))).collect();
    let first_gap = live.base + 64 * live.blocks.iter().take_while(|block| **block == u64::MAX).count();
    let forwarding = Forwarding { live, before, first_gap };
    let update = |cell: Addr| cell.set(forwarding.word(cell.get()));

    fixed_roots(m, registers).for_each(update);
    marks.stack.for_each(update);
    filter_trail(m, &marks.choice_points, |_, cell, old| match live.index(cell) {
        Some(index) => live.get(index).then(|| (forwarding.at(index), forwarding.word(old))),
        None => Some((cell, forwarding.word(old))),
    });
    for top in marks.choice_points.iter().map(|b| *b - choice::HEAP) {
        top.set(Word::raw(forwarding.at(top.get().as_raw().words_above(live.base))));
    }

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
            to.set(forwarding.word(word));
        }
        to += 1;
    });
    m.h = to;
    m.discard_choices(m.b);
}
