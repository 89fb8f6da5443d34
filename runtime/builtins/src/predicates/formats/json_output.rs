//! Text as JSON writes it.

use crate::io::{self, Content};
use crate::text;
use std::fmt::Write;
use tllp_machine::{Machine, Result, Word};

pub fn write_string(m: &mut Machine, args: &[Word]) -> Result<bool> {
    /// The most that is held back before it is written.
    const PIECE_BYTES: usize = 1 << 16;
    let stream = io::output_stream(m, Some(args[0]), Content::Text)?;
    let given = text::of_atomic(args[1]).map_or_else(|| text::of_any(args[1]), Ok)?;
    text::with_scratch(m, |m, out| {
        let mut previous = '"';
        out.push('"');
        for c in given.chars() {
            match c {
                '"' | '\\' => out.extend(['\\', c]),
                // So that the text may stand in a page's script.
                '/' if previous == '<' => out.push_str("\\/"),
                '\x08' => out.push_str("\\b"),
                '\x0c' => out.push_str("\\f"),
                '\n' => out.push_str("\\n"),
                '\r' => out.push_str("\\r"),
                '\t' => out.push_str("\\t"),
                ..' ' => _ = write!(out, "\\u{:04x}", c as u32),
                _ => out.push(c),
            }
            previous = c;
            if out.len() > PIECE_BYTES {
                io::put_text(m, stream, out)?;
                out.clear();
            }
        }
        out.push('"');
        io::put_text(m, stream, out).map(|()| true)
    })
}
