//! A TAO program after its derived forms are expanded and its names resolved.

mod building;
mod walking;

use super::definitions::Order;
use crate::{Atom, Span, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Local(pub usize);

#[derive(Default)]
pub struct Variable {
    pub is_assigned: bool,
    /// A closure sees it, or backtracking can come between an assignment and a use.
    pub is_shared: bool,
    /// `eval` or a `&+dyn` may reach it by name.
    pub is_exposed: bool,
}

impl Variable {
    /// The others are plain values, and an assignment only gives the name to another one.
    pub fn needs_place(&self) -> bool {
        self.is_exposed || self.is_assigned && self.is_shared
    }
}

pub struct Expr {
    pub kind: Kind,
    size: usize,
    /// It has a loop or an exit, or it is large.
    pub has_jumps: bool,
    /// It may be the condition of an if-then-else: it binds and assigns nothing that failure would undo.
    pub is_pure: bool,
    /// It is part of a resolver's body, where it may fail, cut or leave choice points.
    pub is_relational: bool,
    /// The outer variables that it assigns.
    pub assigns: Vec<Local>,
}

pub enum Kind {
    Constant(Term),
    /// What the support code finds a global by.
    Key(Atom),
    /// A fresh logic variable.
    Unbound,
    Local(Local),
    /// The place of a variable that is exposed.
    Place(Local),
    Assign(Local, Box<Expr>),
    /// The items and then the tail.
    List(Vec<Expr>),
    Compound(Atom, Vec<Expr>),
    If(Box<[Expr; 3]>),
    Or(Box<[Expr; 2]>),
    /// Never empty.
    Sequence(Vec<Expr>),
    /// The value and the body.
    Let(Binder, Box<[Expr; 2]>),
    /// A block is named by the variable that holds its tag, if another function leaves it.
    Block(Local, Box<Expr>),
    Exit(Local, Box<Expr>, Atom),
    Repeat(Box<Expr>),
    Builtin {
        name: Atom,
        arguments: Vec<Expr>,
        at: Atom,
    },
    Call {
        name: Atom,
        arguments: Vec<Expr>,
        at: Atom,
    },
    /// The list of all its values.
    AllValues(Box<Expr>),
    /// A message for ordinary methods. The receiver is the first argument.
    Send(Message, Vec<Expr>),
    /// The value of the first, after which the scope that the second gives is left for a `&+dyn`.
    Offer(Box<[Expr; 2]>),
    Lambda(Rc<Function>),
    /// A fixed definition or a built-in, as a value.
    Named(Atom),
    /// With `is_clause`, a cut reaches the other clauses of the table that it is put in.
    Resolver {
        clauses: Vec<Rc<Clause>>,
        is_clause: bool,
    },
    /// The last operand is the list of arguments. Outside a body it gives nil or its first value.
    Solve {
        target: Target,
        operands: Vec<Expr>,
        is_in_body: bool,
    },
    /// The goal that a predicate of Prolog is given, which tries these clauses.
    Goal(Vec<Rc<Clause>>),
    Cut,
    /// A resolver's body, which goes on while its parts give values other than nil.
    Steps(Vec<Expr>),
}

#[derive(Clone, Copy)]
pub enum Binder {
    Local(Local),
    /// The key of a global.
    Special(Atom),
}

#[derive(Clone, Copy)]
pub struct Message {
    pub selector: Atom,
    /// A class that the receiver is known to belong to.
    pub within: Option<Atom>,
    /// It is for the method that comes after that of this class.
    pub after: Option<Atom>,
    /// The last argument is the list of the others.
    pub spreads: bool,
    pub at: Atom,
}

pub enum Target {
    Unify,
    Named(Atom),
    Anonymous(Vec<Rc<Clause>>),
    /// The receiver is the first argument.
    LogicMethod(Message),
    Prolog {
        module: Atom,
        name: Atom,
        /// Its arguments may come to the program's other files.
        reaches_files: bool,
    },
    /// A support predicate that takes the operands, then these terms, then the value.
    Support(&'static str, Vec<Term>),
}

#[derive(Clone, Default)]
pub struct Signature {
    pub required: usize,
    pub optional: usize,
    pub has_rest: bool,
    pub keys: Option<Keys>,
}

#[derive(Clone, Default)]
pub struct Keys {
    pub keywords: Vec<Atom>,
    pub allows_others: bool,
}

impl Signature {
    pub fn positional(&self) -> usize {
        self.required + self.optional
    }

    pub fn takes_more(&self) -> bool {
        self.has_rest || self.keys.is_some()
    }

    pub fn takes(&self, count: usize) -> bool {
        count >= self.required && (self.takes_more() || count <= self.positional())
    }
}

pub struct Function {
    pub signature: Signature,
    /// The positional ones, the rest, and those of the keywords.
    pub parameters: Vec<Local>,
    pub body: Expr,
    /// The variables before this one belong to the code around it.
    pub first_own: Local,
    pub span: Span,
}

pub struct Clause {
    /// Its variables are positions in `parameters`.
    pub pattern: Term,
    pub parameters: Vec<Local>,
    pub body: Expr,
    pub span: Span,
}

pub enum Fixed {
    Function(Rc<Function>),
    Resolver(Vec<Rc<Clause>>),
}

/// The fixed methods of one selector. They are all of one kind.
#[derive(Default)]
pub struct Methods {
    pub ordinary: FxHashMap<Atom, Rc<Function>>,
    /// In source order, each with its class.
    pub logic: Vec<(Atom, Order, Rc<Clause>)>,
}

/// A top-level form that does something when it is run.
pub struct Action {
    pub file: usize,
    pub at: Atom,
    pub body: Expr,
    pub span: Span,
}

#[derive(Default)]
pub struct Tree {
    pub variables: Vec<Variable>,
    pub fixed: FxHashMap<Atom, Fixed>,
    pub methods: FxHashMap<Atom, Methods>,
    pub actions: Vec<Action>,
    /// The keys of the globals that the code names.
    pub globals: Vec<Atom>,
    /// Those that are bound somewhere.
    pub rebound: FxHashSet<Atom>,
    /// The names in `fixed` of the functions of `flet` and `labels`.
    pub local_functions: Vec<Atom>,
    /// The symbols in its constants.
    pub data: Vec<Atom>,
}
