//! Finds the Nth character of a long text without walking all that comes before it.

use rustc_hash::FxHashMap;
use std::sync::Arc;
use tllp_machine::extension;
use tllp_syntax::Atom;

/// The index keeps the byte offset of one character in this many.
const STRIDE: usize = 32;

#[derive(Clone)]
pub struct CharIndex {
    pub length: usize,
    /// Absent for ASCII and for short texts.
    offsets: Option<Arc<[usize]>>,
}

impl CharIndex {
    pub fn new(text: &str) -> CharIndex {
        let length = if text.is_ascii() { text.len() } else { text.chars().count() };
        let offsets = || text.char_indices().step_by(STRIDE).map(|(offset, _)| offset).collect();
        CharIndex { length, offsets: (length != text.len() && length > STRIDE).then(offsets) }
    }

    /// The byte offset of a character of the indexed text, or of its end.
    #[inline]
    pub fn offset(&self, text: &str, position: usize) -> usize {
        if self.length == text.len() {
            return position;
        }
        let (start, skipped) = match &self.offsets {
            Some(offsets) => (offsets.get(position / STRIDE).copied().unwrap_or(text.len()), position % STRIDE),
            None => (0, position),
        };
        text[start..].char_indices().nth(skipped).map_or(text.len(), |(offset, _)| start + offset)
    }
}

/// The indexes of the long atoms that were used lately.
#[derive(Default)]
pub struct CharIndexes(FxHashMap<Atom, CharIndex>);

extension!(CharIndexes);

impl CharIndexes {
    const SHORT_BYTES: usize = 64;
    const MOST_KEPT: usize = 1 << 12;

    #[inline]
    pub fn of(&mut self, atom: Atom) -> CharIndex {
        let text = atom.name();
        if text.len() <= CharIndexes::SHORT_BYTES {
            return CharIndex::new(text);
        }
        if self.0.len() == CharIndexes::MOST_KEPT {
            self.0.clear();
        }
        self.0.entry(atom).or_insert_with(|| CharIndex::new(text)).clone()
    }

    #[inline]
    pub fn length(&mut self, atom: Atom) -> usize {
        self.of(atom).length
    }
}
