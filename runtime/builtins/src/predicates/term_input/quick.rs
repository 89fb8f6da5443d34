//! Reading straight to the heap, for ASCII text with no escapes whose only operators are infix ones.
//!
//! It gives up on anything else, errors included, and leaves only garbage. The reader proper then starts afresh.

use crate::text::{self, Unit};
use smallvec::SmallVec;
use tllp_machine::{Machine, Word};
use tllp_syntax::Atom;
use tllp_syntax::reader::chars::is_symbol;
use tllp_syntax::reader::{DoubleQuotes, Operator};

/// It bounds the workspace.
const MOST_BYTES: usize = 1 << 14;
/// It bounds the recursion.
const MOST_DEPTH: usize = 48;
/// They are found by a search.
const MOST_VARIABLES: usize = 32;
/// So many always fit in a small integer.
const MOST_DIGITS: usize = 18;
/// The priority of the operator around a term that is no operand.
const NO_OPERATOR: u16 = u16::MAX;

/// What follows the term.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    /// A full stop, and then more that is not at hand.
    FullStop,
    /// Perhaps a full stop, and then the end of the text.
    Text,
}

pub struct Reading<'a> {
    m: &'a mut Machine,
    text: &'a [u8],
    double_quotes: DoubleQuotes,
    /// The offset of the next byte.
    at: usize,
    depth: usize,
    /// The finished arguments and items of the terms that are open.
    parts: SmallVec<[Word; 32]>,
    variables: SmallVec<[(&'a [u8], Word); 8]>,
}

impl<'a> Reading<'a> {
    #[inline(always)]
    pub fn new(m: &'a mut Machine, text: &'a [u8], double_quotes: DoubleQuotes) -> Reading<'a> {
        Reading { m, text, double_quotes, at: 0, depth: 0, parts: SmallVec::new(), variables: SmallVec::new() }
    }

    /// The term, and how many bytes it takes with its full stop. All of those are ASCII, and none is a carriage return.
    pub fn whole(&mut self, ending: Ending) -> Option<(Word, usize)> {
        let length = self.text.len();
        self.text = &self.text[..length.min(MOST_BYTES)];
        let term = self.term(1200, NO_OPERATOR)?;
        let has_stop = self.takes(b'.');
        let end = self.at;
        let is_whole = match ending {
            Ending::FullStop => has_stop && matches!(self.byte(0), b' ' | b'\t'..=b'\r' | b'%'),
            Ending::Text => {
                self.skip_layout();
                self.at == length
            }
        };
        is_whole.then_some((term, end))
    }

    /// The list of `Name = Variable`.
    pub fn variable_names(&mut self) -> Option<Word> {
        let mut list = Word::NIL;
        while let Some((name, variable)) = self.variables.pop() {
            let name = self.atom(name)?;
            let pair = self.m.compound(Atom::EQUAL, &[name.into(), variable]);
            list = self.m.cons(pair, list);
        }
        Some(list)
    }

    /// Past the end it is 0, which nothing takes.
    #[inline(always)]
    fn byte(&self, ahead: usize) -> u8 {
        self.text.get(self.at + ahead).copied().unwrap_or(0)
    }

    #[inline(always)]
    fn takes(&mut self, byte: u8) -> bool {
        let is_next = self.byte(0) == byte;
        self.at += usize::from(is_next);
        is_next
    }

    #[inline(always)]
    fn take_while(&mut self, belongs: impl Fn(u8) -> bool) -> &'a [u8] {
        let (text, start, mut end) = (self.text, self.at, self.at);
        while end < text.len() && belongs(text[end]) {
            end += 1;
        }
        self.at = end;
        &text[start..end]
    }

    /// Gives the next byte.
    #[inline(always)]
    fn skip_layout(&mut self) -> u8 {
        loop {
            match self.byte(0) {
                b' ' | b'\n' | b'\t' => self.at += 1,
                b'%' if self.skips_comment() => {}
                next => return next,
            }
        }
    }

    #[cold]
    fn skips_comment(&mut self) -> bool {
        let start = self.at;
        self.take_while(|byte| matches!(byte, b' '..=b'~' | b'\t'));
        self.takes(b'\n') || {
            self.at = start;
            false
        }
    }

    #[inline(always)]
    fn word(&mut self) -> &'a [u8] {
        self.take_while(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
    }

    #[inline(always)]
    fn atom(&mut self, name: &[u8]) -> Option<Atom> {
        self.m.new_atom(str::from_utf8(name).ok()?).ok()
    }

    /// A term of at most this priority, and the layout after it. `around` is that of the operator on its left.
    fn term(&mut self, most: u16, around: u16) -> Option<Word> {
        self.depth += 1;
        if self.depth > MOST_DEPTH {
            return None;
        }
        let (mut left, mut priority) = (self.operand()?, 0);
        loop {
            let next = self.skip_layout();
            let start = self.at;
            let (name, operator) = match next {
                b',' if most < 1000 => break,
                b')' | b']' | b'|' | 0 => break,
                b'.' if matches!(self.byte(1), 0 | b' ' | b'\t'..=b'\r' | b'%') => break,
                _ => self.infix()?,
            };
            if operator.priority > most {
                self.at = start;
                break;
            }
            // The dialects differ where `xfy` meets `yfx`.
            if priority > operator.left_priority() || around <= operator.left_priority() {
                return None;
            }
            let right = self.term(operator.right_priority(), operator.priority)?;
            (left, priority) = (self.m.compound_of(name, [left, right].into_iter()).ok()?, operator.priority);
        }
        self.depth -= 1;
        Some(left)
    }

    #[inline(never)]
    fn infix(&mut self) -> Option<(Atom, Operator)> {
        let name = match self.byte(0) {
            b',' if self.takes(b',') => Atom::COMMA,
            b';' if self.takes(b';') => Atom::SEMICOLON,
            b'/' if self.byte(1) == b'*' => return None,
            first => {
                let is_word = first.is_ascii_lowercase();
                let name = if is_word {
                    self.word()
                } else {
                    self.take_while(|byte| byte.is_ascii() && is_symbol(byte.into()))
                };
                if name.is_empty() { None } else { self.atom(name) }?
            }
        };
        let operator = self.m.operators.infix(name)?;
        self.m.operators.postfix(name).is_none().then_some((name, operator))
    }

    #[inline(always)]
    fn operand(&mut self) -> Option<Word> {
        let name = match self.skip_layout() {
            b'a'..=b'z' => {
                let word = self.word();
                self.atom(word)?
            }
            b'\'' => {
                let quoted = self.quoted(b'\'')?;
                text::new_atom(self.m, quoted).ok()?
            }
            b'0'..=b'9' => return self.number(),
            b'-' if self.byte(1).is_ascii_digit() => return self.number(),
            b'A'..=b'Z' | b'_' => return self.variable(),
            b'"' => return self.double_quoted(),
            b'[' => return self.list(),
            b'(' if self.takes(b'(') => return self.term(1200, NO_OPERATOR).filter(|_| self.takes(b')')),
            b'!' if self.takes(b'!') => Atom::CUT,
            _ => return None,
        };
        if !self.takes(b'(') {
            return (name != Atom::EXISTS && !self.m.operators.is_operator(name)).then_some(name.into());
        }
        let first = self.sequence()?;
        let arguments = &self.parts[first..];
        let term = self.m.compound_of(self.m.dialect().held_name(name, arguments.len()), arguments.iter().copied());
        self.parts.truncate(first);
        term.ok().filter(|_| self.takes(b')'))
    }

    /// Reads terms that commas separate, and gives the place of the first among the parts.
    #[inline(always)]
    fn sequence(&mut self) -> Option<usize> {
        let first = self.parts.len();
        loop {
            let part = self.term(999, NO_OPERATOR)?;
            self.parts.push(part);
            if !self.takes(b',') {
                return Some(first);
            }
        }
    }

    #[inline(never)]
    fn list(&mut self) -> Option<Word> {
        self.at += 1;
        if self.takes(b']') {
            return Some(Word::NIL);
        }
        let first = self.sequence()?;
        let tail = if self.takes(b'|') { self.term(999, NO_OPERATOR)? } else { Word::NIL };
        let list = self.m.list_with_tail(self.parts[first..].iter().copied(), tail);
        self.parts.truncate(first);
        list.ok().filter(|_| self.takes(b']'))
    }

    #[inline(never)]
    fn number(&mut self) -> Option<Word> {
        let start = self.at;
        let sign = if self.takes(b'-') { -1 } else { 1 };
        let digits = self.take_while(|byte| byte.is_ascii_digit());
        let is_float = self.byte(1).is_ascii_digit() && self.takes(b'.');
        self.take_while(|byte| byte.is_ascii_digit());
        if digits.len() > MOST_DIGITS || self.byte(0).is_ascii_alphabetic() {
            return None;
        }
        if !is_float {
            return Some(Word::int(sign * digits.iter().fold(0, |high, digit| 10 * high + i64::from(digit - b'0'))));
        }
        self.m.ensure_room(2).ok()?;
        Some(self.m.float(str::from_utf8(&self.text[start..self.at]).ok()?.parse().ok()?))
    }

    #[inline(never)]
    fn variable(&mut self) -> Option<Word> {
        let name = self.word();
        if let Some((_, known)) = self.variables.iter().find(|(known, _)| known[0] == name[0] && *known == name) {
            return Some(*known);
        }
        self.m.ensure_room(1).ok().filter(|()| self.variables.len() < MOST_VARIABLES)?;
        let variable = self.m.new_var();
        if name != b"_" {
            self.variables.push((name, variable));
        }
        Some(variable)
    }

    /// A doubled quote is left as two texts in a row, which nothing takes.
    #[inline(always)]
    fn quoted(&mut self, quote: u8) -> Option<&'a str> {
        self.at += 1;
        let quoted = self.take_while(|byte| matches!(byte, b' '..=b'~') && byte != quote && byte != b'\\');
        str::from_utf8(quoted).ok().filter(|_| self.takes(quote))
    }

    #[inline(never)]
    fn double_quoted(&mut self) -> Option<Word> {
        let quoted = self.quoted(b'"')?;
        match self.double_quotes {
            DoubleQuotes::String => self.m.string(quoted),
            DoubleQuotes::Atom => self.m.new_atom(quoted).map(Word::atom),
            DoubleQuotes::Codes => text::text_list(self.m, quoted, Unit::Code, Word::NIL),
            DoubleQuotes::Chars => text::text_list(self.m, quoted, Unit::Char, Word::NIL),
        }
        .ok()
    }
}
