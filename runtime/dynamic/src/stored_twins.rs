//! Twins of consulted static predicates, for goals under a limit on depth or inferences.
//!
//! They are stored predicates too, and are compiled once they are hot. They call each other directly, so all of them are
//! made anew when a goal finds that any original has changed.

use crate::{hot, library};
use rustc_hash::FxHashMap;
use tllp_frontend::core::Program;
use tllp_frontend::core::metering::{missing_twins, twin_key};
use tllp_machine::{Definition, Machine, PredId, database, extension};
use tllp_syntax::{Atom, PredKey, Span, Term};

/// Each call from an interpreted clause checks them all.
const MOST_ORIGINALS: usize = 64;
const MOST_CLAUSES: usize = 100;

#[derive(Clone, Copy)]
struct Original {
    version: (usize, u64),
    /// Nothing if it can have none.
    twin: Option<PredId>,
}

#[derive(Default)]
struct StoredTwins(FxHashMap<PredId, Original>);

extension!(StoredTwins);

fn is_static(m: &Machine, pred: PredId) -> bool {
    let predicate = &m.predicates()[pred];
    matches!(predicate.definition, Definition::Stored) && !predicate.dynamic && !predicate.takes_resources()
}

pub fn name_of(m: &mut Machine, pred: PredId) -> Option<Atom> {
    let mut originals = std::mem::take(&mut m.extension_mut::<StoredTwins>().0);
    if !originals.iter().all(|(id, known)| is_static(m, *id) && database::version(m, *id) == known.version) {
        originals.clear();
    }
    if !originals.contains_key(&pred) && originals.len() < MOST_ORIGINALS {
        add_twins(m, pred, &mut originals);
    }
    let twin = originals.get(&pred).and_then(|known| known.twin);
    m.extension_mut::<StoredTwins>().0 = originals;
    twin.map(|twin| m.predicates()[twin].key.name)
}

fn may_have_twin(m: &mut Machine, pred: PredId) -> bool {
    is_static(m, pred)
        && m.predicates()[pred].key.module == Atom::USER
        && m.meta_spec(pred).is_none()
        && database::clause_count(m, pred) <= MOST_CLAUSES
        && !database::has_rules(m, pred)
}

/// The predicates that this one names, and so on. One that is to have no twin stands there as dynamic.
fn reached_from(m: &mut Machine, start: PredId, room: usize) -> Program {
    let (mut program, mut pending, mut taken) = (Program::default(), vec![(m.predicates()[start].key, start)], 0);
    while let Some((key, pred)) = pending.pop() {
        if program.get(key).is_some() {
            continue;
        }
        let is_fit = taken < room && m.predicates()[pred].key == key && may_have_twin(m, pred);
        let Some(predicate) = is_fit.then(|| hot::as_source(m, pred)).flatten() else {
            program.define(key, Span::default()).dynamic = true;
            continue;
        };
        for (name, args) in
            predicate.clauses.iter().flat_map(|clause| clause.body.subterms()).filter_map(Term::callable)
        {
            let key = PredKey { module: Atom::USER, name, arity: args.len() as u32 };
            pending.extend(m.resolve_own(Atom::USER, name, args.len()).map(|callee| (key, callee)));
        }
        *program.define(key, Span::default()) = predicate;
        taken += 1;
    }
    program
}

fn add_twins(m: &mut Machine, start: PredId, originals: &mut FxHashMap<PredId, Original>) {
    let (key, program) = (m.predicates()[start].key, reached_from(m, start, MOST_ORIGINALS - originals.len()));
    originals.insert(start, Original { version: database::version(m, start), twin: None });
    if program.get(key).is_none_or(|own| own.dynamic) {
        return;
    }
    let twins = missing_twins(&program, library::parsed(), key);
    let mut made = Vec::new();
    for original in &program.predicates {
        let Some(twin) = twins.iter().find(|twin| twin.key == twin_key(original.key)) else { continue };
        let (pred, stored) = (m.declare(original.key), m.declare(twin.key));
        if originals.get(&pred).is_some_and(|known| known.twin.is_some()) {
            continue;
        }
        m.make_stored(stored, false);
        database::erase_all(m, stored);
        for clause in &twin.clauses {
            // Without memory, none of these twins is used.
            if database::add_source_clause(m, twin.key, &clause.head, &clause.body, Atom::USER).is_err() {
                return;
            }
        }
        made.push((pred, Original { version: database::version(m, pred), twin: Some(stored) }));
    }
    originals.extend(made);
}
