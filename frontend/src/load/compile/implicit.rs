//! Predicates that are or may become dynamic without a declaration, because of what the program does with them.

use super::collector::Collector;
use crate::core::{Goal, PredKey, declarations, is_protected};
use crate::located::Located;
use crate::{Atom, Construct, Span};
use rustc_hash::FxHashSet;

/// What the program's goals do with the database.
#[derive(Default)]
pub struct DatabaseUse {
    asserted: Vec<(PredKey, Span)>,
    /// What goals abolish or declare dynamic, which the swi dialect allows for a static predicate.
    unlocked: Vec<PredKey>,
    /// A goal does that to a predicate which it does not write out.
    unlocks_unknown: bool,
    redefined: Vec<(PredKey, Span)>,
    reads_clauses: bool,
    /// Clauses are added for predicates that the source does not name.
    pub adds_unknown: bool,
    /// The system's predicates that get a fact where a call of them has failed, as a cache does.
    caches: FxHashSet<PredKey>,
    /// The latest clause's predicate, and the calls whose success its clauses commit to.
    guards: Option<(PredKey, Vec<PredKey>)>,
}

/// With its module.
pub fn asserted_head(clause: Located) -> (Atom, Located) {
    let (module, clause) = clause.unqualified(Atom::USER);
    if clause.is(Atom::NECK, 2) { clause.arg(0) } else { clause }.unqualified(module)
}

fn system_key(head: &Located) -> Option<PredKey> {
    head.functor().map(|(name, arity)| PredKey { module: Atom::SYSTEM, name, arity: arity as u32 })
}

fn is_assertion(pred: PredKey) -> bool {
    pred.module == Atom::SYSTEM && matches!(pred.name.name(), "assert" | "asserta" | "assertz")
}

fn conjuncts(goal: &Goal) -> &[Goal] {
    if let Goal::And(goals) = goal { goals } else { std::slice::from_ref(goal) }
}

/// The system's predicates that the goals call or look up and that a program may replace.
fn tested(goals: &[Goal]) -> impl Iterator<Item = PredKey> {
    let named = goals.iter().filter_map(|goal| match goal {
        Goal::Call { pred, args, span, .. } if *pred == PredKey::system("clause", 2) => {
            system_key(&asserted_head(Located::new(args[0].clone(), *span)).1)
        }
        Goal::Call { pred, .. } => Some(*pred),
        _ => None,
    });
    named.filter(|key| key.module == Atom::SYSTEM && !is_protected(key.name, key.arity))
}

impl DatabaseUse {
    /// Takes the bodies in the order of the text.
    pub fn note_caches(&mut self, owner: PredKey, body: &Goal) {
        let mut failed = self.guards.take().filter(|(key, _)| *key == owner).map_or(Vec::new(), |(_, keys)| keys);
        let (earlier, goals) = (failed.len(), conjuncts(body));
        self.find_caches(body, &mut failed);
        failed.truncate(earlier);
        failed.extend(tested(&goals[..goals.iter().position(|goal| matches!(goal, Goal::Cut)).unwrap_or(0)]));
        self.guards = Some((owner, failed));
    }

    /// `failed` has the calls that may have failed on the way to the goal.
    fn find_caches(&mut self, goal: &Goal, failed: &mut Vec<PredKey>) {
        let known = failed.len();
        match goal {
            Goal::Call { pred, args, span, .. } if is_assertion(*pred) => {
                let (_, fact) = Located::new(args[0].clone(), *span).unqualified(Atom::USER);
                self.caches.extend(system_key(&fact).filter(|key| failed.contains(key)));
            }
            Goal::If(parts) => {
                let [condition, then, otherwise] = &**parts;
                self.find_caches(condition, failed);
                self.find_caches(then, failed);
                failed.truncate(known);
                failed.extend(tested(conjuncts(condition)));
                self.find_caches(otherwise, failed);
                // What follows a negation runs only after that failure.
                if !matches!(then, Goal::Fail) {
                    failed.truncate(known);
                }
            }
            _ => goal.parts().into_iter().for_each(|part| self.find_caches(part, failed)),
        }
    }

    pub fn note(&mut self, goal: &Goal) {
        let Goal::Call { pred: pred @ PredKey { module: Atom::SYSTEM, name, .. }, args, span, .. } = goal else {
            return;
        };
        match name.name() {
            "consult" | "reconsult" | "load_files" | "ensure_loaded" | "use_module" | "." => self.adds_unknown = true,
            "clause" => self.reads_clauses = true,
            "redefine_system_predicate" => {
                let (module, head) = asserted_head(Located::new(args[0].clone(), *span));
                let key = system_key(&head).filter(|key| tllp_syntax::is_redefinable(key.name, key.arity));
                self.redefined
                    .extend(key.filter(|_| module != Atom::SYSTEM).map(|key| (PredKey { module, ..key }, *span)));
            }
            "abolish" | "dynamic" => {
                let (module, first) = Located::new(args[0].clone(), *span).unqualified(Atom::USER);
                let named = match args.get(1) {
                    Some(arity) => Located::compound(Atom::SLASH, [first, Located::new(arity.clone(), *span)], *span),
                    None => first,
                };
                self.unlocks_unknown |= !named.term.is_ground();
                self.unlocked.extend(declarations::indicators(named, module).into_iter().flatten().map(|(key, _)| key));
            }
            _ if is_assertion(*pred) => {
                let (module, head) = asserted_head(Located::new(args[0].clone(), *span));
                let key = head.functor().map(|(name, arity)| PredKey { module, name, arity: arity as u32 });
                self.adds_unknown |= head.is_variable();
                self.asserted.extend(key.map(|key| (key, *span)));
            }
            _ => {}
        }
    }
}

impl Collector<'_> {
    pub(super) fn declare_implied_dynamic(&mut self, mut usage: DatabaseUse) {
        if usage.unlocks_unknown {
            // Adding to a static predicate is an error, so the program must mean to unlock it first.
            let own = |(key, _): &(PredKey, Span)| self.program.resolve_own(key.module, key.name, key.arity);
            usage.unlocked.extend(usage.asserted.iter().filter_map(own));
        }
        for (key, span) in usage.redefined {
            if self.program.resolve(self.library, key.module, key.name, key.arity).is_some() {
                let own = self.program.define(key, span);
                own.dynamic |= own.clauses.is_empty();
            }
        }
        for (key, span) in usage.asserted {
            // The system's predicate answers until the goal runs, unless that would keep the goal from running.
            let implied = match self.program.resolve(self.library, key.module, key.name, key.arity) {
                Some(_) if key.module == Atom::SYSTEM || is_protected(key.name, key.arity) => None,
                Some(found) if found.module == Atom::SYSTEM => {
                    self.program.replaceable.insert(found);
                    let is_construct = Construct::of(key.name, key.arity as usize).is_some();
                    (is_construct || usage.caches.contains(&found)).then_some(key)
                }
                found => found.filter(|found| self.program.get(*found).is_some_and(|own| own.clauses.is_empty())),
            };
            if let Some(key) = implied {
                self.program.define(key, span).dynamic = true;
            }
        }
        // Older programs declare their entry points public, and those should stay compiled.
        let public = std::mem::take(&mut self.public).into_iter().filter(|_| usage.reads_clauses);
        let is_swi = self.program.dialect.is_swi();
        for key in public.filter(|_| !is_swi).chain(usage.unlocked.into_iter().filter(|_| is_swi)) {
            if let Some(span) = self.program.get(key).map(|predicate| predicate.span) {
                self.program.define(key, span).dynamic = true;
            }
        }
    }
}
