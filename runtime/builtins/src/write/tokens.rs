//! Joins tokens, with a space only where two would read as one.

use crate::numerals::push_number;
use tllp_machine::Word;
use tllp_syntax::Dialect;
use tllp_syntax::reader::chars::{Escapes, is_alphanumeric, is_symbol, write_quoted};

pub struct Tokens<'a> {
    pub out: &'a mut String,
    /// The last character of the term so far, or a space.
    last: char,
    /// An opening parenthesis next would make a functor of the operator.
    after_operator: bool,
}

impl<'a> Tokens<'a> {
    pub fn new(out: &'a mut String) -> Self {
        Tokens { out, last: ' ', after_operator: false }
    }

    /// Makes way for a token that starts with `first`.
    #[inline(always)]
    fn separate(&mut self, first: char) {
        if self.needs_space(first) {
            self.out.push(' ');
        }
        self.after_operator = false;
    }

    #[inline(always)]
    pub fn needs_space(&self, first: char) -> bool {
        match first {
            '(' => self.after_operator,
            '"' => self.last == '"',
            '\'' => self.last == '\'' || self.last.is_ascii_digit(),
            _ if is_alphanumeric(first) => is_alphanumeric(self.last),
            _ => is_symbol(first) && is_symbol(self.last),
        }
    }

    #[inline]
    pub fn token(&mut self, text: &str) {
        let (Some(first), Some(last)) = (text.chars().next(), text.chars().next_back()) else { return };
        self.separate(first);
        self.out.push_str(text);
        self.last = last;
    }

    /// Appends a character that is known to need no space before it.
    #[inline(always)]
    pub fn attach(&mut self, c: char) {
        self.out.push(c);
        (self.last, self.after_operator) = (c, false);
    }

    pub fn number(&mut self, number: Word) {
        self.separate(if is_negative(number) { '-' } else { '0' });
        push_number(self.out, number);
        self.last = '0';
    }

    pub fn quoted(&mut self, text: &str, quote: char, escapes: Escapes) {
        self.separate(quote);
        write_quoted(self.out, text, quote, escapes);
        self.last = quote;
    }

    /// Keeps a brace from making a dict of the prefix operator before it.
    pub fn open_brace(&mut self, dialect: Dialect) {
        if self.after_operator && dialect.is_swi() {
            self.attach(' ');
        }
        self.attach('{');
    }

    pub fn mark_operator(&mut self) {
        self.after_operator = true;
    }
}

/// Whether the number is written with a minus sign.
#[inline(always)]
pub fn is_negative(number: Word) -> bool {
    match (number.as_int(), number.as_float()) {
        (Some(value), _) => value < 0,
        (_, Some(value)) => value.is_sign_negative(),
        _ => tllp_machine::expect::integer(number).is_ok_and(|value| value < 0),
    }
}
