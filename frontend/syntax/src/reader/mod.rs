//! Prolog text to terms. The loader and the run-time `read_term/2` share this reader.

mod builder;
pub mod chars;
mod hints;
mod lexer;
mod literals;
mod operators;
mod parser;
mod source;
#[cfg(test)]
mod tests;

pub use builder::Builder;
pub use chars::{atom_needs_quotes, write_quoted_atom};
pub use lexer::{Token, TokenKind, tokens};
pub use literals::{parse_grouped_number, parse_number, parse_number_leniently};
pub use operators::{Operator, OperatorError, OperatorKind, Operators};
pub use parser::{TOO_LARGE, parse_term, parse_term_with, read_term, read_term_with};
pub use source::{CharSource, TextSource};

use crate::{Atom, AtomHolder, Dialect, Span, Term};

/// What text in double quotes stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DoubleQuotes {
    #[default]
    Codes,
    Chars,
    Atom,
    String,
}

impl DoubleQuotes {
    pub const NAMED: [(&str, DoubleQuotes); 4] = [
        ("codes", DoubleQuotes::Codes),
        ("chars", DoubleQuotes::Chars),
        ("atom", DoubleQuotes::Atom),
        ("string", DoubleQuotes::String),
    ];

    pub fn named(name: &str) -> Option<DoubleQuotes> {
        DoubleQuotes::NAMED.into_iter().find(|(known, _)| *known == name).map(|(_, meaning)| meaning)
    }

    /// What a program starts with.
    pub fn of(dialect: Dialect) -> DoubleQuotes {
        if dialect.is_swi() { DoubleQuotes::String } else { DoubleQuotes::Codes }
    }
}

/// Everything beside the text that decides how a term is read.
#[derive(Clone, Copy)]
pub struct ReadOptions<'a> {
    pub operators: &'a Operators,
    pub double_quotes: DoubleQuotes,
    /// Applied to every character outside quotes.
    pub char_conversion: Option<&'a dyn Fn(char) -> char>,
    /// Also accepts what ISO forbids and programs for other systems contain: bare operators as operands (`X = +`),
    /// arguments of any priority (`f(a :- b)`), `X = \+ a`, `1e10`, `1_000`, `0''`, tabs and line breaks in quotes,
    /// `\e`, `\s` and `\c`.
    /// The TLLP operator table implies it.
    pub lenient: bool,
    /// Whether GNU Prolog's operators for constraints need no definition.
    pub offers_constraints: bool,
    /// The file that spans name. With 0, terms carry no argument spans.
    pub file: u32,
    /// Whether the text is the system's own, whose quoted names go through [`Atom::system`].
    pub is_system: bool,
    /// It takes the atoms that are read. Without one, they are pinned.
    pub holder: Option<&'a AtomHolder>,
}

impl<'a> ReadOptions<'a> {
    /// Strict ISO syntax, as `read_term/2` needs it.
    pub fn new(operators: &'a Operators) -> Self {
        ReadOptions {
            operators,
            double_quotes: DoubleQuotes::Codes,
            char_conversion: None,
            lenient: false,
            offers_constraints: false,
            file: 0,
            is_system: false,
            holder: None,
        }
    }

    /// The syntax of program text.
    pub fn lenient(operators: &'a Operators) -> Self {
        ReadOptions { lenient: true, ..ReadOptions::new(operators) }
    }

    #[inline]
    fn atom(&self, name: &str) -> Atom {
        self.holder.map_or_else(|| Atom::new(name), |holder| holder.atom(name))
    }
}

#[derive(Clone, Debug)]
pub struct ReadTerm<T = Term> {
    pub term: T,
    /// Without the full stop.
    pub span: Span,
    /// Indexed by variable number, which is the order of first occurrence. Each `_` has an entry of its own.
    pub variables: Vec<Variable>,
    /// Whether its principal functor was written as an operator.
    pub is_operation: bool,
    /// Whether it has an operator that only [`ReadOptions::offers_constraints`] allows.
    pub has_gnu_constraint: bool,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    pub occurrences: u32,
    /// Of the first occurrence.
    pub span: Span,
}

impl Variable {
    pub fn is_anonymous(&self) -> bool {
        self.name == "_"
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub message: String,
    pub hint: Option<String>,
    pub span: Span,
}

impl SyntaxError {
    fn new(span: Span, message: impl Into<String>) -> Box<SyntaxError> {
        Box::new(SyntaxError { message: message.into(), hint: None, span })
    }

    fn hinted(span: Span, message: impl Into<String>, hint: impl Into<String>) -> Box<SyntaxError> {
        Box::new(SyntaxError { message: message.into(), hint: Some(hint.into()), span })
    }
}

impl std::fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for SyntaxError {}

/// Boxed, so that the results on the reader's hot path stay small.
type Parsed<T> = Result<T, Box<SyntaxError>>;
