//! Putting Prolog goals together.

use crate::{Atom, Term};

pub fn unify(left: Term, right: Term) -> Term {
    Term::compound(Atom::EQUAL, vec![left, right])
}

pub fn conjunction(goals: Vec<Term>) -> Term {
    let goals = goals.into_iter().rev().filter(|goal| !matches!(goal, Term::Atom(Atom::TRUE)));
    goals.reduce(|rest, goal| Term::compound(Atom::COMMA, vec![goal, rest])).unwrap_or(Term::Atom(Atom::TRUE))
}

pub fn if_then_else(condition: Term, then: Term, otherwise: Term) -> Term {
    Term::compound(Atom::SEMICOLON, vec![Term::compound(Atom::ARROW, vec![condition, then]), otherwise])
}
