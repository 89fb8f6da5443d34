//! The parts of which generated clauses are made.

use crate::core::PredKey;
use crate::located::Located;
use crate::{Atom, Span, Term, Var};
use rustc_hash::FxHashMap;

/// A generated clause. Its body's names are looked up in the module of the generated code.
pub struct Emitted {
    pub key: PredKey,
    pub head: Term,
    pub body: Term,
    pub var_count: u32,
    pub span: Span,
}

impl Emitted {
    /// Numbers the variables afresh.
    pub fn new(module: Atom, name: Atom, args: Vec<Term>, goals: Vec<Located>, span: Span) -> Emitted {
        let key = PredKey { module, name, arity: args.len() as u32 };
        let mut numbers = FxHashMap::default();
        let mut renumber = |var| {
            let count = numbers.len() as u32;
            Term::Var(Var(*numbers.entry(var).or_insert(count)))
        };
        let head = Term::compound(name, args).substitute(&mut renumber);
        let body = Located::conjunction(goals, span).term.substitute(&mut renumber);
        Emitted { key, head, body, var_count: numbers.len() as u32, span }
    }
}

pub fn term(name: &str, args: impl IntoIterator<Item = Term>) -> Term {
    Term::compound(Atom::new(name), args.into_iter().collect())
}

/// A goal that has no place in the source.
pub fn goal(name: &str, args: impl IntoIterator<Item = Term>) -> Located {
    Located::new(term(name, args), Span::default())
}

pub fn construct(name: Atom, parts: impl IntoIterator<Item = Located>) -> Located {
    Located::compound(name, parts, Span::default())
}

pub fn all(goals: Vec<Located>) -> Located {
    Located::conjunction(goals, Span::default())
}

pub fn if_then_else(condition: Located, then: Located, otherwise: Located) -> Located {
    construct(Atom::SEMICOLON, [construct(Atom::ARROW, [condition, then]), otherwise])
}

/// Runs `fallback` if `first` fails.
pub fn or_else(first: Located, fallback: Located) -> Located {
    if_then_else(first, all(Vec::new()), fallback)
}

pub fn qualified(module: Atom, call: Located) -> Located {
    let span = call.span;
    Located::compound(Atom::COLON, [Located::new(Term::Atom(module), span), call], span)
}

/// A call of the system's predicate, whatever the program has of that name.
pub fn builtin(name: &str, args: impl IntoIterator<Item = Term>) -> Located {
    qualified(
        Atom::SYSTEM,
        Located::new(Term::compound(Atom::system(name), args.into_iter().collect()), Span::default()),
    )
}

/// An interval at one tick. `support/intervals.pl` describes the fields.
pub fn interval(fields: [Term; 5]) -> Term {
    term("$sub_begin", fields)
}

/// The temporal term that is this value at every tick.
pub fn constant(value: Term) -> Term {
    if matches!(value, Term::Var(_) | Term::Compound(_)) { term("$c", [value]) } else { value }
}
