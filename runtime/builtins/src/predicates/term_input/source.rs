//! A stream as the reader's source of characters.

use crate::io::{Position, Reader};
use smallvec::SmallVec;
use tllp_machine::Error;
use tllp_syntax::reader::CharSource;

/// Feeds the reader from a stream. Offsets count the characters since the read began.
pub struct StreamSource<'a> {
    pub reader: Reader<'a>,
    /// What `peek(0)` gave, and its length in bytes.
    next: (char, usize),
    first_char: usize,
    /// Where the read began, and where each later line did.
    lines: SmallVec<[Position; 4]>,
    /// The most characters that a term may have.
    limit: usize,
    /// What went wrong in the stream. The reader sees the end of its input instead.
    pub failure: Option<Error>,
}

impl CharSource for StreamSource<'_> {
    #[inline]
    fn peek(&mut self, ahead: usize) -> Option<char> {
        self.next = self.char_at(0)?;
        let (mut found, mut offset) = (self.next, 0);
        for _ in 0..ahead {
            offset += found.1;
            found = self.char_at(offset)?;
        }
        Some(found.0)
    }

    #[inline]
    fn advance(&mut self) {
        let (c, length) = std::mem::take(&mut self.next);
        let Some((c, length)) = (if length > 0 { Some((c, length)) } else { self.char_at(0) }) else { return };
        self.reader.consume(c, length);
        if c == '\n' {
            self.lines.push(self.reader.input.position);
            self.limit = self.limit.saturating_sub(size_of::<Position>());
        }
        if self.offset() as usize > self.limit {
            self.failure = Some(Error::memory());
        }
    }

    #[inline]
    fn offset(&self) -> u32 {
        (self.reader.input.position.chars - self.first_char) as u32
    }
}

impl<'a> StreamSource<'a> {
    pub fn new(reader: Reader<'a>, limit: usize) -> Self {
        let (start, limit) = (reader.input.position, limit.min(u32::MAX as usize - 1));
        let lines = SmallVec::from_slice(&[start]);
        StreamSource { reader, next: Default::default(), first_char: start.chars, lines, limit, failure: None }
    }

    #[inline]
    fn char_at(&mut self, offset: usize) -> Option<(char, usize)> {
        if self.failure.is_some() {
            return None;
        }
        self.reader.char_at(offset).map_err(|error| self.failure = Some(error)).ok()?
    }

    /// The byte count is right if only ASCII comes before the offset on its line.
    pub fn position_at(&self, offset: u32) -> Position {
        let chars = self.first_char + offset as usize;
        let line = self.lines[self.lines.partition_point(|line| line.chars <= chars) - 1];
        let before = chars - line.chars;
        let bytes = line.bytes + before * self.reader.input.encoding.unit();
        Position { chars, column: line.column + before, bytes, ..line }
    }
}
