//! Character classes, which the reader and the writer must agree on.

use std::fmt::Write;
use unicode_ident::{is_xid_continue, is_xid_start};

#[inline]
pub fn is_layout(c: char) -> bool {
    matches!(c, ' ' | '\t'..='\r')
}

/// Whether `c` may continue a name or a variable.
#[inline]
pub fn is_alphanumeric(c: char) -> bool {
    if c.is_ascii() { c.is_ascii_alphanumeric() || c == '_' } else { is_xid_continue(c) && !is_invisible(c) }
}

#[inline]
pub fn is_variable_start(c: char) -> bool {
    if c.is_ascii() { c.is_ascii_uppercase() || c == '_' } else { c.is_uppercase() && is_xid_start(c) }
}

/// Whether `c` may start an unquoted name. Letters of scripts without case do.
#[inline]
pub fn is_atom_start(c: char) -> bool {
    if c.is_ascii() { c.is_ascii_lowercase() } else { !c.is_uppercase() && is_xid_start(c) }
}

/// Whether `c` may be part of a name such as `=..` or `→`.
#[inline]
pub fn is_symbol(c: char) -> bool {
    match c {
        '#' | '$' | '&' | '*' | '+' | '-' | '.' | '/' | ':' | '<'..='@' | '^' | '~' | '\\' => true,
        _ => !(c.is_ascii() || is_xid_continue(c) || is_invisible(c) || plain_look_alike(c).is_some()),
    }
}

/// Characters for private use, which stand for the bytes 0x80 to 0xFF in a name that is not UTF-8.
pub const BYTE_STAND_INS: std::ops::RangeInclusive<char> = '\u{10dc80}'..='\u{10dcff}';

/// Control characters, unusual spaces and marks of no width.
pub fn is_invisible(c: char) -> bool {
    c.is_control()
        || BYTE_STAND_INS.contains(&c)
        || (c.is_whitespace() && c != ' ')
        || matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{feff}')
}

/// The ASCII character that a word processor replaces with `c`.
pub(super) fn plain_look_alike(c: char) -> Option<char> {
    match c {
        '\u{2018}'..='\u{201b}' | '\u{b4}' => Some('\''),
        '\u{201c}'..='\u{201f}' => Some('"'),
        '\u{2010}'..='\u{2015}' | '\u{2212}' => Some('-'),
        _ => None,
    }
}

/// Whether the name reads back as itself only in quotes.
pub fn atom_needs_quotes(name: &str) -> bool {
    let mut chars = name.chars();
    match chars.next() {
        Some(first) if is_atom_start(first) => !chars.all(is_alphanumeric),
        Some(first) if is_symbol(first) => !chars.all(is_symbol) || name == "." || name.starts_with("/*"),
        _ => !matches!(name, "[]" | "{}" | "!" | ";"),
    }
}

/// How a character that cannot be seen is written in quotes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Escapes {
    /// With the standard's doubled quote, too.
    Octal,
    Hexadecimal,
    Unicode,
}

/// Appends the text in the quotes, whether or not it needs them.
pub fn write_quoted(out: &mut String, text: &str, quote: char, escapes: Escapes) {
    out.push(quote);
    for c in text.chars() {
        match c {
            '\'' if c == quote && escapes == Escapes::Octal => out.push_str("''"),
            _ if c == quote || c == '\\' => out.extend(['\\', c]),
            '\x07' => out.push_str("\\a"),
            '\x08' => out.push_str("\\b"),
            '\t' => out.push_str("\\t"),
            '\n' => out.push_str("\\n"),
            '\x0b' => out.push_str("\\v"),
            '\x0c' => out.push_str("\\f"),
            '\r' => out.push_str("\\r"),
            _ if !is_invisible(c) => out.push(c),
            _ if escapes == Escapes::Octal => _ = write!(out, "\\{:o}\\", c as u32),
            ..='\u{ffff}' if escapes == Escapes::Unicode => _ = write!(out, "\\u{:04X}", c as u32),
            _ => _ = write!(out, "\\x{:X}\\", c as u32),
        }
    }
    out.push(quote);
}

/// Appends the name in single quotes, whether or not it needs them.
pub fn write_quoted_atom(out: &mut String, name: &str) {
    write_quoted(out, name, '\'', Escapes::Octal);
}

/// The name as it must be written in source text.
pub fn spell_atom(name: &str) -> String {
    if !atom_needs_quotes(name) {
        return name.to_owned();
    }
    let mut quoted = String::new();
    write_quoted_atom(&mut quoted, name);
    quoted
}
