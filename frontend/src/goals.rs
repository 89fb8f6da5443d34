//! Putting Prolog goals together.

use crate::{Atom, Term, Var};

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

/// Runs `action` for each solution of `each`.
pub fn for_each(each: Term, action: Term) -> Term {
    let failing = conjunction(vec![each, action, Term::Atom(Atom::FAIL)]);
    Term::compound(Atom::SEMICOLON, vec![failing, Term::Atom(Atom::TRUE)])
}

pub fn in_module(module: Atom, term: Term) -> Term {
    Term::compound(Atom::COLON, vec![Term::Atom(module), term])
}

/// With the variables from 0 on as its arguments.
pub fn most_general(name: Atom, arity: u32) -> Term {
    Term::compound(name, (0..arity).map(|number| Term::Var(Var(number))).collect())
}
