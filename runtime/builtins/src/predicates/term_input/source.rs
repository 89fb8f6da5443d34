//! A stream as the reader's source of characters.

use crate::io::{Position, Reader};
use smallvec::SmallVec;
use tllp_machine::Error;
use tllp_syntax::reader::CharSource;

/// Feeds the reader from a stream. Offsets count the characters since the read began.
pub struct StreamSource<'a> {
    pub reader: Reader<'a>,
    first_char: usize,
    /// Where the read began, and where each later line did.
    lines: SmallVec<[Position; 4]>,
    /// The most characters that a term may have.
    limit: usize,
    /// What went wrong in the stream. The reader sees the end of its input instead.
    pub failure: Option<Error>,
}

impl CharSource for StreamSource<'_> {
    #[inline(always)]
    fn peek(&mut self, ahead: usize) -> Option<char> {
        match self.at_hand() {
            [byte @ b' '..=b'~', ..] if ahead == 0 => Some(char::from(*byte)),
            _ => self.decode(ahead),
        }
    }

    #[inline]
    fn advance(&mut self) {
        let Some((c, length)) = self.char_at(0) else { return };
        self.reader.consume(c, length);
        if c == '\n' {
            self.lines.push(self.reader.input.position);
            self.limit = self.limit.saturating_sub(size_of::<Position>());
        }
        self.check_length();
    }

    #[inline(always)]
    fn at_hand(&self) -> &[u8] {
        if self.failure.is_some() { &[] } else { self.reader.input.at_hand() }
    }

    #[inline(always)]
    fn skip_plain(&mut self, count: usize) {
        self.reader.input.skip_plain(count);
        self.check_length();
    }

    #[inline(always)]
    fn offset(&self) -> u32 {
        (self.reader.input.position.chars - self.first_char) as u32
    }
}

impl<'a> StreamSource<'a> {
    pub fn new(reader: Reader<'a>, limit: usize) -> Self {
        let (start, limit) = (reader.input.position, limit.min(u32::MAX as usize - 1));
        let lines = SmallVec::from_slice(&[start]);
        StreamSource { reader, first_char: start.chars, lines, limit, failure: None }
    }

    #[inline(always)]
    fn check_length(&mut self) {
        if self.reader.input.position.chars - self.first_char > self.limit {
            self.failure = Some(Error::memory());
        }
    }

    #[inline(never)]
    fn decode(&mut self, ahead: usize) -> Option<char> {
        let (mut found, mut offset) = (self.char_at(0)?, 0);
        for _ in 0..ahead {
            offset += found.1;
            found = self.char_at(offset)?;
        }
        Some(found.0)
    }

    #[inline(always)]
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
