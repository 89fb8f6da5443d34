//! The text of a `format/2` call, padded to its column stops.

use crate::io::column_after;
use tllp_machine::{Error, Result};
use tllp_syntax::Dialect;

pub struct Page<'a> {
    pub text: &'a mut String,
    /// The most bytes that the text may have.
    limit: usize,
    dialect: Dialect,
    /// The column at the byte offset `measured`.
    column: usize,
    measured: usize,
    /// The column of the call's last stop on this line, or 0.
    last_stop: usize,
    /// The byte offsets since then at which padding may go, and with what.
    fills: Vec<(usize, char)>,
}

impl<'a> Page<'a> {
    pub fn new(text: &'a mut String, column: usize, limit: usize, dialect: Dialect) -> Page<'a> {
        Page { text, limit, dialect, column, measured: 0, last_stop: 0, fills: Vec::new() }
    }

    pub fn ensure_room(&self, bytes: usize) -> Result<()> {
        if self.text.len().saturating_add(bytes) > self.limit { Err(Error::memory()) } else { Ok(()) }
    }

    pub fn repeat(&mut self, c: char, count: usize) -> Result<()> {
        self.ensure_room(count.saturating_mul(c.len_utf8()))?;
        self.text.extend(std::iter::repeat_n(c, count));
        Ok(())
    }

    /// The column at the end of the text. A new line forgets the stop and fills of the one before.
    pub fn column(&mut self) -> usize {
        for c in self.text[self.measured..].chars() {
            // SWI-Prolog takes a tab to end one column short here.
            self.column = column_after(self.column, c) - usize::from(c == '\t' && self.dialect.is_swi());
            if c == '\n' {
                self.last_stop = 0;
                self.fills.clear();
            }
        }
        self.measured = self.text.len();
        self.column
    }

    pub fn add_fill(&mut self, c: char) {
        self.column();
        self.fills.push((self.text.len(), c));
    }

    pub fn stop_after(&mut self, width: usize) -> Result<()> {
        self.column();
        self.stop_at(self.last_stop.saturating_add(width))
    }

    /// Shares the padding among the fills, the later ones taking what does not divide. Text that is already past the
    /// column moves the stop, and in the `swi` dialect all later ones.
    pub fn stop_at(&mut self, column: usize) -> Result<()> {
        let padding = column.saturating_sub(self.column());
        if self.fills.is_empty() {
            self.add_fill(' ');
        }
        let fills = std::mem::take(&mut self.fills);
        let (start, end) = (fills[0].0, self.text.len());
        let moved = self.text.split_off(start);
        for (index, &(offset, c)) in fills.iter().enumerate() {
            self.repeat(c, padding / fills.len() + usize::from(fills.len() - index <= padding % fills.len()))?;
            self.text.push_str(&moved[offset - start..fills.get(index + 1).map_or(end, |next| next.0) - start]);
        }
        self.column = if self.dialect.is_swi() { column } else { self.column + padding };
        (self.last_stop, self.measured) = (self.column, self.text.len());
        Ok(())
    }
}
