//! Copies a small term from heap to heap, with no record between.

use crate::{Machine, Word};
use tllp_abi::tag;

/// A larger term may be cyclic or share subterms, which a record keeps.
const MOST_WORDS: usize = 1024;

impl Machine {
    /// As [`Machine::copy_term`], or nothing if the term is too large.
    pub(super) fn copy_small_term(&mut self, term: Word) -> Option<Word> {
        let (start, is_apart) = (self.h, self.keeps_variables_apart());
        let renamed = &mut self.scratch.renamed;
        let (mut next, mut top) = (start, start + 1);
        start.set(term);
        // The cells from `next` to `top` still lead to the original.
        while next < top {
            let (cell, word) = (next, next.get().deref());
            let source = word.addr();
            let size = match word.tag() {
                tag::LIST => 2,
                tag::STRUCT => 1 + source.get().header_size(),
                tag::REF if source < start => {
                    let home = if is_apart { top } else { cell };
                    renamed.push(source);
                    source.set(Word::reference(home));
                    cell.set(Word::reference(home));
                    home.set(Word::reference(home));
                    (next, top) = (next + 1, top + usize::from(is_apart));
                    continue;
                }
                _ => {
                    cell.set(word);
                    next += 1;
                    continue;
                }
            };
            if top.words_above(start) + size > MOST_WORDS {
                break;
            }
            cell.set(Word::pointer(word.tag(), top));
            (0..size).for_each(|index| (top + index).set((source + index).get()));
            (next, top) = (next + 1, top + size);
        }
        let is_ground = renamed.is_empty();
        renamed.drain(..).for_each(|variable| variable.set(Word::reference(variable)));
        if next < top {
            None
        } else if is_ground {
            Some(term.deref())
        } else {
            self.h = top;
            Some(start.get())
        }
    }
}
