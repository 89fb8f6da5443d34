//! What a quote, a backquote, a comma and `#` start.

use super::{Read, Reader};
use crate::located::Located;
use crate::tao::backquote;
use crate::tao::forms::implied_call;
use crate::{Span, Term, atom};
use dashu_int::IBig;

const CHARACTER_NAMES: [(&str, char); 10] = [
    ("space", ' '),
    ("newline", '\n'),
    ("linefeed", '\n'),
    ("tab", '\t'),
    ("return", '\r'),
    ("page", '\x0c'),
    ("backspace", '\x08'),
    ("escape", '\x1b'),
    ("nul", '\0'),
    ("null", '\0'),
];

impl Reader<'_> {
    /// Data that has a vector is built as a template is.
    pub(super) fn quoted(&mut self, start: usize) -> Read<Term> {
        self.quotes += 1;
        let data = self.operand(start)?;
        self.quotes -= 1;
        let built = (self.quotes + self.backquotes == 0).then(|| backquote::code(&data).ok()).flatten().flatten();
        Ok(built.unwrap_or_else(|| implied_call("quote", vec![data], self.span(start, self.position))).term)
    }

    fn vector(&mut self, start: usize) -> Read<Term> {
        self.quotes += 1;
        let (items, span) = (self.items(start + 1, ')')?, self.span(start, self.position));
        self.quotes -= 1;
        let call = implied_call("$ vector", vec![self.template(&items)?], span);
        Ok(match self.quotes + self.backquotes {
            0 => Located::compound(atom!("$comma"), [call], span).term,
            _ => backquote::unquoted(call, false, false),
        })
    }

    fn template(&self, template: &Located) -> Read<Located> {
        backquote::expand(template).or_else(|at| {
            let hint = "it stands among the items of a list";
            self.error(at.start as usize, at.end as usize, "there is no list here for `,@` to splice into", hint)
        })
    }

    pub(super) fn backquoted(&mut self, start: usize) -> Read<Term> {
        let quotes = std::mem::take(&mut self.quotes);
        self.backquotes += 1;
        let template = self.operand(start)?;
        (self.backquotes, self.quotes) = (self.backquotes - 1, quotes);
        self.template(&template).map(|code| code.term)
    }

    /// A comma belongs to the innermost backquote. Outside all of them it is that of a pattern.
    pub(super) fn comma(&mut self, start: usize) -> Read<Term> {
        let Some(outer) = self.backquotes.checked_sub(1) else {
            return Ok(Located::compound(atom!("$comma"), [self.operand(start)?], Span::default()).term);
        };
        let splices = self.rest().starts_with(['@', '.']).then(|| self.advance()).is_some();
        let quotes = std::mem::take(&mut self.quotes);
        self.backquotes = outer;
        let operand = self.operand(start)?;
        (self.backquotes, self.quotes) = (outer + 1, quotes);
        let is_doubled = self.text[operand.span.start as usize..].starts_with(',');
        Ok(backquote::unquoted(operand, splices, is_doubled && outer == 0))
    }

    fn character(&mut self, start: usize) -> Read<Term> {
        let from = self.position;
        let Some(first) = self.advance() else {
            return self.unfinished(start, "a character must follow this", "write it, or its name");
        };
        self.position += if first.is_alphanumeric() { self.token_length() } else { 0 };
        let name = &self.text[from..self.position];
        let named = CHARACTER_NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, c)| *c);
        match named.or((name.len() == first.len_utf8()).then_some(first)) {
            Some(c) => Ok(Term::string(c.encode_utf8(&mut [0; 4]))),
            None => self.error(start, self.position, "no character has this name", "some are Space, Newline and Tab"),
        }
    }

    fn in_radix(&mut self, start: usize, radix: u32) -> Read<Term> {
        let digits = &self.rest()[..self.token_length()];
        self.position += digits.len();
        IBig::from_str_radix(digits, radix).map(Term::integer).or_else(|_| {
            self.error(start, self.position, &format!("this is no integer in base {radix}"), "check its digits")
        })
    }

    pub(super) fn after_hash(&mut self, start: usize) -> Read<Term> {
        match self.advance() {
            Some('\'') => {
                let operand = self.operand(start)?;
                Ok(implied_call("function", vec![operand], self.span(start, self.position)).term)
            }
            Some('\\') => self.character(start),
            Some('x' | 'X') => self.in_radix(start, 16),
            Some('o' | 'O') => self.in_radix(start, 8),
            Some('b' | 'B') => self.in_radix(start, 2),
            Some(':') => self.token(start),
            Some('(') => self.vector(start),
            _ => self.error(
                start,
                self.position,
                "unknown notation",
                "`#` starts `#'name`, `#\\character`, `#(vector)`, `#xFF` or `#|comment|#`",
            ),
        }
    }
}
