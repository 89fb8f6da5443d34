//! A [`Design`] to core clauses.
//!
//! The code of a goal takes the temporal terms that it uses, the interval, and the old and new tail of each queue that
//! it adds to. A closure is a structure that holds such terms and a link to the rest of its queue.

mod control;
mod deferred;
mod dispatch;
mod heads;
mod values;
mod writer;

use super::Source;
use super::analysis::{Effects, Queues};
use super::tree::Design;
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

/// A generated predicate that takes some terms, the interval and the tails of these queues.
#[derive(Clone, Copy)]
struct Procedure {
    name: Atom,
    arity: usize,
    queues: Queues,
}

struct Emitter<'a> {
    source: &'a Source<'a>,
    design: &'a Design,
    effects: Effects,
    clauses: Vec<Emitted>,
    /// The functor of each kind of closure, and the code that it runs.
    closures: Vec<(Atom, Procedure)>,
    /// How many procedures have been named after each label.
    numbers: FxHashMap<String, usize>,
}

pub fn emit(source: &Source, design: &Design, effects: Effects) -> Vec<Emitted> {
    let mut emitter =
        Emitter { source, design, effects, clauses: Vec::new(), closures: Vec::new(), numbers: FxHashMap::default() };
    (0..design.definitions.len()).for_each(|id| emitter.definition(id));
    emitter.queue_runner();
    if design.calls_variables {
        emitter.goal_selector();
    }
    if design.records_waveforms {
        emitter.static_places();
    }
    emitter.declare_statics();
    emitter.clauses
}

impl Emitter<'_> {
    fn procedure_of(&self, id: usize) -> Procedure {
        let definition = &self.design.definitions[id];
        Procedure { name: Atom::new(&definition.label), arity: definition.arity, queues: self.effects.0[id] }
    }

    /// A name for more code of the predicate that `label` belongs to.
    fn new_name(&mut self, label: &str) -> Atom {
        let owner = label.rsplit_once('#').map_or(label, |(owner, _)| owner);
        let number = self.numbers.entry(owner.to_owned()).or_default();
        *number += 1;
        Atom::new(&format!("{owner}#{number}"))
    }

    fn add(&mut self, module: Atom, name: Atom, args: Vec<Term>, goals: Vec<Located>, span: Span) {
        let key = PredKey { module, name, arity: args.len() as u32 };
        let mut numbers = FxHashMap::default();
        let mut renumber = |var| {
            let count = numbers.len() as u32;
            Term::Var(Var(*numbers.entry(var).or_insert(count)))
        };
        let head = Term::compound(name, args).substitute(&mut renumber);
        let body = Located::conjunction(goals, span).term.substitute(&mut renumber);
        self.clauses.push(Emitted { key, head, body, var_count: numbers.len() as u32, span });
    }
}

fn term(name: &str, args: impl IntoIterator<Item = Term>) -> Term {
    Term::compound(Atom::new(name), args.into_iter().collect())
}

/// A goal that has no place in the source.
fn goal(name: &str, args: impl IntoIterator<Item = Term>) -> Located {
    Located::new(term(name, args), Span::default())
}

fn construct(name: Atom, parts: impl IntoIterator<Item = Located>) -> Located {
    Located::compound(name, parts, Span::default())
}

fn all(goals: Vec<Located>) -> Located {
    Located::conjunction(goals, Span::default())
}

fn if_then_else(condition: Located, then: Located, otherwise: Located) -> Located {
    construct(Atom::SEMICOLON, [construct(Atom::ARROW, [condition, then]), otherwise])
}

/// Runs `fallback` if `first` fails.
fn or_else(first: Located, fallback: Located) -> Located {
    if_then_else(first, all(Vec::new()), fallback)
}
