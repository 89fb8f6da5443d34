//! Forms that are typed at the top level.

use super::forms::{symbol, term};
use super::reader::Reader;
use crate::{Diagnostic, Term};

pub enum TypedForm {
    /// Nothing but layout and comments.
    Blank,
    Unfinished,
    /// The first `length` bytes are a form, or a mistake whose spans are in file 1. The goal prints the form's value.
    Finished { length: usize, goal: Result<Term, Diagnostic> },
}

/// Reads the first form of the text. It is never unfinished `at_end`, when no more text will come.
pub fn read_typed_form(text: &str, at_end: bool) -> TypedForm {
    let mut reader = Reader::new(text, 1);
    match reader.next_form() {
        Ok(None) => TypedForm::Blank,
        Ok(Some(form)) => {
            let goal = term(":", [Term::Atom(super::module()), term("answer", [form.term, symbol("the top level")])]);
            TypedForm::Finished { length: reader.position, goal: Ok(goal) }
        }
        Err(error) if error.is_unfinished && !at_end => TypedForm::Unfinished,
        Err(error) => TypedForm::Finished { length: text.len(), goal: Err(error.diagnostic) },
    }
}

/// The special forms and built-in functions, in no order.
pub fn built_in_names() -> impl Iterator<Item = &'static str> {
    let support = super::support::support();
    support.special_form_names().chain(support.builtin_names()).map(crate::Atom::name)
}
