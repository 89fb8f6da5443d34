//! The tree to Prolog clauses.
//!
//! A function becomes a determinate predicate whose last argument is its value. A resolver becomes a predicate for
//! each number of arguments that it is called with, and only one whose value is used has an argument for it.

mod blocks;
mod calls;
mod closures;
mod dispatch;
mod lisp;
mod resolvers;
mod tables;

use super::analyse::World;
use super::captures::{self, Captures};
use super::forms::{labelled, term, term_list};
use super::support::{Functor, Rule};
use super::tree::{Clause, Function, Local, Message, Tree};
use super::values::Values;
use crate::goals::conjunction;
use crate::{Atom, Span, Term, Var};
use blocks::{Block, Destination};
use resolvers::Version;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

pub use tables::{file_predicate, start_predicate};

/// A predicate that some code calls, and that is still to be written.
enum Request {
    /// With the outer variables that it is passed first.
    Function(Atom, Rc<Function>, Vec<Local>),
    Resolver(Atom, Vec<Rc<Clause>>, Version),
    Dispatcher(Atom, Message, Version),
}

pub struct Emitter<'a> {
    world: World<'a>,
    tree: &'a Tree,
    multiple: &'a Values,
    captures: Captures,
    /// The keys of the globals that are not kept under their names.
    cells: FxHashMap<Atom, Term>,
    /// The other files see strings as `string(Codes)`.
    has_code_strings: bool,
    rules: FxHashMap<Functor, Vec<Rule>>,
    requested: FxHashSet<Atom>,
    requests: Vec<Request>,
    /// For names that must be new.
    serial: usize,
    /// The block in which each Prolog variable was made.
    births: Vec<usize>,
    /// The value or the place of each variable in scope.
    values: FxHashMap<Local, Term>,
    /// Those of the procedures being written, the innermost last.
    blocks: Vec<Block>,
    current: usize,
    /// False in a clause of a resolver, where control cannot pass to another block.
    may_jump: bool,
    /// The blocks of the procedure being written.
    exits: FxHashMap<Local, Destination>,
    /// The goals that end the special bindings in force.
    unbinders: Vec<Term>,
    /// What the current clause's cut is.
    cut: Term,
    span: Span,
}

impl<'a> Emitter<'a> {
    pub fn new(world: World<'a>, tree: &'a Tree, multiple: &'a Values, has_code_strings: bool) -> Self {
        Emitter {
            world,
            tree,
            multiple,
            captures: captures::of(tree),
            cells: tables::cells(world.outline, tree),
            has_code_strings,
            rules: FxHashMap::default(),
            requested: FxHashSet::default(),
            requests: Vec::new(),
            serial: 0,
            births: Vec::new(),
            values: FxHashMap::default(),
            blocks: vec![Block::default()],
            current: 0,
            may_jump: false,
            exits: FxHashMap::default(),
            unbinders: Vec::new(),
            cut: Term::Atom(Atom::CUT),
            span: Span::default(),
        }
    }

    /// Writes all that the code so far calls.
    pub fn finish(mut self) -> FxHashMap<Functor, Vec<Rule>> {
        while let Some(request) = self.requests.pop() {
            match request {
                Request::Function(name, function, outer) => _ = self.function(name, &function, &outer),
                Request::Resolver(name, clauses, version) => _ = self.resolver(name, &clauses, version, None),
                Request::Dispatcher(name, message, version) => self.dispatcher(name, message, version),
            }
        }
        self.rules
    }

    fn request(&mut self, name: Atom, request: impl FnOnce() -> Request) -> Atom {
        if self.requested.insert(name) {
            self.requests.push(request());
        }
        name
    }

    fn function_predicate(&mut self, label: &str, name: Atom, function: &Rc<Function>) -> Atom {
        let predicate = labelled(label, name);
        let outer = Vec::from_iter(self.captures.get(&name).into_iter().flatten().copied());
        self.request(predicate, || Request::Function(predicate, Rc::clone(function), outer))
    }

    fn key(&self, global: Atom) -> Term {
        self.cells.get(&global).cloned().unwrap_or(Term::Atom(global))
    }

    fn new_name(&mut self, label: &str) -> Atom {
        self.serial += 1;
        Atom::new(&format!("{label} #{}", self.serial))
    }

    fn fresh(&mut self) -> Term {
        self.births.push(self.current);
        Term::Var(Var(self.births.len() as u32 - 1))
    }

    fn fresh_terms(&mut self, count: usize) -> Vec<Term> {
        (0..count).map(|_| self.fresh()).collect()
    }

    fn push(&mut self, goal: Term) {
        self.blocks[self.current].goals.push(goal);
    }

    /// The goals that `emit` pushes, as one goal that is not pushed.
    fn gathered(&mut self, emit: impl FnOnce(&mut Self)) -> Term {
        let outer = std::mem::take(&mut self.blocks[self.current].goals);
        emit(self);
        conjunction(std::mem::replace(&mut self.blocks[self.current].goals, outer))
    }

    fn add_rule(&mut self, head: Term, body: Term) {
        let rule = Rule { head, body, span: self.span };
        self.rules.entry(rule.functor()).or_default().push(rule);
    }
}

/// The goal for a built-in function, which the linker puts in line.
fn builtin_goal(name: &str, arguments: Vec<Term>, at: Term, value: Term) -> Term {
    term("function", [Term::Atom(Atom::new(name)), term_list(arguments), at, value])
}

/// The value of a built-in function or a built-in test.
fn builtin_value_goal(name: Atom, arguments: Vec<Term>, at: Term, value: Term) -> Term {
    use super::forms::symbol;
    use crate::goals::{if_then_else, unify};
    if !super::support::support().is_test(name) {
        return builtin_goal(name.name(), arguments, at, value);
    }
    let test = term("test", [Term::Atom(name), term_list(arguments), at]);
    if_then_else(test, unify(value.clone(), symbol("t")), unify(value, Term::NIL))
}
