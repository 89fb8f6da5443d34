//! What the predicates that get the clock are called afterwards.

use super::goal::{Argument, Goal};
use super::limits::{is_expansion_hook, terms_of};
use super::read::Reading;
use rustc_hash::{FxHashMap, FxHashSet};
use tllp_frontend::core::{Library, PredKey, Program, is_connective, is_protected};
use tllp_frontend::properties::holds_declarations;
use tllp_frontend::{Atom, Term, atom};

#[derive(Default)]
pub struct Names {
    /// Each takes the clock last.
    pub clocked: FxHashMap<PredKey, Atom>,
    /// For a predicate that is used as a closure, a second one that takes the clock first.
    pub closures: FxHashMap<PredKey, Atom>,
    /// The predicate that adds a computed delay to a tick, if one is needed.
    pub later: Option<Atom>,
}

impl Names {
    /// A predicate keeps its name unless that means something else with one more argument.
    pub fn choose(program: &Program, library: &Library, reading: &Reading, clocked: &FxHashSet<PredKey>) -> Names {
        let own = |(name, args): (Atom, &[Term])| PredKey { module: Atom::USER, name, arity: args.len() as u32 };
        let clauses = program.predicates.iter().flat_map(|predicate| &predicate.clauses);
        let mut taken: FxHashSet<_> = clauses.flat_map(terms_of).filter_map(Term::callable).map(own).collect();
        taken.extend(program.predicates.iter().map(|predicate| predicate.key));
        taken.extend(reading.untouched_predicates.iter().map(|(key, ..)| *key));
        taken.extend(reading.untouched_goals.iter().flat_map(|(goal, ..)| goal.callees()));
        let mut used_as_closures = FxHashSet::default();
        for body in &reading.bodies {
            taken.extend(body.goal.callees());
            body.goal.visit(&mut |goal| {
                let Goal::Control { args, .. } = goal else { return };
                for arg in args {
                    if let Argument::Closure(key, _) = arg {
                        used_as_closures.insert(*key);
                    }
                }
            });
        }
        taken.retain(|key| !clocked.contains(key));

        let mut claim = |key: PredKey, stem: String| {
            let (mut name, mut number) = (Atom::new(&stem), 1);
            loop {
                let longer = PredKey { name, arity: key.arity + 1, ..key };
                if !is_reserved(library, longer) && taken.insert(longer) {
                    return name;
                }
                number += 1;
                name = Atom::new(&format!("{stem}_{number}"));
            }
        };
        let mut names = Names::default();
        for key in program.predicates.iter().map(|predicate| predicate.key).filter(|key| clocked.contains(key)) {
            names.clocked.insert(key, claim(key, key.name.name().to_owned()));
            if used_as_closures.contains(&key) {
                names.closures.insert(key, claim(key, format!("{}_at", key.name.name())));
            }
        }
        if reading.bodies.iter().any(|body| body.goal.computes_delay()) {
            names.later = Some(claim(PredKey { module: Atom::USER, name: atom!("later"), arity: 2 }, "later".into()));
        }
        names
    }
}

fn is_reserved(library: &Library, key: PredKey) -> bool {
    let PredKey { name, arity, .. } = key;
    library.defines(PredKey { module: Atom::SYSTEM, ..key })
        || is_protected(name, arity)
        || is_connective(name, arity)
        || is_expansion_hook(key)
        || holds_declarations(key)
        || [Atom::BOX, atom!("forall"), atom!("\\"), atom!("portray")].contains(&name)
}
