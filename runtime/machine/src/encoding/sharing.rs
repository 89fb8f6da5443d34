//! Finding the subterms that a term reaches more than once.

use crate::{Error, Result, Word};
use rustc_hash::{FxHashMap, FxHashSet};
use tllp_abi::WORD_BYTES;

const PAGE_BITS: usize = 1 << 11;

/// What a shared subterm takes in the set of them, and in a table of their copies.
pub(super) const WORDS_PER_SHARED: usize = 8;

/// A set of compound terms, as a sparse bitmap of their addresses. Terms cannot be marked in place: a list cell has
/// no header, and compiled terms are read-only.
#[derive(Default)]
pub(crate) struct Visited {
    page_numbers: FxHashMap<usize, usize>,
    pages: Vec<[u64; PAGE_BITS / 64]>,
    /// The page used last and its place in `pages`. No term lives in page 0.
    recent: (usize, usize),
}

impl Visited {
    /// Whether the term is new.
    #[inline]
    pub fn insert(&mut self, term: Word) -> bool {
        let cell = term.addr().0 / WORD_BYTES;
        if self.recent.0 != cell / PAGE_BITS {
            self.turn_to(cell / PAGE_BITS);
        }
        let (bits, bit) = (&mut self.pages[self.recent.1][cell % PAGE_BITS / 64], 1 << (cell % 64));
        let is_new = *bits & bit == 0;
        *bits |= bit;
        is_new
    }

    fn turn_to(&mut self, page: usize) {
        let place = self.page_numbers.entry(page).or_insert_with(|| {
            self.pages.push([0; _]);
            self.pages.len() - 1
        });
        self.recent = (page, *place);
    }
}

/// The compound terms that can be reached in more than one way. Every cycle has one. They may take `room` words.
pub fn shared_subterms(mut pending: Vec<Word>, room: usize) -> Result<FxHashSet<Word>> {
    let (mut visited, mut shared) = (Visited::default(), FxHashSet::default());
    while let Some(term) = pending.pop().map(Word::deref) {
        let Some((_, args)) = term.as_compound() else { continue };
        if visited.insert(term) {
            pending.extend(args.iter().rev().filter(|arg| arg.is_compound()));
        } else {
            shared.insert(term);
        }
        if pending.len() + WORDS_PER_SHARED * shared.len() > room {
            return Err(Error::memory());
        }
    }
    Ok(shared)
}
