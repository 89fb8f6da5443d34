//! The tokens with a grammar of their own: numbers and quoted text.

use super::chars::{is_layout, plain_look_alike};
use super::lexer::{DigitGroups, Lexer, TokenKind};
use super::{CharSource, Operators, Parsed, ReadOptions, SyntaxError, TextSource};
use crate::{Atom, Term};
use dashu_int::IBig;
use std::sync::LazyLock;

/// Reads a number as `number_codes/2` does: layout may come before it, and nothing after it.
pub fn parse_number(text: &str) -> Result<Term, SyntaxError> {
    signed_number(text, false, DigitGroups::None).map_err(|error| *error)
}

/// As [`parse_number`], but also accepts `1e10`.
pub fn parse_number_leniently(text: &str) -> Result<Term, SyntaxError> {
    signed_number(text, true, DigitGroups::None).map_err(|error| *error)
}

/// As [`parse_number_leniently`], but also accepts `1 000`.
pub fn parse_grouped_number(text: &str) -> Result<Term, SyntaxError> {
    signed_number(text, true, DigitGroups::Any).map_err(|error| *error)
}

fn signed_number(text: &str, lenient: bool, digit_groups: DigitGroups) -> Parsed<Term> {
    static OPERATORS: LazyLock<Operators> = LazyLock::new(Operators::prolog);
    let mut source = TextSource::new(text);
    let mut lexer = Lexer::new(&mut source, &ReadOptions { lenient, ..ReadOptions::new(&OPERATORS) });
    lexer.digit_groups = digit_groups;
    lexer.wants_number = true;
    let first = lexer.token()?.kind;
    let negative = matches!(first, TokenKind::Name(Atom::MINUS));
    let positive = matches!(first, TokenKind::Name(Atom::PLUS)) && lexer.next_is_digit(0, 10);
    match if negative || positive { lexer.token()?.kind } else { first } {
        TokenKind::Number(number) if lexer.peek(0).is_none() => Ok(if negative { negate(number) } else { number }),
        _ => Err(SyntaxError::new(lexer.span_from(0), "illegal_number")),
    }
}

pub(super) fn negate(number: Term) -> Term {
    match number {
        Term::Int(value) => Term::Int(-value),
        Term::Big(value) => Term::integer(-&*value),
        Term::Float(value) => Term::Float(-value),
        other => other,
    }
}

impl<S: CharSource + ?Sized> Lexer<'_, S> {
    fn next_is_digit(&mut self, ahead: usize, radix: u32) -> bool {
        self.peek(ahead).is_some_and(|c| c.is_digit(radix))
    }

    fn take_one(&mut self) {
        if let Some(c) = self.peek(0) {
            self.text.push(c);
            self.source.advance();
        }
    }

    /// Reads an unsigned number.
    pub(super) fn number(&mut self, start: u32) -> Parsed<Term> {
        self.take_while(|c| c.is_ascii_digit());
        if let Some(radix) = self.radix_prefix() {
            self.source.advance();
            self.text.clear();
            self.take_while(|c| c.is_digit(radix));
            return self.integer(radix, start);
        }
        if self.text == "0"
            && self.peek(0) == Some('\'')
            && let Some(c) = self.character_code(start)?
        {
            return Ok(Term::Int(c as i64));
        }
        while self.group_follows() {
            self.source.advance();
            self.take_while(|c| c.is_ascii_digit());
        }
        let digits = self.text.len();
        if self.peek(0) == Some('.') && self.next_is_digit(1, 10) {
            self.take_one();
            self.take_while(|c| c.is_ascii_digit());
            if let Some(value) = self.special_float() {
                return Ok(Term::Float(value));
            }
        }
        if self.text.len() > digits || self.options.lenient {
            self.take_exponent();
        }
        if self.text.len() == digits {
            return self.integer(10, start);
        }
        let float = self.text.parse::<f64>().ok().filter(|value| value.is_finite());
        float.map(Term::Float).ok_or_else(|| {
            SyntaxError::hinted(self.span_from(start), "this float is too large", "the largest is about 1.797e308")
        })
    }

    fn group_follows(&mut self) -> bool {
        match (self.peek(0), self.digit_groups) {
            (Some('_'), _) => self.options.lenient && self.next_is_digit(1, 10),
            (Some(' '), DigitGroups::Any) => self.next_is_digit(1, 10),
            (Some(' '), DigitGroups::OfThree) => {
                (1..=3).all(|ahead| self.next_is_digit(ahead, 10)) && !self.next_is_digit(4, 10)
            }
            _ => false,
        }
    }

    /// The radix that the digits read so far announce together with the next character, as in `0x1f` and `16'1f`.
    fn radix_prefix(&mut self) -> Option<u32> {
        let radix = match self.peek(0)? {
            'b' if self.text == "0" => 2,
            'o' if self.text == "0" => 8,
            'x' if self.text == "0" => 16,
            '\'' if self.options.lenient => self.text.parse().ok().filter(|radix| (2..=36).contains(radix))?,
            _ => return None,
        };
        self.next_is_digit(1, radix).then_some(radix)
    }

    /// Reads the rest of `1.0Inf` or `1.5NaN`, which is how those floats are written.
    fn special_float(&mut self) -> Option<f64> {
        let (suffix, value) = match self.text.as_str() {
            "1.0" => ("Inf", f64::INFINITY),
            "1.5" => ("NaN", f64::NAN),
            _ => return None,
        };
        suffix.chars().enumerate().all(|(ahead, c)| self.peek(ahead) == Some(c)).then(|| {
            suffix.chars().for_each(|_| self.source.advance());
            value
        })
    }

    fn take_exponent(&mut self) {
        if matches!(self.peek(0), Some('e' | 'E')) {
            let signed = matches!(self.peek(1), Some('+' | '-'));
            if self.next_is_digit(1 + usize::from(signed), 10) {
                self.take_one();
                self.take_one();
                self.take_while(|c| c.is_ascii_digit());
            }
        }
    }

    fn integer(&self, radix: u32, start: u32) -> Parsed<Term> {
        i64::from_str_radix(&self.text, radix)
            .map(Term::Int)
            .or_else(|_| IBig::from_str_radix(&self.text, radix).map(Term::integer))
            .map_err(|_| SyntaxError::new(self.span_from(start), "malformed integer"))
    }

    /// Reads what follows the 0 of `0'c`. Gives `None`, consuming nothing, where the quote opens an atom instead.
    fn character_code(&mut self, start: u32) -> Parsed<Option<char>> {
        let c = self.source.peek(1);
        let doubled_quote = c == Some('\'') && self.source.peek(2) == Some('\'');
        let lone_quote = c == Some('\'') && !doubled_quote;
        if (lone_quote && !self.options.lenient) || (c == Some('\\') && self.source.peek(2) == Some('\n')) {
            return Ok(None);
        }
        self.source.advance();
        let code = match c {
            Some('\\') => self.escape()?,
            Some(c) if self.may_stand_in_quotes(c) => {
                self.source.advance();
                if doubled_quote {
                    self.source.advance();
                }
                Some(c)
            }
            _ => None,
        };
        let hint = "write a newline as `0'\\n` and a tab as `0'\\t`";
        code.map(Some).ok_or_else(|| SyntaxError::hinted(self.span_from(start), "a character must follow `0'`", hint))
    }

    fn may_stand_in_quotes(&self, c: char) -> bool {
        !c.is_ascii_control() || (self.options.lenient && (c != '\n' || self.dialect.is_swi()))
    }

    /// Reads quoted text into `self.text`. A bad character is reported once the closing quote has been passed.
    pub(super) fn quoted(&mut self, quote: char) -> Parsed<()> {
        // Conversion spares only what stands in quotes as it is written, not what a converted character has opened.
        let (start, is_converted) = (self.source.offset(), self.source.peek(0) != Some(quote));
        let next = |lexer: &mut Self| if is_converted { lexer.peek(0) } else { lexer.source.peek(0) };
        self.source.advance();
        let (mut first_error, mut spans_lines) = (None, false);
        loop {
            if !is_converted {
                self.take_buffered(|c| c != quote && c != '\\' && !c.is_ascii_control());
            }
            match next(self) {
                Some('\n') if spans_lines || self.dialect.is_swi() || self.closes_on_later_line(quote) => {
                    spans_lines = true;
                    self.text.push('\n');
                    self.source.advance();
                }
                None | Some('\n') => return Err(self.unclosed(quote, start)),
                Some('\\') => match self.escape() {
                    Ok(c) => self.text.extend(c),
                    Err(error) => _ = first_error.get_or_insert(error),
                },
                Some(c) => {
                    let at = self.source.offset();
                    self.source.advance();
                    if c == quote {
                        if next(self) != Some(quote) {
                            return first_error.map_or(Ok(()), Err);
                        }
                        self.source.advance();
                    } else if !self.may_stand_in_quotes(c) && first_error.is_none() {
                        let hint = format!("write it as `\\x{:x}\\`", c as u32);
                        first_error =
                            Some(SyntaxError::hinted(self.span_from(at), "control character in quotes", hint));
                    }
                    self.text.push(c);
                }
            }
        }
    }

    /// Tells text that is meant to span lines from a forgotten quote, after which the next one would open something.
    fn closes_on_later_line(&self, quote: char) -> bool {
        let mut rest = self.source.whole_rest().chars();
        while let Some(c) = rest.next().filter(|_| self.options.lenient) {
            if c == '\\' || c == quote && rest.as_str().starts_with(quote) {
                rest.next();
            } else if c == quote {
                return rest.as_str().trim_start().starts_with([',', ')', ']', '|', '.']);
            }
        }
        false
    }

    fn unclosed(&mut self, quote: char, start: u32) -> Box<SyntaxError> {
        // The open quote has swallowed the clause's full stop; looking for another would lose the next clause.
        self.finished = self.text.trim_end().ends_with('.');
        let hint = match self.text.chars().find(|c| plain_look_alike(*c) == Some(quote)) {
            Some(c) => format!("`{c}` is a typographic quote; type a plain `{quote}` in its place"),
            None => format!("close it with `{quote}`; a line break inside quotes is written `\\n`"),
        };
        SyntaxError::hinted(self.span_from(start), "this quote is not closed on its line", hint)
    }

    /// Reads an escape sequence from its backslash on. A continuation stands for no character.
    fn escape(&mut self) -> Parsed<Option<char>> {
        let start = self.source.offset();
        self.source.advance();
        let Some(c) = self.source.peek(0) else { return Ok(None) };
        if c.is_digit(8) {
            return self.numeric_escape(8, None, start);
        }
        self.source.advance();
        Ok(Some(match c {
            '\\' | '\'' | '"' | '`' => c,
            'a' => '\x07',
            'b' => '\x08',
            't' => '\t',
            'n' => '\n',
            'v' => '\x0b',
            'f' => '\x0c',
            'r' => '\r',
            'e' if self.options.lenient => '\x1b',
            's' if self.options.lenient => ' ',
            'x' => return self.numeric_escape(16, None, start),
            'u' => return self.numeric_escape(16, Some(4), start),
            'U' => return self.numeric_escape(16, Some(8), start),
            '\n' | '\r' if c == '\n' || self.source.peek(0) == Some('\n') => {
                if c == '\r' {
                    self.source.advance();
                }
                while self.dialect.is_swi() && matches!(self.source.peek(0), Some(' ' | '\t')) {
                    self.source.advance();
                }
                return Ok(None);
            }
            'c' if self.options.lenient => {
                while self.source.peek(0).is_some_and(is_layout) {
                    self.source.advance();
                }
                return Ok(None);
            }
            _ => {
                let message = format!("unknown escape sequence `\\{}`", c.escape_debug());
                return Err(SyntaxError::hinted(
                    self.span_from(start),
                    message,
                    "a backslash itself is written `\\\\`",
                ));
            }
        }))
    }

    /// Reads exactly `width` digits, or else any number of them and a closing backslash.
    fn numeric_escape(&mut self, radix: u32, width: Option<usize>, start: u32) -> Parsed<Option<char>> {
        let (mut code, mut digits) = (0u32, 0);
        while width != Some(digits)
            && let Some(digit) = self.source.peek(0).and_then(|c| c.to_digit(radix))
        {
            code = code.saturating_mul(radix).saturating_add(digit);
            digits += 1;
            self.source.advance();
        }
        let closed = width.is_none() && self.source.peek(0) == Some('\\');
        if closed {
            self.source.advance();
        }
        let span = self.span_from(start);
        if !width.map_or(digits > 0 && (closed || self.options.lenient), |width| digits == width) {
            let hint = "the forms are `\\101\\`, `\\x41\\`, `\\u0041` and `\\U00000041`; a backslash itself is `\\\\`";
            return Err(SyntaxError::hinted(span, "incomplete escape sequence", hint));
        }
        let hint = "codes go up to 0x10FFFF, without 0xD800 to 0xDFFF";
        char::from_u32(code).map(Some).ok_or_else(|| SyntaxError::hinted(span, "no character has this code", hint))
    }
}
