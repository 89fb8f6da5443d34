//! Which of a machine's atoms are still in use.

use crate::Word;
use tllp_abi::{NAME_SHIFT, TAG_BITS, tag};
use tllp_syntax::Atom;

/// The atoms that a program makes are freed by a collection that does not find them, and their numbers are used again.
///
/// A built-in may hold any atom and its text until it returns. State that lasts longer does one of these:
///
/// - It keeps a term, in a [`Global`](crate::Global) or a [`Record`](crate::Record).
/// - It pins the atom, which suits names that are never forgotten. `Atom::new`, `atom!`, `Atom::pin`, `convert::from_heap`, and
///   declaring a predicate or an operator all do. So a `Term` or a predicate's key is safe to keep.
/// - It shows the atom to each collection, with the function that its [`extension!`](crate::extension) names.
///
/// Text is kept as a copy, and a cache with atoms for keys is emptied by that function. `TLLP_GC_STRESS=1` finds what is forgotten.
pub struct AtomMarks {
    /// A bit for each number.
    pub(crate) unreached: Vec<u64>,
    /// How many words have been looked at.
    pub(crate) work: usize,
}

impl AtomMarks {
    #[inline(always)]
    fn number(&mut self, number: u64) {
        if let Some(block) = self.unreached.get_mut((number / 64) as usize) {
            *block &= !(1 << (number % 64));
        }
    }

    pub fn atom(&mut self, atom: Atom) {
        self.work += 1;
        self.number(atom.index().into());
    }

    /// Any bits will do: those that look like an atom or a functor keep one.
    #[inline(always)]
    pub(crate) fn word(&mut self, word: Word) {
        match word.tag() {
            tag::ATOM => self.number(word.0 >> TAG_BITS),
            tag::HEADER => self.number(word.0 >> NAME_SHIFT),
            _ => {}
        }
    }

    #[inline(never)]
    pub(crate) fn words(&mut self, words: &[u64]) {
        self.work += 1 + words.len();
        for word in words {
            self.word(Word::from_bits(*word));
        }
    }
}
