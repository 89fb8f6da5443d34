//! Compiles a simulation to a loop with no chains and no queues.
//!
//! It runs the general code's steps on temporal terms and queues at compile time, and leaves only the goals on values.
//! Those keep their order, and a signal's value at a tick is a Prolog variable, so binding, backtracking, cuts and errors
//! mean what they did. The back end then finds that a synchronous design is a determinate loop over integers.
//! Where the shape of a term or a queue depends on the run in a way that no `layout` covers, the general code stays.

mod agenda;
mod branches;
mod bulk;
mod calls;
mod clock;
mod deferred;
mod entries;
mod facts;
mod fitting;
mod goals;
mod guards;
mod intervals;
mod joining;
mod knowledge;
mod layout;
mod leftovers;
mod order;
mod portions;
mod run;
mod signals;
mod stores;
mod temporal;
mod transfer;
mod values;
mod work;

use super::Source;
use super::analysis::{Effects, Queues};
use super::clauses::{Emitted, builtin, goal};
use super::places::place;
use super::tree::{Design, Goal};
use crate::core::PredKey;
use crate::located::Located;
use crate::{Atom, Diagnostic, Span, Term, Var};
use clock::Clock;
use entries::{Call, Mode};
use knowledge::Knowledge;
use rustc_hash::FxHashSet;

/// In the names of the loops' procedures.
const LOOP: &str = "#loop";

pub fn is_procedure(key: PredKey) -> bool {
    key.module.is_internal() && key.name.name().contains(LOOP)
}

/// Adds the loops to the general code. Gives a line for each simulation that says how it runs.
pub fn unfold(
    source: &Source,
    design: &Design,
    effects: &Effects,
    rewritten: &[(PredKey, usize, Term)],
    clauses: &mut Vec<Emitted>,
) -> Vec<String> {
    let knowledge = Knowledge::new(source, design, effects);
    let mut calls = entries::calls(source, design, clauses, rewritten);
    calls.retain(|call| effects.0[call.definition] != Queues::NONE);
    let (mut loops, mut replaced, mut report) = (Vec::new(), FxHashSet::default(), Vec::new());
    for (number, call) in calls.iter().enumerate() {
        let definition = &design.definitions[call.definition];
        let Some(key) = definition.entry else { continue };
        let owner = definition.label.rsplit_once('#').map_or("", |(owner, _)| owner);
        let mut clock = Clock::new(&knowledge, call, format!("{owner}{LOOP}{number}"));
        let how = match clock.procedures() {
            Ok(procedures) => {
                let registers = clock.registers();
                loops.push(entry(key, call, clock.name(None), definition.span()));
                loops.extend(procedures.into_iter().flat_map(portions::cut));
                replaced.extend(call.modes.iter().all(|mode| *mode == Mode::Local).then_some(key));
                format!("as a loop over {registers} registers")
            }
            Err(obstacle) => format!("on the queues: {}, at {}", obstacle.reason, place(source.sources, obstacle.span)),
        };
        let name =
            if key.name.is_internal() || key.module == source.module { "the goal".into() } else { key.to_string() };
        report.push(format!("{name} at {} runs {how}", place(source.sources, definition.span())));
    }
    clauses.retain(|clause| !replaced.contains(&clause.key));
    clauses.splice(..0, loops);
    report
}

/// The clause that runs the loop if the arguments are as it expects.
fn entry(key: PredKey, call: &Call, first: Atom, span: Span) -> Emitted {
    let args: Vec<Term> = (0..key.arity).map(|number| Term::Var(Var(number))).collect();
    let [found, outer] = [0, 1].map(|number| Term::Var(Var(key.arity + number)));
    let with_mode =
        |mode| args.iter().zip(&call.modes).filter(move |(_, own)| **own == mode).map(|(arg, _)| arg.clone());
    let mut goals: Vec<Located> = with_mode(Mode::Constant).map(|arg| builtin("ground", [arg])).collect();
    let outputs = Term::list(with_mode(Mode::Output), Term::NIL);
    if outputs != Term::NIL {
        goals.extend([builtin("term_variables", [outputs.clone(), found.clone()]), goal("==", [outputs, found])]);
    }
    let run = Located::new(Term::compound(first, args.clone()), Span::default());
    goals.extend([
        goal("!", []),
        goal("top_interval", [Term::Var(Var(key.arity + 2)), outer.clone()]),
        run,
        goal("note_tick", [outer]),
    ]);
    Emitted::new(key.module, key.name, args, goals, span)
}

/// Warns of each condition that tests a signal too early, in the predicates that no other calls.
pub fn order_warnings(source: &Source, design: &Design, effects: &Effects) -> Vec<Diagnostic> {
    let knowledge = Knowledge::new(source, design, effects);
    let callees = design.definitions.iter().enumerate().flat_map(|(id, definition)| {
        definition.goals().filter_map(move |goal| match goal {
            Goal::Call { definition, .. } if *definition != id => Some(*definition),
            _ => None,
        })
    });
    let called: FxHashSet<usize> = callees.collect();
    let mut found = Vec::new();
    for (id, definition) in design.definitions.iter().enumerate() {
        if definition.entry.is_some() && !called.contains(&id) {
            let call = Call { definition: id, modes: vec![Mode::Local; definition.arity] };
            let mut clock = Clock::new(&knowledge, &call, String::new());
            clock.early_tests = Some(Vec::new());
            // What has been found before an obstacle still holds.
            _ = clock.procedures();
            found.extend(clock.early_tests.into_iter().flatten());
        }
    }
    found.sort();
    found.dedup_by_key(|early| early.test);
    found.into_iter().map(|early| early.warning(source.sources)).collect()
}
