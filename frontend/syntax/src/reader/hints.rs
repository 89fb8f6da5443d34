//! The words of the parser's errors.

use super::SyntaxError;
use super::chars::{is_symbol, spell_atom};
use super::lexer::{Token, TokenKind};
use crate::{Atom, Span, Term};

/// The likely reason why `token` follows a finished term, whose last leaf is `last`.
pub fn operator_hint(last: &Term, left_span: Span, token: &Token, in_brackets: bool) -> String {
    let adjacent = left_span.end == token.span.start;
    let word = if let Term::Atom(name) = last { name.name() } else { "" };
    match token.kind {
        _ if word == "resource" => "`resource` is an operator only in TLLP files, whose names end in `.tllp`".into(),
        _ if matches!(word, "thread_local" | "volatile") => {
            format!("{word}/1 is no operator here; write `{word}(name/1)`")
        }
        _ if word == "mode" => "`mode` is not an operator; write `:- mode(name(+, -)).`".into(),
        TokenKind::Var(_) if adjacent && matches!(last, Term::Int(_)) => "a name cannot start with a digit".into(),
        TokenKind::Name(name) if adjacent && matches!(last, Term::Int(_)) && is_denominator(name.name()) => {
            "rational numbers are not supported".into()
        }
        TokenKind::Punctuation('{') if adjacent => "dicts are not supported".into(),
        TokenKind::Name(Atom::IMPLIES) => {
            "`=>` is an operator only in TLLP files; single-sided unification rules are not supported".into()
        }
        TokenKind::Name(Atom::LOLLI | Atom::WITH) => {
            "this is an operator only in TLLP files, whose names end in `.tllp`".into()
        }
        TokenKind::Name(name) if name.name().starts_with('#') || matches!(name.name(), "in" | "ins") => {
            "import library(clpfd) for the operators of constraints, or declare one of your own with op/3".into()
        }
        TokenKind::Name(name) if name.name() == "as" => {
            "`as` is an operator only in the directives of compiled files, or with `--dialect swi`".into()
        }
        TokenKind::Name(name) if name.name() == "rdiv" => "rational numbers are not supported".into(),
        TokenKind::Name(name) if name.name() == "<=" => "less than or equal is written `=<`".into(),
        TokenKind::Name(Atom::CUT) if !token.first_on_line => {
            "add a comma before a cut; not equal is written `\\=`".into()
        }
        TokenKind::Name(Atom::DOT) if adjacent && matches!(last, Term::Var(_)) => {
            "dicts are not supported; a full stop needs a space or a line break after it".into()
        }
        TokenKind::Name(Atom::DOT) => "a full stop needs a space or a line break after it".into(),
        _ if token.first_on_line && in_brackets => {
            "a comma or a closing bracket may be missing before this line".into()
        }
        _ if token.first_on_line => "a comma or a full stop may be missing before this line".into(),
        TokenKind::Punctuation('(') if adjacent => {
            "only an atom can take arguments; call a variable with call/N".into()
        }
        TokenKind::Punctuation('(') => "no space may stand between a name and its `(`".into(),
        TokenKind::Name(name) if name.name().chars().count() > 1 && name.name().chars().all(is_symbol) => {
            "symbols that touch form one name; separate them with a space, or declare the operator with op/3".into()
        }
        _ => "a comma or an operator is missing before it".into(),
    }
}

/// The end of `1r3`.
fn is_denominator(name: &str) -> bool {
    name.strip_prefix('r').is_some_and(|digits| digits.parse::<u64>().is_ok())
}

pub fn describe(token: &Token) -> String {
    match &token.kind {
        TokenKind::Name(name) if name.name().len() <= 60 => format!("`{}`", spell_atom(name.name())),
        TokenKind::Name(_) => "a name".to_owned(),
        TokenKind::Var(_) => "a variable".to_owned(),
        TokenKind::Number(_) => "a number".to_owned(),
        TokenKind::Text(..) => "quoted text".to_owned(),
        TokenKind::Punctuation(c) => format!("`{c}`"),
        TokenKind::FullStop => "a full stop".to_owned(),
        TokenKind::EndOfInput => "the end of the text".to_owned(),
    }
}

pub fn priority_clash(name: Atom, span: Span) -> Box<SyntaxError> {
    let hint = match name {
        Atom::NECK => "the clause before this one may lack its full stop",
        _ => "add parentheses to show which operator applies first",
    };
    SyntaxError::hinted(span, format!("operator priority clash at `{}`", spell_atom(name.name())), hint)
}

pub fn bare_operator(span: Span) -> Box<SyntaxError> {
    SyntaxError::hinted(span, "an operator cannot be an operand", "put it in parentheses")
}
