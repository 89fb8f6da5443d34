//! Reading JSON into terms. Comments, a comma before a closing bracket and line breaks in text are let through.

use crate::io::{self, Content, Reader, StreamId, streams};
use crate::predicates::atoms::whole_number;
use crate::text;
use tllp_machine::{Error, Machine, Result, Word, expect};
use tllp_syntax::{Atom, atom};

/// An array or an object that has not been closed.
#[derive(Clone, Copy)]
struct Open {
    /// Where its items start among the parts. An object has a name and a value for each.
    start: usize,
    is_object: bool,
}

struct Parser<'a> {
    m: &'a mut Machine,
    stream: StreamId,
    /// The terms for `null`, `true` and `false`.
    constants: [Word; 3],
    makes_strings: bool,
    text: &'a mut String,
    parts: Vec<Word>,
    open: Vec<Open>,
}

pub fn read(m: &mut Machine, args: &[Word]) -> Result<bool> {
    let stream = io::input_stream(m, Some(args[0]), Content::Text)?;
    let constants = args[1].matching(atom!("constants")).ok_or_else(|| Error::expected("compound", args[1]))?;
    let makes_strings = expect::atom(args[2])? == atom!("string");
    let value = text::with_scratch(m, |m, text| {
        let mut parser = Parser { m, stream, constants, makes_strings, text, parts: Vec::new(), open: Vec::new() };
        if parser.next()?.is_none() && args[3] != Atom::ERROR.into() { Ok(args[3]) } else { parser.value() }
    })?;
    Ok(m.unify(args[4], value))
}

impl Parser<'_> {
    fn reader(&mut self) -> Reader<'_> {
        streams(self.m).reader(self.stream)
    }

    /// An error at the next character.
    #[cold]
    fn fault(&mut self, name: &str, wanted: &str) -> Error {
        let mut reader = self.reader();
        let found = reader.peek_char().ok().flatten().map_or("the end".into(), |c| format!("{c:?}"));
        let (file, place) = (&reader.input.name, reader.input.position);
        let message = format!("{file}:{}:{}: expected {wanted}, found {found}", place.line, place.column + 1);
        let kind = self.m.compound(atom!("json"), &[Atom::new(name).into()]);
        Error::formal("syntax_error", &[], Some(kind)).with_message(message)
    }

    /// The next character that is not layout, which stays unread.
    fn next(&mut self) -> Result<Option<char>> {
        loop {
            let mut reader = self.reader();
            while let Some((c @ (' ' | '\t' | '\n' | '\r'), length)) = reader.char_at(0)? {
                reader.consume(c, length);
            }
            match reader.peek_char()? {
                Some('/') => self.skip_comment()?,
                other => return Ok(other),
            }
        }
    }

    #[cold]
    fn skip_comment(&mut self) -> Result<()> {
        self.take('/')?;
        if self.take('/')? {
            while self.reader().peek_char()?.is_some_and(|c| c != '\n') {
                self.reader().get_char()?;
            }
            return Ok(());
        } else if self.take('*')? {
            while let Some(c) = self.reader().get_char()? {
                if c == '*' && self.take('/')? {
                    return Ok(());
                }
            }
        }
        Err(self.fault("illegal_comment", "a whole comment"))
    }

    /// Consumes the character if it is the very next.
    fn take(&mut self, wanted: char) -> Result<bool> {
        let mut reader = self.reader();
        Ok(reader.char_at(0)?.filter(|(c, _)| *c == wanted).map(|(c, length)| reader.consume(c, length)).is_some())
    }

    fn take_next(&mut self, wanted: char) -> Result<bool> {
        Ok(self.next()? == Some(wanted) && self.take(wanted)?)
    }

    fn keep(&mut self, part: Word) -> Result<()> {
        // Room for a number's box, and for the list of parts while it doubles.
        self.m.ensure_room(2)?;
        if self.parts.len() == self.parts.capacity() {
            self.m.ensure_workspace(3 * self.parts.len())?;
        }
        self.parts.push(part);
        Ok(())
    }

    fn value(&mut self) -> Result<Word> {
        loop {
            let mut value = match self.next()? {
                Some(bracket @ ('[' | '{')) => {
                    self.take(bracket)?;
                    if self.open.len() == self.open.capacity() {
                        self.m.ensure_workspace(6 * self.open.len())?;
                    }
                    self.open.push(Open { start: self.parts.len(), is_object: bracket == '{' });
                    None
                }
                first => Some(self.scalar(first)?),
            };
            // Closes what ends here, and stops where the next value starts.
            while let Some(&open) = self.open.last() {
                let has_more = match value {
                    Some(item) => self.keep(item).and_then(|()| self.take_next(','))?,
                    None => true,
                };
                value = match (self.take_next(if open.is_object { '}' } else { ']' })?, has_more, open.is_object) {
                    (true, ..) => Some(self.close(open)?),
                    (_, true, true) => self.name().map(|()| None)?,
                    (_, true, false) => None,
                    (_, false, true) => return Err(self.fault("illegal_object", "`,` or `}`")),
                    (_, false, false) => return Err(self.fault("illegal_array", "`,` or `]`")),
                };
                if value.is_none() {
                    break;
                }
            }
            if let Some(whole) = value {
                return Ok(whole);
            }
        }
    }

    fn close(&mut self, open: Open) -> Result<Word> {
        let (m, parts) = (&mut *self.m, &self.parts[open.start..]);
        m.ensure_room(3 * parts.len() + 2)?;
        let term = if open.is_object {
            let pairs = parts.rchunks(2).fold(Word::NIL, |later, pair| {
                let pair = m.compound(Atom::EQUAL, pair);
                m.cons(pair, later)
            });
            m.compound(atom!("json"), &[pairs])
        } else {
            m.list(parts)?
        };
        self.parts.truncate(open.start);
        self.open.pop();
        Ok(term)
    }

    fn name(&mut self) -> Result<()> {
        if self.next()? != Some('"') {
            return Err(self.fault("illegal_json", "a name in double quotes"));
        }
        self.quoted()?;
        let name = text::new_atom(self.m, self.text)?;
        if self.take_next(':')? { self.keep(name.into()) } else { Err(self.fault("illegal_json", "`:`")) }
    }

    fn scalar(&mut self, first: Option<char>) -> Result<Word> {
        match first {
            Some('"') if self.makes_strings => self.quoted().and_then(|()| self.m.string(self.text)),
            Some('"') => self.quoted().and_then(|()| text::new_atom(self.m, self.text)).map(Word::atom),
            Some('-' | '0'..='9') => self.number(),
            Some('n') => self.constant("null", 0),
            Some('t') => self.constant("true", 1),
            Some('f') => self.constant("false", 2),
            Some(_) => Err(self.fault("illegal_json", "a value")),
            None => Err(self.fault("unexpected_end_of_file", "a value")),
        }
    }

    fn constant(&mut self, name: &str, position: usize) -> Result<Word> {
        for c in name.chars() {
            if !self.take(c)? {
                return Err(self.fault("illegal_json", &format!("the rest of `{name}`")));
            }
        }
        Ok(self.constants[position])
    }

    /// Adds to the text what comes next and fits.
    #[inline]
    fn gather(&mut self, fits: impl Fn(char) -> bool) -> Result<()> {
        let limit = text::text_limit(self.m);
        let mut reader = streams(self.m).reader(self.stream);
        while let Some((c, length)) = reader.char_at(0)?.filter(|(c, _)| fits(*c) && self.text.len() <= limit) {
            reader.consume(c, length);
            self.text.push(c);
        }
        if self.text.len() > limit { Err(Error::memory()) } else { Ok(()) }
    }

    fn number(&mut self) -> Result<Word> {
        self.text.clear();
        self.gather(|c| matches!(c, '0'..='9' | '-' | '+' | '.' | 'e' | 'E'))?;
        let number = match self.text.contains(['.', 'e', 'E']) {
            true => self.text.parse().ok().filter(|value: &f64| value.is_finite()).map(|value| self.m.float(value)),
            false => whole_number(self.m, self.text)?,
        };
        number.ok_or_else(|| {
            let text = self.text[..self.text.len().min(40)].to_owned();
            let input = self.reader().input;
            let message = format!("{}:{}: `{text}` is no number, or is too large", input.name, input.position.line);
            Error::syntax("illegal_number").with_message(message)
        })
    }

    /// Reads into the text.
    fn quoted(&mut self) -> Result<()> {
        let line = self.reader().input.position.line;
        self.text.clear();
        self.take('"')?;
        loop {
            self.gather(|c| c != '"' && c != '\\')?;
            if self.take('"')? {
                return Ok(());
            } else if !self.take('\\')? {
                return Err(self.fault("eof_in_string", &format!("the end of the text that starts on line {line}")));
            }
            let meant = self.escape()?;
            self.text.push(meant);
        }
    }

    fn escape(&mut self) -> Result<char> {
        for (letter, meant) in "\"\\/bfnrt".chars().zip("\"\\/\x08\x0c\n\r\t".chars()) {
            if self.take(letter)? {
                return Ok(meant);
            }
        }
        let first = self.code_unit()?;
        let second = if (0xd800..0xdc00).contains(&first) && self.take('\\')? { self.code_unit()? } else { 0 };
        let decoded = char::decode_utf16([first, second]).next().and_then(|c| c.ok());
        decoded.ok_or_else(|| self.fault("illegal_string_escape", "both halves of a surrogate pair"))
    }

    /// `u` and four hexadecimal digits.
    fn code_unit(&mut self) -> Result<u16> {
        if !self.take('u')? {
            return Err(self.fault("illegal_string_escape", "one of `\"\\/bfnrtu` after a backslash"));
        }
        (0..4).try_fold(0, |unit, _| match self.reader().peek_char()?.and_then(|c| c.to_digit(16)) {
            Some(digit) => self.reader().get_char().map(|_| unit << 4 | digit as u16),
            None => Err(self.fault("illegal_string_escape", "a hexadecimal digit")),
        })
    }
}
