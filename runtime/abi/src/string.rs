//! The contents of a string's box: its two lengths, its UTF-8 padded with zeros, and an index.
//!
//! The text decides every word, so equal strings have equal boxes. Only a long text that is not ASCII has an index. With
//! it, finding a character takes constant time.

use crate::word::WORD_BYTES;

/// The index has the byte offset of one character in this many.
pub const STRIDE: usize = 32;

/// The first word.
#[derive(Clone, Copy)]
pub struct Lengths {
    pub bytes: usize,
    pub chars: usize,
}

impl Lengths {
    #[inline]
    pub fn of(text: &str) -> Lengths {
        Lengths { bytes: text.len(), chars: if text.is_ascii() { text.len() } else { text.chars().count() } }
    }

    #[inline(always)]
    pub fn from_word(word: u64) -> Lengths {
        Lengths { bytes: word as u32 as usize, chars: (word >> u32::BITS) as usize }
    }

    /// No box has room for a text whose lengths do not fit.
    #[inline(always)]
    pub fn to_word(self) -> u64 {
        (self.chars as u64) << u32::BITS | self.bytes as u64
    }

    #[inline(always)]
    pub fn text_words(self) -> usize {
        self.bytes.div_ceil(WORD_BYTES)
    }

    #[inline(always)]
    pub fn index_words(self) -> usize {
        if self.chars == self.bytes || self.chars <= STRIDE { 0 } else { self.chars.div_ceil(STRIDE) }
    }

    /// All that follow the header.
    #[inline(always)]
    pub fn words(self) -> usize {
        1 + self.text_words() + self.index_words()
    }
}

/// The index of a text with these lengths.
pub fn index(text: &str, lengths: Lengths) -> impl Iterator<Item = u64> {
    text.char_indices().step_by(STRIDE).take(lengths.index_words()).map(|(offset, _)| offset as u64)
}

/// The byte offset of a character of the text, or of its end.
#[inline]
pub fn offset(text: &str, lengths: Lengths, index: &[u64], position: usize) -> usize {
    if lengths.chars == lengths.bytes {
        return position;
    }
    let (start, skipped) = match index {
        [] => (0, position),
        _ => (index.get(position / STRIDE).map_or(text.len(), |offset| *offset as usize), position % STRIDE),
    };
    text[start..].char_indices().nth(skipped).map_or(text.len(), |(offset, _)| start + offset)
}

/// The words that follow the header.
pub fn contents(text: &str) -> Vec<u64> {
    let padded = |chunk: &[u8]| u64::from_le_bytes(std::array::from_fn(|at| chunk.get(at).copied().unwrap_or(0)));
    let lengths = Lengths::of(text);
    let words = text.as_bytes().chunks(WORD_BYTES).map(padded);
    [lengths.to_word()].into_iter().chain(words).chain(index(text, lengths)).collect()
}
