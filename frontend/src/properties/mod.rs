//! Predicate property declarations: what a program promises about its use of a predicate.

mod clauses;
pub(crate) mod grammar;
mod types;
mod uses;
mod violation;

pub use clauses::{canonical, may_unify};
pub use types::{Argument, Mode, Shape, Type, Value};
pub use uses::{Access, Use};
pub use violation::Violation;

use crate::source_clause::SourceClause;
use crate::{Atom, Term, atom};
use tllp_syntax::PredKey;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    Bag,
    Stack,
    Queue,
}

/// All that is declared of one predicate.
#[derive(Clone, Debug, Default)]
pub struct Declaration {
    /// Empty if no declaration lists the arguments.
    pub args: Vec<Argument>,
    pub dynamic: Option<bool>,
    pub max: Option<u64>,
    pub order: Option<Order>,
    pub unit_clause: bool,
    pub known: bool,
    pub prefers_space: bool,
    /// The source's clauses and the preasserted ones, each once, if the predicate is `known`.
    pub known_clauses: Vec<SourceClause>,
    /// The sets of argument positions at which no two clauses unify.
    pub keys: Vec<Vec<usize>>,
    /// The predicate and the properties as they were written, from which an executable reads all this again.
    pub(crate) written: Vec<(Term, Term)>,
}

/// Whether the predicate's facts may be declarations.
pub fn holds_declarations(key: PredKey) -> bool {
    key.name == atom!("property") && matches!(key.arity, 1 | 2) || key.name == atom!("preassert") && key.arity == 1
}

fn setting(name: &str, value: Term) -> Term {
    Term::compound(Atom::EQUAL, vec![Term::Atom(Atom::new(name)), value])
}

impl Declaration {
    pub fn is_key(&self, position: usize) -> bool {
        self.keys.iter().any(|key| key.contains(&position))
    }

    /// The positions of the `in` arguments.
    pub fn inputs(&self) -> impl Iterator<Item = usize> {
        (0..self.args.len()).filter(|position| self.args[*position].mode == Mode::In)
    }

    /// Whether a clause must have a value at this position.
    pub fn stores_value_at(&self, position: usize) -> bool {
        let is_typed_result = |arg: &Argument| self.unit_clause && arg.mode != Mode::In && !arg.types.is_empty();
        self.keys.iter().any(|key| key[..] == [position]) || self.args.get(position).is_some_and(is_typed_result)
    }

    /// Checks what can be told from one clause alone.
    pub fn admit_clause<V: Value>(&self, args: impl Iterator<Item = V>, is_fact: bool) -> Result<(), Violation> {
        if self.unit_clause && !is_fact {
            return Err(Violation::Rule);
        }
        args.enumerate().try_for_each(|(position, value)| self.admit_stored(position, value))
    }

    /// Checks an argument of a clause's head.
    pub fn admit_stored<V: Value>(&self, position: usize, value: V) -> Result<(), Violation> {
        let Some(declared) = self.args.get(position) else { return Ok(()) };
        if value.shape() == Shape::Var && self.dynamic == Some(true) && self.stores_value_at(position) {
            return Err(Violation::Unbound(position));
        }
        if declared.admits(value, false) { Ok(()) } else { Err(Violation::Type(position)) }
    }

    /// Checks the end at which a clause is added.
    pub fn admit_end(&self, at_front: bool) -> Result<(), Violation> {
        match (self.order, at_front) {
            (Some(Order::Queue), true) | (Some(Order::Stack), false) => Err(Violation::WrongEnd),
            _ => Ok(()),
        }
    }

    /// Checks an argument of a call. Unless `typed`, a value of another type is left to fail.
    pub fn admit_input<V: Value>(&self, position: usize, value: V, typed: bool) -> Result<(), Violation> {
        match self.args.get(position).filter(|arg| arg.mode == Mode::In) {
            Some(_) if matches!(value.shape(), Shape::Var) => Err(Violation::Unbound(position)),
            Some(arg) if typed && !arg.admits(value, true) => Err(Violation::Type(position)),
            _ => Ok(()),
        }
    }

    /// Checks an argument after a call has succeeded.
    pub fn admit_result<V: Value>(&self, position: usize, value: V) -> Result<(), Violation> {
        match self.args.get(position).filter(|arg| !arg.types.is_empty()) {
            Some(arg) if arg.mode == Mode::Out && matches!(value.shape(), Shape::Var) => {
                Err(Violation::Unbound(position))
            }
            Some(arg) if !arg.admits(value, false) => Err(Violation::Type(position)),
            _ => Ok(()),
        }
    }
}
