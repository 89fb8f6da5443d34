//! What the compiler infers of the predicates that a program's text defines.

use super::job::Modes;
use crate::roots::with_roots;
use rustc_hash::FxHashMap;
use tllp_frontend::core::{Language, PredKey, Predicate, Program};
use tllp_wamir::ir::Module;
use tllp_wamir::{Analysed, Level, print};

pub fn infer(program: &mut Program) -> Vec<Modes> {
    let written = Vec::from_iter(program.predicates.iter().filter(|own| is_written(own)).map(|own| own.key));
    let source = tllp_runtime::library::source;
    let called = listings(&Analysed::standalone(source(program), Level::Optimised).0);
    // These are put in line at every call, or never reached. As roots of the first analysis they would widen its types.
    let others = Vec::from_iter(written.iter().copied().filter(|key| !called.contains_key(key)));
    let general = match others.is_empty() {
        true => FxHashMap::default(),
        false => with_roots(program, others, |all| listings(&Analysed::program(source(all), Level::Optimised).0)),
    };
    let modes = |key: PredKey| {
        let (listing, is_general) = (called.get(&key).or(general.get(&key))?.clone(), !called.contains_key(&key));
        Some(Modes {
            module: key.module.name().into(),
            name: key.name.name().into(),
            arity: key.arity,
            listing,
            is_general,
        })
    };
    written.into_iter().filter_map(modes).collect()
}

/// The arguments of Tokio's and TAO's code are not those that were written.
fn is_written(predicate: &Predicate) -> bool {
    let is_logic = |language| matches!(language, Language::Prolog | Language::Tllp);
    let is_named = !predicate.key.name.is_internal() && !predicate.key.module.is_internal();
    is_named && !predicate.dynamic && predicate.clauses.first().is_some_and(|clause| is_logic(clause.language))
}

/// A copy that was made for a closure or a pattern has other arguments, and so is left out.
fn listings(module: &Module) -> FxHashMap<PredKey, String> {
    let is_of_version = |word: &str| word.chars().all(|c| "ifov".contains(c) || c.is_ascii_digit());
    let mut listings = FxHashMap::<PredKey, String>::default();
    for proc in &module.procs {
        if proc.signature.modes.len() == proc.pred.arity as usize && proc.variant.split(' ').all(is_of_version) {
            *listings.entry(proc.pred).or_default() += &print::signature(proc);
        }
    }
    listings
}
