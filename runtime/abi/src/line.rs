//! Source lines, for the message about an uncaught error.

/// A goal's line and predicate, as the number of an entry in the program's table of lines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Line(pub u32);

impl Line {
    /// In the library, or in code that is compiled while the program runs.
    pub const NONE: Line = Line(0);
    /// In a start-up goal, which has a description of its own.
    pub const STARTUP: Line = Line(1);
    pub const FIRST_IN_TABLE: u32 = 2;

    /// Ends each entry of the table.
    pub const TERMINATOR: char = '\0';

    pub fn text(self, table: &str) -> Option<&str> {
        table.split(Line::TERMINATOR).nth(self.0.checked_sub(Line::FIRST_IN_TABLE)? as usize)
    }
}
