//! Rows of comma-separated values. A line ends in LF, CRLF or CR.

use crate::io::{self, Content, Reader, streams};
use crate::predicates::atoms::whole_number;
use crate::text::{self, Unit};
use smallvec::SmallVec;
use tllp_machine::{Error, Machine, Result, Word, expect};
use tllp_syntax::{Atom, atom};

struct Layout {
    separator: char,
    strips: bool,
    ignores_quotes: bool,
    /// The most bytes that a row may take.
    limit: usize,
}

/// Where each field ends in the text of them all.
type Ends = SmallVec<[usize; 32]>;

fn is_line_end(c: char) -> bool {
    matches!(c, '\n' | '\r')
}

fn is_blank(c: char) -> bool {
    matches!(c, ' ' | '\t')
}

fn skip_while(reader: &mut Reader, is_skipped: impl Fn(char) -> bool) -> Result<()> {
    while let Some((c, length)) = reader.char_at(0)?.filter(|(c, _)| is_skipped(*c)) {
        reader.consume(c, length);
    }
    Ok(())
}

/// CRLF is one line end here, in either dialect.
fn stream_of_rows(m: &mut Machine, named: Word) -> Result<io::StreamId> {
    let stream = io::input_stream(m, Some(named), Content::Text)?;
    streams(m).reader(stream).input.keeps_returns = false;
    Ok(stream)
}

impl Layout {
    /// The bytes of the blank lines that are next, which may have spaces. Nothing is consumed.
    fn blank_lines(&self, reader: &mut Reader) -> Result<usize> {
        let (mut offset, mut whole_lines) = (0, 0);
        while offset <= self.limit {
            match reader.char_at(offset)? {
                Some((c, length)) if is_line_end(c) => (offset, whole_lines) = (offset + length, offset + length),
                Some((c, length)) if is_blank(c) && c != self.separator => offset += length,
                Some(_) => return Ok(whole_lines),
                None => return Ok(offset),
            }
        }
        Err(Error::memory())
    }

    /// Whether the line that starts so many bytes ahead has a separator.
    fn has_columns(&self, reader: &mut Reader, mut offset: usize) -> Result<bool> {
        while let Some((c, length)) = reader.char_at(offset)? {
            if c == self.separator || is_line_end(c) || offset > self.limit {
                return Ok(c == self.separator);
            }
            offset += length;
        }
        Ok(false)
    }

    fn push(&self, text: &mut String, c: char) -> Result<()> {
        text.push(c);
        if text.len() > self.limit { Err(Error::memory()) } else { Ok(()) }
    }

    fn read_quoted(&self, reader: &mut Reader, text: &mut String) -> Result<()> {
        let line = reader.input.position.line;
        reader.get_char()?;
        loop {
            match reader.get_char()? {
                Some('"') if reader.peek_char()? != Some('"') => break,
                Some('"') => reader.get_char().and_then(|_| self.push(text, '"'))?,
                Some(c) => self.push(text, c)?,
                None => return Err(fault(reader, "csv_unclosed_quote", line, "this quote is never closed".into())),
            }
        }
        skip_while(reader, |c| self.strips && is_blank(c) && c != self.separator)?;
        let Some(c) = reader.peek_char()?.filter(|c| *c != self.separator && !is_line_end(*c)) else { return Ok(()) };
        let fix = match c {
            ',' | ';' | '\t' | '|' => format!("if it is the separator, give separator({})", c as u32),
            _ => "double each quote inside a field, or give ignore_quotes(true)".into(),
        };
        let message = format!("{c:?} follows the end of a field that was quoted on line {line}; {fix}");
        Err(fault(reader, "csv_text_after_quote", reader.input.position.line, message))
    }

    fn read_plain(&self, reader: &mut Reader, text: &mut String) -> Result<()> {
        let start = text.len();
        skip_while(reader, |c| self.strips && is_blank(c) && c != self.separator)?;
        while let Some((c, length)) = reader.char_at(0)?.filter(|(c, _)| *c != self.separator && !is_line_end(*c)) {
            reader.consume(c, length);
            self.push(text, c)?;
        }
        if self.strips {
            text.truncate(start + text[start..].trim_end_matches(is_blank).len());
        }
        Ok(())
    }

    fn read_fields(&self, reader: &mut Reader, text: &mut String) -> Result<Ends> {
        let mut ends = Ends::new();
        loop {
            match reader.peek_char()? {
                Some('"') if !self.ignores_quotes => self.read_quoted(reader, text)?,
                _ => self.read_plain(reader, text)?,
            }
            ends.push(text.len());
            if ends.len() > self.limit / (2 * size_of::<Word>()) {
                return Err(Error::memory());
            }
            let Some((c, length)) = reader.char_at(0)? else { return Ok(ends) };
            reader.consume(c, length);
            if c != self.separator {
                return Ok(ends);
            }
        }
    }
}

#[cold]
fn fault(reader: &Reader, name: &str, line: usize, message: String) -> Error {
    Error::syntax(name).with_message(format!("{}:{line}: {message}", reader.input.name))
}

pub fn read_row(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let stream = stream_of_rows(m, args[0])?;
    let [separator, strips, ignores_quotes, converts, case, name] =
        args[1].matching(atom!("fields")).ok_or_else(|| Error::expected("csv_options", args[1]))?;
    let [strips, ignores_quotes, converts] = [strips, ignores_quotes, converts].map(|flag| flag == Atom::TRUE.into());
    let layout =
        Layout { separator: Unit::Code.expect(separator)?, strips, ignores_quotes, limit: text::text_limit(m) };
    let (blanks, case, name) = (expect::atom(args[2])?.name(), expect::atom(case)?.name(), expect::atom(name)?);
    text::with_scratch(m, |m, text| {
        let reader = &mut streams(m).reader(stream);
        reader.skip_mark()?;
        let blank_bytes = if blanks == "keep" { 0 } else { layout.blank_lines(reader)? };
        if blank_bytes > 0 && (blanks == "skip" || layout.has_columns(reader, blank_bytes)?) {
            let end = reader.input.position.bytes + blank_bytes;
            while reader.input.position.bytes < end && reader.get_char()?.is_some() {}
        }
        let line = Word::int(reader.input.position.line as i64);
        if reader.peek_char()?.is_none() {
            return Ok(m.unify(args[3], Atom::END_OF_FILE.into()) && m.unify(args[4], line));
        }
        let (ends, mut start) = (layout.read_fields(reader, text)?, 0);
        // A number may take two words.
        m.ensure_room(2 * ends.len())?;
        let mut fields = SmallVec::<[Word; 32]>::new();
        for end in ends {
            let field = &text[std::mem::replace(&mut start, end)..end];
            fields.push(match (if converts { whole_number(m, field)? } else { None }, case) {
                (Some(number), _) => number,
                (None, "down") => text::new_atom(m, &field.to_lowercase())?.into(),
                (None, "up") => text::new_atom(m, &field.to_uppercase())?.into(),
                (None, _) => text::new_atom(m, field)?.into(),
            });
        }
        let row = m.compound_of(name, fields.iter().copied())?;
        Ok(m.unify(args[3], row) && m.unify(args[4], line))
    })
}

pub fn skip_comments(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (stream, start) = (stream_of_rows(m, args[0])?, text::of_any(args[1])?.to_string());
    let reader = &mut streams(m).reader(stream);
    while starts_with(reader, &start)? {
        skip_while(reader, |c| !is_line_end(c))?;
        skip_while(reader, is_line_end)?;
    }
    skip_while(reader, is_line_end).map(|()| true)
}

fn starts_with(reader: &mut Reader, start: &str) -> Result<bool> {
    let mut offset = 0;
    for wanted in start.chars() {
        match reader.char_at(offset)? {
            Some((c, length)) if c == wanted => offset += length,
            _ => return Ok(false),
        }
    }
    Ok(offset > 0)
}

pub fn write_row(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let (stream, separator) = (io::output_stream(m, Some(args[0]), Content::Text)?, Unit::Code.expect(args[1])?);
    let (_, fields) = args[2].as_callable().ok_or_else(|| Error::expected("compound", args[2]))?;
    text::with_scratch(m, |m, line| {
        for (index, field) in fields.iter().enumerate() {
            let text = text::of_atomic(field).ok_or_else(|| Error::expected("atomic", field))?;
            line.extend((index > 0).then_some(separator));
            match text.contains(['"', '\n', '\r', separator]) {
                true => line.extend(["\"", &text.replace('"', "\"\""), "\""]),
                false => line.push_str(&text),
            }
            if line.len() > text::text_limit(m) {
                return Err(Error::memory());
            }
        }
        line.push_str("\r\n");
        io::put_text(m, stream, line).map(|()| true)
    })
}
