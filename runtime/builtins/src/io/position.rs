//! Places in a stream.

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

    #[inline]
    pub fn advance(&mut self, c: char, bytes: usize) {
        self.chars += 1;
        self.bytes += bytes;
        self.line += usize::from(c == '\n');
        self.column = column_after(self.column, c);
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

#[inline]
pub fn column_after(column: usize, c: char) -> usize {
    match c {
        ' '.. => column + 1,
        '\n' | '\r' => 0,
        '\t' => (column | 7) + 1,
        '\x08' => column.saturating_sub(1),
        _ => column + 1,
    }
}
