//! Places in a stream.

use crate::scan;
use tllp_machine::{Machine, Word};
use tllp_syntax::atom;

#[derive(Clone, Copy, Debug)]
pub struct Position {
    pub chars: usize,
    /// Counts from 1.
    pub line: usize,
    /// Counts from 0, with a tab stop every 8 columns.
    pub column: usize,
    pub bytes: usize,
}

impl Position {
    pub const START: Position = Position { chars: 0, line: 1, column: 0, bytes: 0 };

    #[inline(always)]
    pub fn advance(&mut self, c: char, bytes: usize) {
        self.chars += 1;
        self.bytes += bytes;
        self.line += usize::from(c == '\n');
        self.column = column_after(self.column, c);
    }

    /// Over bytes that [`scan::plain_length`] has counted.
    #[inline(always)]
    pub fn advance_plainly(&mut self, count: usize) {
        self.chars += count;
        self.bytes += count;
        self.column += count;
    }

    /// Over text in UTF-8.
    #[inline(always)]
    pub fn advance_over(&mut self, mut text: &str) {
        loop {
            let plain = scan::plain_length(text.as_bytes());
            self.advance_plainly(plain);
            let mut rest = text[plain..].chars();
            let Some(c) = rest.next() else { return };
            self.advance(c, c.len_utf8());
            text = rest.as_str();
        }
    }

    pub fn to_term(self, m: &mut Machine) -> Word {
        let fields = [self.chars, self.line, self.column, self.bytes].map(|count| Word::int(count as i64));
        m.compound(atom!("$stream_position"), &fields)
    }

    pub fn from_term(term: Word) -> Option<Position> {
        let fields = term.matching::<4>(atom!("$stream_position"))?;
        let [chars, line, column, bytes] = fields.map(|field| usize::try_from(field.as_int()?).ok());
        Some(Position { chars: chars?, line: line?, column: column?, bytes: bytes? })
    }
}

#[inline(always)]
pub fn column_after(column: usize, c: char) -> usize {
    match c {
        ' '.. => column + 1,
        '\n' | '\r' => 0,
        '\t' => (column | 7) + 1,
        '\x08' => column.saturating_sub(1),
        _ => column + 1,
    }
}
