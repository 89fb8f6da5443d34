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
use super::clauses::{Emitted, all, construct, goal, if_then_else, or_else, term};
use super::tree::Design;
use crate::located::Located;
use crate::{Atom, Span, Term};
use rustc_hash::FxHashMap;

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
    effects: &'a Effects,
    clauses: Vec<Emitted>,
    /// The functor of each kind of closure, and the code that it runs.
    closures: Vec<(Atom, Procedure)>,
    /// How many procedures have been named after each label.
    numbers: FxHashMap<String, usize>,
    /// How many times the code so far splits a temporal term.
    splits: usize,
}

pub fn emit(source: &Source, design: &Design, effects: &Effects) -> Vec<Emitted> {
    let mut emitter = Emitter {
        source,
        design,
        effects,
        clauses: Vec::new(),
        closures: Vec::new(),
        numbers: FxHashMap::default(),
        splits: 0,
    };
    (0..design.definitions.len()).for_each(|id| emitter.definition(id));
    emitter.queue_runner();
    if design.calls_variables {
        emitter.goal_selector();
        emitter.goal_classes();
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
        self.clauses.push(Emitted::new(module, name, args, goals, span));
    }
}
