//! S-expressions to terms that keep their places.
//!
//! A list is a Prolog list, a symbol an atom and a character a string. `[...]` is `'$send'(List)`, `,form` is
//! `'$comma'(Form)`, and `(!place value)` has the symbol `!` as its first item.

mod prefixes;

use super::forms::list;
use crate::located::Located;
use crate::{Atom, Diagnostic, Span, Term, atom};
use dashu_int::IBig;

/// The reader and the compiler recurse this far over a form.
pub const MAX_NESTING: usize = 2000;

pub struct ReadError {
    pub diagnostic: Diagnostic,
    /// More text could mend it.
    pub is_unfinished: bool,
}

type Read<T> = Result<T, Box<ReadError>>;

pub struct Reader<'a> {
    text: &'a str,
    file: u32,
    pub position: usize,
    nesting: usize,
    quotes: usize,
    /// How many backquotes are open, less the commas inside them.
    backquotes: usize,
}

pub fn ends_token(c: char) -> bool {
    c.is_whitespace() || "()[]\"',;`".contains(c)
}

fn number(token: &str) -> Option<Term> {
    let unsigned = token.strip_prefix(['+', '-']).unwrap_or(token);
    if !unsigned.trim_start_matches('.').starts_with(|c: char| c.is_ascii_digit()) {
        None
    } else if unsigned.bytes().all(|byte| byte.is_ascii_digit()) {
        token.parse::<IBig>().ok().map(Term::integer)
    } else {
        // Each of Common Lisp's sizes of float has its own letter for the exponent.
        token.replacen(['d', 'D', 'f', 'F'], "e", 1).parse().ok().map(Term::Float)
    }
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str, file: u32) -> Self {
        // The decoder makes a script's `#!` line a comment of Prolog's.
        let position = if text.starts_with("%!") { text.find('\n').unwrap_or(text.len()) } else { 0 };
        Reader { text, file, position, nesting: 0, quotes: 0, backquotes: 0 }
    }

    /// The next top-level form, or nothing at the end of the text.
    pub fn next_form(&mut self) -> Read<Option<Located>> {
        self.skip_layout()?;
        if self.rest().is_empty() { Ok(None) } else { self.form().map(Some) }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.position..]
    }

    fn advance(&mut self) -> Option<char> {
        self.rest().chars().next().inspect(|c| self.position += c.len_utf8())
    }

    fn span(&self, start: usize, end: usize) -> Span {
        Span { file: self.file, start: start as u32, end: end as u32 }
    }

    fn error<T>(&self, start: usize, end: usize, message: &str, hint: &str) -> Read<T> {
        let diagnostic = Diagnostic::error(self.span(start, end), format!("syntax error: {message}")).hint(hint);
        Err(Box::new(ReadError { diagnostic, is_unfinished: false }))
    }

    /// The text has ended inside what the character at `start` opens.
    fn unfinished<T>(&self, start: usize, message: &str, hint: &str) -> Read<T> {
        self.error(start, start + 1, message, hint)
            .map_err(|error| Box::new(ReadError { is_unfinished: true, ..*error }))
    }

    fn skip_layout(&mut self) -> Read<()> {
        loop {
            self.position = self.text.len() - self.rest().trim_start().len();
            let rest = self.rest();
            self.position += if rest.starts_with(';') {
                rest.find('\n').unwrap_or(rest.len())
            } else if let Some(comment) = rest.strip_prefix("#|") {
                match comment.find("|#") {
                    Some(length) => length + 4,
                    None => return self.unfinished(self.position, "this comment never ends", "end it with `|#`"),
                }
            } else {
                return Ok(());
            };
        }
    }

    /// The text must be at the start of a form.
    fn form(&mut self) -> Read<Located> {
        let start = self.position;
        if self.nesting == MAX_NESTING {
            let message = format!("forms are nested more than {MAX_NESTING} deep");
            return self.error(start, start, &message, "split the form, or build the data at run time");
        }
        self.nesting += 1;
        let term = match self.advance() {
            Some('(') => self.items(start, ')')?.term,
            Some('[') => {
                let items = self.items(start, ']')?;
                Located::compound(atom!("$send"), [items], Span::default()).term
            }
            Some(')' | ']') => return self.error(start, start + 1, "nothing is open here", "remove this character"),
            Some('\'') => self.quoted(start)?,
            Some(',') => self.comma(start)?,
            Some('`') => self.backquoted(start)?,
            Some('"') => Term::string(&self.delimited(start, '"')?),
            Some('|') => Term::Atom(Atom::new(&self.delimited(start, '|')?)),
            Some('#') => self.after_hash(start)?,
            _ => self.token(start)?,
        };
        self.nesting -= 1;
        Ok(Located::new(term, self.span(start, self.position)))
    }

    /// The form after the prefix at `start`.
    fn operand(&mut self, start: usize) -> Read<Located> {
        self.skip_layout()?;
        let (message, hint) = ("a form must follow this", "add the form, or remove the prefix");
        match self.rest().chars().next() {
            None => self.unfinished(start, message, hint),
            Some(')' | ']') => self.error(start, start + 1, message, hint),
            Some(_) => self.form(),
        }
    }

    fn token_length(&self) -> usize {
        self.rest().find(ends_token).unwrap_or(self.rest().len())
    }

    fn token(&mut self, start: usize) -> Read<Term> {
        self.position += self.token_length();
        match (&self.text[start..self.position], number(&self.text[start..self.position])) {
            (_, Some(Term::Float(value))) if value.is_infinite() => {
                self.error(start, self.position, "this number is too large for a float", "the limit is about 1.8e308")
            }
            (_, Some(number)) => Ok(number),
            (".", _) => {
                self.error(start, self.position, "a dot is out of place", "it stands before a list's tail: (a . b)")
            }
            ("nil", _) => Ok(Term::NIL),
            (name, _) => Ok(Term::Atom(Atom::new(name))),
        }
    }

    fn delimited(&mut self, start: usize, end: char) -> Read<String> {
        let mut text = String::new();
        loop {
            let escaped = self.rest().starts_with('\\').then(|| self.advance()).is_some();
            match self.advance() {
                None => return self.unfinished(start, "this text never ends", &format!("end it with `{end}`")),
                Some(c) if c == end && !escaped => return Ok(text),
                Some('n') if escaped => text.push('\n'),
                Some('t') if escaped => text.push('\t'),
                Some(c) => text.push(c),
            }
        }
    }

    fn items(&mut self, start: usize, close: char) -> Read<Located> {
        let (mut items, mut tail) = (Vec::new(), None);
        if close == ')' && self.rest().starts_with('!') {
            self.position += 1;
            items.push(Located::new(Term::Atom(Atom::CUT), self.span(start + 1, start + 2)));
        }
        loop {
            self.skip_layout()?;
            let (at, mut ahead) = (self.position, self.rest().chars());
            match ahead.next() {
                None => return self.unfinished(start, "this is never closed", &format!("add the missing `{close}`")),
                Some(c) if c == close => break,
                Some(')' | ']') => {
                    let opened = self.span(start, start + 1);
                    let mismatch =
                        self.error(at, at + 1, &format!("expected `{close}`"), "the brackets do not pair up");
                    return mismatch.map_err(|error| {
                        Box::new(ReadError { diagnostic: error.diagnostic.label(opened, "opened here"), ..*error })
                    });
                }
                Some(_) if tail.is_some() => {
                    return self.error(at, at, "only one form may follow a dot", "it is the list's tail: (a b . c)");
                }
                Some('.') if !items.is_empty() && ahead.next().is_none_or(ends_token) => {
                    self.position += 1;
                    tail = Some(self.operand(at)?);
                }
                Some(_) => items.push(self.form()?),
            }
        }
        self.position += 1;
        Ok(list(items, tail, self.span(start, self.position)))
    }
}
