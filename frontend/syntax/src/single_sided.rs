//! The names in rules of single-sided unification.
//!
//! `Head, Guard => Body` is kept as the clause `Head :- Mark, Guard, !, Body`, and `Head ?=> Body` as `Head :- Mark, Body`.
//! So a rule goes wherever a clause can, and only what selects clauses has to know.

use crate::{Atom, atom};

/// The goal that starts the body of such a clause.
pub fn mark() -> Atom {
    atom!(system "$rule")
}

/// The goal `Argument = Pattern` at the start of a guard, which matches as if the pattern stood in the head.
pub fn matches() -> Atom {
    atom!(system "$matches")
}

/// Whether it is `=>` or `?=>`.
#[inline]
pub fn is_neck(name: Atom) -> bool {
    name == Atom::IMPLIES || name == atom!("?=>")
}
