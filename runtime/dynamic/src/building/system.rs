//! The system as the engine has it: each built-in with an effect is wrapped, and a few predicates are replaced.
//!
//! The compiler is told that no wrapped built-in is deterministic, so the code that it makes calls each by its name.

use super::effects::{Effect, effect_of};
use super::guard;
use crate::builtins::{all_builtins, groups};
use crate::{hot, library, program};
use rustc_hash::FxHashSet;
use std::sync::OnceLock;
use tllp_abi::Descriptor;
use tllp_machine::{Builtin, Hooks, Library, Machine, Result, database};
use tllp_syntax::reader::{Operators, ReadOptions, TextSource, read_term};
use tllp_syntax::{Atom, PredKey, Term, Var, atom};
use tllp_wamir::Source;

/// Has the built-ins as they are.
pub fn unguarded(goal: Term) -> Term {
    Term::compound(Atom::COLON, vec![Term::Atom(atom!(system "$unguarded")), goal])
}

fn key_of(builtin: &Builtin) -> PredKey {
    PredKey::system(builtin.name, builtin.arity)
}

struct System {
    /// The head and the body of each clause that stands in for a built-in or a library predicate.
    clauses: Vec<(PredKey, Term, Term)>,
    wrapped: Vec<&'static Builtin>,
    descriptors: Vec<&'static Descriptor>,
}

fn written_clauses() -> Vec<(PredKey, Term, Term)> {
    let (operators, mut source) = (Operators::prolog(), TextSource::starting_at(include_str!("system.pl"), 0));
    let options = ReadOptions { is_system: true, ..ReadOptions::lenient(&operators) };
    let terms = std::iter::from_fn(|| read_term(&mut source, &options).expect("the text is well formed"));
    let split = |term: Term| {
        let Some((Atom::NECK, [head, body])) = term.callable() else { return None };
        let (name, args) = head.callable()?;
        Some((PredKey { module: Atom::SYSTEM, name, arity: args.len() as u32 }, head.clone(), body.clone()))
    };
    terms.filter_map(|read| split(read.term)).collect()
}

fn wrapper(builtin: &Builtin, effect: Effect) -> Option<(PredKey, Term, Term)> {
    let key = key_of(builtin);
    let head = Term::compound(key.name, (0..key.arity).map(|number| Term::Var(Var(number))).collect());
    let goals = match effect {
        Effect::None => return None,
        Effect::Changes => vec![unguarded(head.clone()), Term::compound(atom!(system "$changed"), vec![head.clone()])],
        Effect::Reads => vec![Term::compound(atom!(system "$read"), vec![head.clone()]), unguarded(head.clone())],
        Effect::Searches => vec![Term::compound(atom!(system "$search"), vec![head.clone()]), unguarded(head.clone())],
        Effect::Looks => vec![Term::Atom(atom!(system "$look")), unguarded(head.clone())],
        Effect::Stirs => vec![Term::Atom(atom!(system "$stir")), unguarded(head.clone())],
        Effect::Acts => vec![Term::Atom(atom!(system "$act")), unguarded(head.clone())],
    };
    Some((key, head, Term::compound(Atom::COMMA, goals)))
}

fn system() -> &'static System {
    static SYSTEM: OnceLock<System> = OnceLock::new();
    SYSTEM.get_or_init(|| {
        let mut clauses = written_clauses();
        let written: FxHashSet<PredKey> = clauses.iter().map(|(key, ..)| *key).collect();
        for group in groups() {
            let rows = group.rows.iter().filter(|row| !written.contains(&key_of(row)));
            clauses.extend(rows.filter_map(|row| wrapper(row, effect_of(group.title, row.name, row.arity))));
        }
        let replaced: FxHashSet<PredKey> = clauses.iter().map(|(key, ..)| *key).collect();
        let describe = |builtin: &&'static Builtin| match replaced.contains(&key_of(builtin)) {
            true => Box::leak(Box::new(Descriptor { is_deterministic: false, ..*builtin.descriptor() })),
            false => builtin.descriptor(),
        };
        let wrapped = all_builtins().iter().copied().filter(|builtin| replaced.contains(&key_of(builtin))).collect();
        System { clauses, wrapped, descriptors: all_builtins().iter().map(describe).collect() }
    })
}

/// The machine must not have run.
pub fn install(m: &mut Machine) -> Result<()> {
    install_clauses(m, |_| false)
}

/// The same for a machine that no loader serves, which does its own loading and declaring.
pub fn install_alone(m: &mut Machine) -> Result<()> {
    let asks = |name| name == atom!(system "$ask_loader") || name == atom!(system "$declare");
    install_clauses(m, |goal| goal.callable().is_some_and(|(name, _)| asks(name)))
}

/// Leaves out the clauses whose head or body `is_unwanted`.
fn install_clauses(m: &mut Machine, is_unwanted: impl Fn(&Term) -> bool) -> Result<()> {
    m.set_hooks(Hooks {
        library: Some(Library {
            compile: |m, pred| program::compile_against(m, pred, &system().descriptors),
            ..program::library_hooks()
        }),
        compile_stored: Some(|m, pred, bound| {
            let source = Source { builtins: &system().descriptors, ..library::open_source() };
            hot::compile(m, pred, bound, source, all_builtins())
        }),
        step: Some(guard::step),
        ..Hooks::default()
    });
    guard::BUILTINS.iter().for_each(|builtin| _ = m.define_builtin(Atom::SYSTEM, builtin));
    system().wrapped.iter().for_each(|builtin| _ = m.define_builtin(atom!(system "$unguarded"), builtin));
    for (key, head, body) in system().clauses.iter().filter(|(_, head, body)| !is_unwanted(head) && !is_unwanted(body))
    {
        database::add_source_clause(m, *key, head, body, Atom::SYSTEM)?;
        let pred = m.declare(*key);
        m.make_stored(pred, false);
    }
    Ok(())
}
