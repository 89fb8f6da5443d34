//! Finds the Nth character of a long text without walking all that comes before it.

use rustc_hash::FxHashMap;
use tllp_abi::string::{self, Lengths};
use tllp_machine::{Machine, Str, Word, extension};
use tllp_syntax::Atom;

/// What a string holds in its box.
struct CharIndex {
    lengths: Lengths,
    offsets: Box<[u64]>,
}

/// The indexes of the long atoms that were used lately.
#[derive(Default)]
pub struct CharIndexes {
    all: FxHashMap<Atom, CharIndex>,
    /// A loop over one text asks for this again and again.
    latest: Option<(Atom, Lengths)>,
}

extension!(CharIndexes, |indexes, _| *indexes = CharIndexes::default());

impl CharIndexes {
    const SHORT_BYTES: usize = 64;
    const MOST_KEPT: usize = 1 << 12;

    fn of(&mut self, atom: Atom) -> &CharIndex {
        if self.all.len() == CharIndexes::MOST_KEPT {
            self.all.clear();
        }
        self.all.entry(atom).or_insert_with(|| {
            let lengths = Lengths::of(atom.name());
            CharIndex { lengths, offsets: string::index(atom.name(), lengths).collect() }
        })
    }

    #[inline(never)]
    fn lengths(&mut self, atom: Atom) -> Lengths {
        let lengths = match self.latest {
            Some((latest, lengths)) if latest == atom => return lengths,
            _ if atom.name().len() <= CharIndexes::SHORT_BYTES => Lengths::of(atom.name()),
            _ => self.of(atom).lengths,
        };
        self.latest = Some((atom, lengths));
        lengths
    }
}

#[derive(Clone, Copy)]
enum Holder {
    Atom(Atom, &'static str),
    String(Str),
}

/// An atom or a string whose characters can be found by their positions. It dereferences to the text.
#[derive(Clone, Copy)]
pub struct Indexed {
    holder: Holder,
    lengths: Lengths,
}

impl Indexed {
    #[inline(always)]
    pub fn of(m: &mut Machine, term: Word) -> Option<Indexed> {
        let Some(atom) = term.as_atom() else {
            return term
                .as_string()
                .map(|string| Indexed { holder: Holder::String(string), lengths: string.lengths() });
        };
        let text = atom.name();
        let lengths = match atom.is_short_ascii() {
            true => Lengths { bytes: text.len(), chars: text.len() },
            false => m.extension_mut::<CharIndexes>().lengths(atom),
        };
        Some(Indexed { holder: Holder::Atom(atom, text), lengths })
    }

    /// In characters.
    #[inline(always)]
    pub fn length(&self) -> usize {
        self.lengths.chars
    }

    #[inline(always)]
    pub fn is_ascii(&self) -> bool {
        self.lengths.chars == self.lengths.bytes
    }

    /// The byte offset of a character, or of the end.
    #[inline(always)]
    pub fn offset(&self, m: &mut Machine, position: usize) -> usize {
        if self.is_ascii() { position } else { self.wide_offset(m, position) }
    }

    #[inline(never)]
    fn wide_offset(self, m: &mut Machine, position: usize) -> usize {
        match self.holder {
            Holder::String(string) => string.offset(position),
            Holder::Atom(atom, text) if text.len() > CharIndexes::SHORT_BYTES => {
                string::offset(text, self.lengths, &m.extension_mut::<CharIndexes>().of(atom).offsets, position)
            }
            Holder::Atom(_, text) => string::offset(text, self.lengths, &[], position),
        }
    }

    #[inline(always)]
    pub fn char_at(&self, m: &mut Machine, position: usize) -> Option<char> {
        self[self.offset(m, position.min(self.length()))..].chars().next()
    }
}

impl std::ops::Deref for Indexed {
    type Target = str;

    #[inline(always)]
    fn deref(&self) -> &str {
        match &self.holder {
            Holder::Atom(_, text) => text,
            Holder::String(string) => string,
        }
    }
}
