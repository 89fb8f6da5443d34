//! Finds the Nth character of a long text without walking all that comes before it.

use crate::text::Text;
use rustc_hash::FxHashMap;
use std::sync::Arc;
use tllp_abi::string::{self, Lengths};
use tllp_machine::{Machine, extension};
use tllp_syntax::Atom;

/// What a string holds in its box.
#[derive(Clone)]
struct CharIndex {
    lengths: Lengths,
    offsets: Option<Arc<[u64]>>,
}

impl CharIndex {
    #[inline]
    fn new(text: &str) -> CharIndex {
        let lengths = Lengths::of(text);
        CharIndex { lengths, offsets: (lengths.index_words() > 0).then(|| string::index(text, lengths).collect()) }
    }
}

/// The indexes of the long atoms that were used lately.
#[derive(Default)]
pub struct CharIndexes(FxHashMap<Atom, CharIndex>);

extension!(CharIndexes, |indexes, _| indexes.0.clear());

impl CharIndexes {
    const SHORT_BYTES: usize = 64;
    const MOST_KEPT: usize = 1 << 12;

    fn of(&mut self, atom: Atom) -> CharIndex {
        if self.0.len() == CharIndexes::MOST_KEPT {
            self.0.clear();
        }
        self.0.entry(atom).or_insert_with(|| CharIndex::new(atom.name())).clone()
    }
}

/// A text whose characters can be found by their positions.
pub struct Indexed {
    pub text: Text,
    index: CharIndex,
}

impl Indexed {
    #[inline]
    pub fn new(m: &mut Machine, text: Text) -> Indexed {
        let index = match text {
            Text::String(string) => CharIndex { lengths: string.lengths(), offsets: None },
            Text::Atom(atom) if text.len() > CharIndexes::SHORT_BYTES => m.extension_mut::<CharIndexes>().of(atom),
            _ => CharIndex::new(&text),
        };
        Indexed { text, index }
    }

    /// In characters.
    #[inline]
    pub fn length(&self) -> usize {
        self.index.lengths.chars
    }

    /// The byte offset of a character, or of the end.
    #[inline]
    pub fn offset(&self, position: usize) -> usize {
        let CharIndex { lengths, offsets } = &self.index;
        match self.text {
            _ if lengths.chars == lengths.bytes => position,
            Text::String(string) => string.offset(position),
            _ => string::offset(&self.text, *lengths, offsets.as_deref().unwrap_or_default(), position),
        }
    }

    #[inline]
    pub fn char_at(&self, position: usize) -> Option<char> {
        self.text[self.offset(position.min(self.length()))..].chars().next()
    }
}
