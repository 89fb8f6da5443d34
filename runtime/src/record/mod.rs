//! Terms outside the heap: thrown balls, the answers of `findall/3` and the clauses of the database.
//!
//! All are *images*. An image is laid out like the heap, with two differences that make it independent of its
//! position: a pointer holds an offset from the image's start, and a variable holds its number. It starts with a cell
//! for each of its roots. The blocks follow in depth-first order, so every subterm is one run of words, unless the
//! image is [`Shape::shared`].

mod decode;
mod encode;
mod sharing;
mod small_copy;

pub(crate) use encode::Encoder;
pub(crate) use sharing::shared_subterms;
pub(crate) use tllp_abi::stored::Shape;

use crate::memory::Addr;
use crate::{Machine, Result, Word};

/// Buffers that are kept between uses, so that copying a small term allocates nothing.
#[derive(Default)]
pub(crate) struct Scratch {
    pub encoder: Encoder,
    /// The terms that the variables of the image being read stand for.
    bindings: Vec<Word>,
    /// Runs of image cells and heap cells that remain to be unified.
    unmatched: Vec<(Addr, Addr, usize)>,
    words: Vec<u64>,
    /// The variables that are bound to their copies while a term is copied.
    renamed: Vec<Addr>,
}

/// A buffer that has grown past this many items is given back after use.
const KEPT_CAPACITY: usize = 1 << 16;

/// Empties a buffer for its next use.
#[inline]
pub(crate) fn recycle<T>(buffer: &mut Vec<T>) {
    buffer.clear();
    if buffer.capacity() > KEPT_CAPACITY {
        *buffer = Vec::new();
    }
}

/// A copy of a term that backtracking and the collector leave alone. Cycles are kept.
#[derive(Clone, Debug)]
pub struct Record {
    words: Vec<u64>,
    variables: usize,
}

impl Record {
    pub fn new(m: &mut Machine, term: Word) -> Result<Record> {
        let mut words = Vec::new();
        let shape = m.encode_term(&mut words, term)?;
        Ok(Record { words, variables: shape.variables })
    }

    /// A copy on the heap, with fresh variables.
    pub fn restore(&self, m: &mut Machine) -> Result<Word> {
        Ok(m.restore_image(&self.words, self.variables)?.get())
    }

    /// The memory that it holds. Whoever keeps many records charges them to the limit.
    pub fn bytes(&self) -> usize {
        size_of::<Record>() + size_of_val(self.words.as_slice())
    }
}

impl Machine {
    /// The size past which a new image is refused. A small one never is, so that an error can always be thrown.
    #[inline]
    pub(crate) fn image_room(&self) -> usize {
        self.words_left().max(KEPT_CAPACITY)
    }

    fn encode_term(&mut self, words: &mut Vec<u64>, term: Word) -> Result<Shape> {
        let room = self.image_room();
        self.scratch.encoder.encode(words, 0, 0, room, |words| words.push(term.0))
    }

    /// A copy with fresh variables. A ground term is its own copy.
    pub fn copy_term(&mut self, term: Word) -> Result<Word> {
        self.copy_small_term(term).map_or_else(|| self.copy(term, true), Ok)
    }

    /// A copy that shares no cell with the original.
    pub fn duplicate_term(&mut self, term: Word) -> Result<Word> {
        self.copy(term, false)
    }

    fn copy(&mut self, term: Word, share_if_ground: bool) -> Result<Word> {
        let term = term.deref();
        if term.is_immediate() {
            return Ok(term);
        }
        let mut words = std::mem::take(&mut self.scratch.words);
        let copy = match self.encode_term(&mut words, term)?.variables {
            0 if share_if_ground => term,
            variables => self.restore_image(&words, variables)?.get(),
        };
        recycle(&mut words);
        self.scratch.words = words;
        Ok(copy)
    }
}
