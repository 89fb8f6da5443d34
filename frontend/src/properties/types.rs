//! Modes and types, and the test of a term against them. The test goes no deeper than the declaration does.

use crate::{Atom, Term};
use dashu_int::{IBig, Sign};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    In,
    Out,
    Io,
}

#[derive(Clone, Debug)]
pub struct Argument {
    pub mode: Mode,
    pub name: Option<Atom>,
    /// The alternatives. None at all stand for any term.
    pub types: Vec<Type>,
    pub(super) written: Term,
}

#[derive(Clone, Debug)]
pub enum Type {
    Integer,
    Range(i128, i128),
    /// Sorted.
    Integers(Vec<i128>),
    Atom,
    Atoms(Vec<Atom>),
    Float,
    Struct,
    /// Without arguments if only the arity is given.
    Functor(Atom, usize, Vec<Argument>),
    List,
    /// The first items, and what follows them unless that is `[]`.
    Items(Vec<Argument>, Option<Box<Argument>>),
}

/// A term's principal symbol.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Var,
    Integer(i128),
    Float,
    String,
    Atom(Atom),
    Compound(Atom, usize),
}

impl Shape {
    /// An integer too large for this counts as the largest one of its sign.
    pub fn of_big(value: &IBig) -> Shape {
        let limit = if value.sign() == Sign::Negative { i128::MIN } else { i128::MAX };
        Shape::Integer(i128::try_from(value).unwrap_or(limit))
    }
}

/// A term of the source or of the running program.
pub trait Value: Copy {
    fn shape(self) -> Shape;
    /// An argument that the shape says there is.
    fn argument(self, index: usize) -> Self;
}

impl Value for &Term {
    fn shape(self) -> Shape {
        match self {
            Term::Var(_) => Shape::Var,
            Term::Int(value) => Shape::Integer((*value).into()),
            Term::Big(value) => Shape::of_big(value),
            Term::Float(_) => Shape::Float,
            Term::String(_) => Shape::String,
            Term::Atom(name) => Shape::Atom(*name),
            Term::Compound(compound) => Shape::Compound(compound.name, compound.args.len()),
        }
    }

    fn argument(self, index: usize) -> Self {
        self.callable().map_or(self, |(_, args)| &args[index])
    }
}

impl Argument {
    /// A variable passes, unless it is where a call must give a value.
    pub fn admits<V: Value>(&self, value: V, at_call: bool) -> bool {
        match value.shape() {
            Shape::Var => !(at_call && self.mode == Mode::In),
            _ => self.types.is_empty() || self.types.iter().any(|ty| ty.admits(value, at_call)),
        }
    }
}

impl Type {
    fn admits<V: Value>(&self, value: V, at_call: bool) -> bool {
        match (self, value.shape()) {
            (Type::Integer, Shape::Integer(_)) | (Type::Atom, Shape::Atom(_)) | (Type::Float, Shape::Float) => true,
            (Type::Struct, Shape::Compound(..)) => true,
            (Type::List, Shape::Atom(Atom::NIL) | Shape::Compound(Atom::DOT, 2)) => true,
            (Type::Range(low, high), Shape::Integer(value)) => (*low..=*high).contains(&value),
            (Type::Integers(values), Shape::Integer(value)) => values.binary_search(&value).is_ok(),
            (Type::Atoms(names), Shape::Atom(name)) => names.contains(&name),
            (Type::Functor(name, 0, _), Shape::Atom(found)) => *name == found,
            (Type::Functor(name, arity, args), shape) if shape == Shape::Compound(*name, *arity) => {
                args.iter().enumerate().all(|(index, arg)| arg.admits(value.argument(index), at_call))
            }
            (Type::Items(items, tail), _) => admits_items(items, tail.as_deref(), value, at_call),
            _ => false,
        }
    }
}

fn admits_items<V: Value>(items: &[Argument], tail: Option<&Argument>, mut list: V, at_call: bool) -> bool {
    for item in items {
        match list.shape() {
            Shape::Compound(Atom::DOT, 2) if item.admits(list.argument(0), at_call) => list = list.argument(1),
            shape => return shape == Shape::Var,
        }
    }
    tail.map_or(matches!(list.shape(), Shape::Var | Shape::Atom(Atom::NIL)), |tail| tail.admits(list, at_call))
}
