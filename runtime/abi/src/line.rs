//! Source lines, for the message about an uncaught error and for an error's context.

/// Where a goal stands, as the number of an entry in the program's table of lines, and whether the library has written it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Line(pub u32);

/// What the table says of a goal.
#[derive(Clone, Copy, Default)]
pub struct LineEntry<'t> {
    /// Such as `area/2 at shapes.pl:7`. A start-up goal has none.
    pub place: Option<&'t str>,
    /// The predicate of the library that it calls.
    pub callee: Option<(&'t str, usize)>,
}

const IN_LIBRARY: u32 = 1 << 31;
const END_OF_ENTRY: char = '\0';
const END_OF_PLACE: char = '\u{1}';

impl Line {
    /// In the library, or in a clause that is data.
    pub const NONE: Line = Line(0);
    /// In a start-up goal, which has a description of its own.
    pub const STARTUP: Line = Line(1);
    /// Where the library passes on a ball that it has caught.
    pub const RETHROWN: Line = Line(2);
    /// Where a copy of a library predicate calls the one predicate of the program that it was made for.
    pub const CALLBACK: Line = Line(3);
    const FIRST_IN_TABLE: u32 = 4;

    pub fn of_entry(index: usize) -> Line {
        Line(Line::FIRST_IN_TABLE + index as u32)
    }

    /// For a built-in that works for the program's call of the library. Its errors get the name of what that call names.
    pub fn in_library(self) -> Line {
        Line(self.0 | IN_LIBRARY)
    }

    pub fn is_in_library(self) -> bool {
        self.0 & IN_LIBRARY != 0
    }

    /// Without the mark of [`Line::in_library`].
    #[inline]
    pub fn plain(self) -> Line {
        Line(self.0 & !IN_LIBRARY)
    }

    /// Whether an error below a call from this line belongs to that call.
    pub fn is_placed(self) -> bool {
        !matches!(self.plain(), Line::NONE | Line::CALLBACK)
    }

    /// A goal without a line of its own has that of the call around it.
    pub fn within(self, outer: Line) -> Line {
        if self.plain() == Line::NONE { Line(self.0 | outer.plain().0) } else { self }
    }

    /// The same line once its table has been added to one of this many entries.
    pub fn after(self, entries: usize) -> Line {
        if self.plain().0 < Line::FIRST_IN_TABLE { self } else { Line(self.0 + entries as u32) }
    }

    pub fn count_entries(table: &str) -> usize {
        table.matches(END_OF_ENTRY).count()
    }

    pub fn entry(self, table: &str) -> LineEntry<'_> {
        let index = self.plain().0.checked_sub(Line::FIRST_IN_TABLE);
        let text = index.and_then(|index| table.split(END_OF_ENTRY).nth(index as usize)).unwrap_or_default();
        let (place, callee) = text.rsplit_once(END_OF_PLACE).unwrap_or((text, ""));
        let callee = callee.rsplit_once('/').and_then(|(name, arity)| Some((name, arity.parse().ok()?)));
        LineEntry { place: Some(place).filter(|place| !place.is_empty()), callee }
    }
}

impl LineEntry<'_> {
    pub fn add_to(self, table: &mut String) {
        table.extend(self.place);
        table.extend(self.callee.map(|(name, arity)| format!("{END_OF_PLACE}{name}/{arity}")));
        table.push(END_OF_ENTRY);
    }
}
