//! The ways in which a declaration turns out false, in the words that the compiler and the running program both use.

use super::{Declaration, Mode, Order, Type, setting};
use crate::syntax::chars::spell_atom;
use crate::{Atom, Term};
use tllp_syntax::PredKey;

/// Positions count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Violation {
    TooMany,
    Rule,
    Unlisted,
    RepeatedKey,
    WrongEnd,
    Static,
    Unbound(usize),
    Type(usize),
}

/// An enumeration is spelled out up to this length.
const SHOWN_VALUES: usize = 8;

impl Violation {
    /// The part of the declaration that is false.
    pub fn property(self, declaration: &Declaration) -> Term {
        let word = |name| Term::Atom(Atom::new(name));
        match self {
            Violation::TooMany => setting("max", Term::Int(declaration.max.unwrap_or(0) as i64)),
            Violation::Rule => word("unit_clause"),
            Violation::Unlisted => word("known"),
            Violation::RepeatedKey => word("excl"),
            Violation::WrongEnd => {
                setting("order", word(if declaration.order == Some(Order::Stack) { "stack" } else { "queue" }))
            }
            Violation::Static => word("static"),
            Violation::Unbound(position) | Violation::Type(position) => declaration.args[position].written.clone(),
        }
    }

    pub fn message(self, key: PredKey, declaration: &Declaration) -> String {
        let argument = |position: usize, declared: &str| {
            let name = declaration.args[position].name.map(|name| format!(" ({})", spell_atom(name.name())));
            format!("argument {}{} of {key} is declared {declared}", position + 1, name.unwrap_or_default())
        };
        match self {
            Violation::TooMany => {
                format!("{key} is declared max={}, and this is a clause too many", declaration.max.unwrap_or(0))
            }
            Violation::Rule => format!("{key} is declared unit_clause, and this clause has a body"),
            Violation::Unlisted => {
                format!("{key} is declared known, and this clause is neither in the source nor preasserted")
            }
            Violation::RepeatedKey => format!("{key} is declared excl, and another clause has the same key"),
            Violation::WrongEnd if declaration.order == Some(Order::Stack) => {
                format!("{key} is declared order=stack, so its clauses are added with asserta/1")
            }
            Violation::WrongEnd => format!("{key} is declared order=queue, so its clauses are added with assertz/1"),
            Violation::Static => format!("{key} is declared static, so its clauses cannot change"),
            Violation::Unbound(position) => {
                let declared = match declaration.args[position].mode {
                    Mode::In => "in".to_owned(),
                    _ if declaration.is_key(position) => "excl".to_owned(),
                    _ => describe(&declaration.args[position].types),
                };
                format!("{}, and is unbound here", argument(position, &declared))
            }
            Violation::Type(position) => {
                format!("{}, and this is not", argument(position, &describe(&declaration.args[position].types)))
            }
        }
    }
}

fn describe(types: &[Type]) -> String {
    fn one_of(values: impl ExactSizeIterator<Item = String>) -> String {
        let more = if values.len() > SHOWN_VALUES { ", ..." } else { "" };
        format!("one of {}{more}", values.take(SHOWN_VALUES).collect::<Vec<_>>().join(", "))
    }
    let described = types.iter().map(|ty| match ty {
        Type::Integer => "an integer".to_owned(),
        Type::Range(low, high) => format!("an integer from {low} to {high}"),
        Type::Integers(values) => one_of(values.iter().map(i128::to_string)),
        Type::Atom => "an atom".to_owned(),
        Type::Atoms(names) => one_of(names.iter().map(|name| spell_atom(name.name()).to_string())),
        Type::Float => "a float".to_owned(),
        Type::Struct => "a compound term".to_owned(),
        Type::Functor(name, arity, args) => {
            let detail = if args.is_empty() { "" } else { " with certain arguments" };
            format!("a term {}/{arity}{detail}", spell_atom(name.name()))
        }
        Type::List => "a list".to_owned(),
        Type::Items(..) => "a list of certain items".to_owned(),
    });
    described.collect::<Vec<_>>().join(" or ")
}
