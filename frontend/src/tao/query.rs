//! Forms that are typed at the top level.

use super::forms::{split_list, symbol, term};
use super::reader::Reader;
use crate::{Diagnostic, Term};

pub enum TypedForm {
    /// Nothing but layout and comments.
    Blank,
    Unfinished,
    /// The first `length` bytes are a form, or a mistake whose spans are in file 1. The goal prints the form's value.
    Finished {
        length: usize,
        goal: Result<Term, Diagnostic>,
    },
}

/// Reads the first form of the text. It is never unfinished `at_end`, when no more text will come.
pub fn read_typed_form(text: &str, at_end: bool) -> TypedForm {
    let mut reader = Reader::new(text, 1);
    match reader.next_form() {
        Ok(None) => TypedForm::Blank,
        Ok(Some(form)) => TypedForm::Finished { length: reader.position, goal: Ok(goal_of(form.term)) },
        Err(error) if error.is_unfinished && !at_end => TypedForm::Unfinished,
        Err(error) => TypedForm::Finished { length: text.len(), goal: Err(error.diagnostic) },
    }
}

/// The top level's own commands are keywords, so that no program can define them, and become its Prolog commands.
fn goal_of(form: Term) -> Term {
    match (&form, &split_list(&form).0[..]) {
        (Term::Atom(name), _) if matches!(name.name(), ":help" | ":make") => symbol(&name.name()[1..]),
        (_, [Term::Atom(name), Term::String(file)]) if name.name() == ":load" => term("consult", [symbol(file)]),
        (_, [Term::Atom(name), file]) if name.name() == ":load" => term("consult", [file.clone()]),
        (_, [Term::Atom(name), timed]) if name.name() == ":time" => {
            term(":", [Term::Atom(crate::Atom::SYSTEM), term("time", [answer(timed.clone())])])
        }
        _ => answer(form),
    }
}

fn answer(form: Term) -> Term {
    term(":", [Term::Atom(super::module()), term("answer", [form, symbol("the top level")])])
}

/// The special forms and built-in functions, in no order.
pub fn built_in_names() -> impl Iterator<Item = &'static str> {
    let support = super::support::support();
    support.special_form_names().chain(support.builtin_names()).map(crate::Atom::name)
}

/// How a special form is written.
pub fn usage(name: crate::Atom) -> Option<&'static str> {
    super::support::support().usage(name)
}

/// The TAO name that a global variable of the machine holds the definition or the value of.
pub fn defined_name(key: crate::Atom) -> Option<&'static str> {
    ["$tao definition ", "$tao variable ", "$tao methods "].iter().find_map(|prefix| key.name().strip_prefix(prefix))
}
