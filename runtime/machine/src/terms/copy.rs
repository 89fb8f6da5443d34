//! Copying terms: on the heap, and to and from records.

use crate::encoding::{KEPT_CAPACITY, Record, recycle};
use crate::{Machine, Result, Word};
use std::sync::Arc;
use tllp_abi::stored::Shape;

impl Record {
    pub fn new(m: &mut Machine, term: Word) -> Result<Record> {
        let (mut words, wrapped) = (Vec::new(), m.wrapped(term)?);
        let shape = m.encode_term(&mut words, wrapped.unwrap_or(term))?;
        let words = Arc::new(words);
        m.atoms.keep_those_in(&words);
        Ok(Record { words, variables: shape.variables, is_wrapped: wrapped.is_some() })
    }

    /// A copy on the heap, with fresh variables.
    pub fn restore(&self, m: &mut Machine) -> Result<Word> {
        m.ensure_workspace(2 * (self.words.len() + self.variables))?;
        let copy = m.restore_record(&self.words, self.variables)?.get();
        m.unwrapped(copy)
    }

    /// The memory that it holds. Whoever keeps many records charges them to the limit.
    pub fn bytes(&self) -> usize {
        size_of::<Record>() + size_of_val(self.words.as_slice())
    }
}

impl Machine {
    /// The size past which a new record is refused. A small one never is, so that an error can always be thrown.
    #[inline]
    pub fn record_room(&self) -> usize {
        self.words_left().max(KEPT_CAPACITY)
    }

    fn encode_term(&mut self, words: &mut Vec<u64>, term: Word) -> Result<Shape> {
        let room = self.record_room();
        self.scratch.encoder.encode(words, 0, 0, room, |words| words.push(term.0))
    }

    /// A copy with fresh variables, which have copies of the attributes. A ground term is its own copy.
    #[inline]
    pub fn copy_term(&mut self, term: Word) -> Result<Word> {
        match self.wrapped(term)? {
            Some(wrapped) => self.copy_wrapped(wrapped),
            None => self.copy_plainly(term),
        }
    }

    fn copy_wrapped(&mut self, wrapped: Word) -> Result<Word> {
        self.copy(wrapped, false).and_then(|copy| self.unwrapped(copy))
    }

    /// The same without the attributes.
    pub fn copy_plainly(&mut self, term: Word) -> Result<Word> {
        self.copy_small_term(term).map_or_else(|| self.copy(term, true), Ok)
    }

    /// A copy that shares no cell with the original.
    pub fn duplicate_term(&mut self, term: Word) -> Result<Word> {
        match self.wrapped(term)? {
            Some(wrapped) => self.copy_wrapped(wrapped),
            None => self.copy(term, false),
        }
    }

    fn copy(&mut self, term: Word, share_if_ground: bool) -> Result<Word> {
        let term = term.deref();
        if term.is_immediate() {
            return Ok(term);
        }
        let mut words = std::mem::take(&mut self.scratch.words);
        let copy = match self.encode_term(&mut words, term)?.variables {
            0 if share_if_ground => term,
            variables => self.move_record(&mut words, variables)?.get(),
        };
        recycle(&mut words);
        self.scratch.words = words;
        Ok(copy)
    }
}
