//! Offsets in a text, and the protocol's positions, whose columns count UTF-16 units.

use gen_lsp_types::{Position, Range};
use std::sync::Arc;
use tllp_frontend::Span;

const BYTE_ORDER_MARK: char = '\u{feff}';

pub struct Text {
    pub content: Arc<str>,
    line_starts: Vec<u32>,
    /// The end of each character beyond ASCII, and by how much the bytes up to there outnumber the UTF-16 units.
    surpluses: Vec<(u32, u32)>,
}

/// The bytes from which the loader gets a buffer's text with every position in its place. The mark overrides an
/// `encoding` directive, which the editor has obeyed already.
pub fn as_source(buffer: &str) -> String {
    match buffer.strip_prefix(BYTE_ORDER_MARK) {
        Some(rest) => format!("{BYTE_ORDER_MARK} {rest}"),
        None => format!("{BYTE_ORDER_MARK}{buffer}"),
    }
}

impl Text {
    pub fn new(content: Arc<str>) -> Text {
        let bytes = content.as_bytes();
        let ends_line = |at: &usize| bytes[*at] == b'\n' || bytes[*at] == b'\r' && bytes.get(at + 1) != Some(&b'\n');
        let line_starts = [0].into_iter().chain((0..bytes.len()).filter(ends_line).map(|at| at as u32 + 1)).collect();
        let (mut surpluses, mut surplus) = (Vec::new(), 0);
        if !content.is_ascii() {
            for (at, c) in content.char_indices().filter(|(_, c)| !c.is_ascii()) {
                surplus += (c.len_utf8() - c.len_utf16()) as u32;
                surpluses.push(((at + c.len_utf8()) as u32, surplus));
            }
        }
        Text { content, line_starts, surpluses }
    }

    fn units_before(&self, offset: u32) -> u32 {
        let before = &self.surpluses[..self.surpluses.partition_point(|(end, _)| *end <= offset)];
        offset - before.last().map_or(0, |(_, surplus)| *surplus)
    }

    /// Empty if the span does not fit the text.
    pub fn slice(&self, span: Span) -> &str {
        self.content.get(span.start as usize..span.end as usize).unwrap_or_default()
    }

    /// A position beyond its line means the line's end, and one inside a character the character's end.
    pub fn offset(&self, Position { line, character }: Position) -> u32 {
        let Some(&start) = self.line_starts.get(line as usize) else { return self.content.len() as u32 };
        let (mut offset, mut column) = (start, 0);
        for c in self.content[start as usize..].chars().take_while(|c| !matches!(c, '\n' | '\r')) {
            if column >= character {
                break;
            }
            (offset, column) = (offset + c.len_utf8() as u32, column + c.len_utf16() as u32);
        }
        offset
    }

    pub fn position(&self, offset: u32) -> Position {
        let offset = self.content.floor_char_boundary(offset as usize) as u32;
        let line = self.line_starts.partition_point(|start| *start <= offset) - 1;
        Position { line: line as u32, character: self.units_before(offset) - self.units_before(self.line_starts[line]) }
    }

    pub fn range(&self, span: Span) -> Range {
        Range { start: self.position(span.start), end: self.position(span.end) }
    }

    pub fn replaced(&self, range: Range, new: &str) -> Text {
        let [start, end] = [range.start, range.end.max(range.start)].map(|end| self.offset(end) as usize);
        Text::new([&self.content[..start], new, &self.content[end..]].concat().into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_count_utf16_units_after_any_line_end() {
        let text = Text::new("a\r\né𝄞b\rc\n".into());
        for (offset, line, character) in [(1, 0, 1), (3, 1, 0), (9, 1, 3), (11, 2, 0), (13, 3, 0)] {
            assert_eq!(text.position(offset), Position { line, character });
            assert_eq!(text.offset(Position { line, character }), offset);
        }
        let beyond = [(0, 9), (1, 2), (9, 0)].map(|(line, character)| text.offset(Position { line, character }));
        assert_eq!(beyond, [1, 9, 13]);
    }
}
