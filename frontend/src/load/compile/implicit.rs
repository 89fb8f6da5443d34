//! Predicates that become dynamic without a declaration, because of what the program does with them.

use super::collector::Collector;
use crate::core::{Goal, PredKey, is_protected};
use crate::located::Located;
use crate::{Atom, Span};

/// What the program's goals do with the database.
#[derive(Default)]
pub struct DatabaseUse {
    asserted: Vec<(PredKey, Span)>,
    reads_clauses: bool,
    /// Clauses are added for predicates that the source does not name.
    pub adds_unknown: bool,
}

/// With its module.
pub fn asserted_head(clause: Located) -> (Atom, Located) {
    let (module, clause) = clause.unqualified(Atom::USER);
    if clause.is(Atom::NECK, 2) { clause.arg(0) } else { clause }.unqualified(module)
}

impl DatabaseUse {
    pub fn note(&mut self, goal: &Goal) {
        let Goal::Call { pred: PredKey { module: Atom::SYSTEM, name, .. }, args, span } = goal else { return };
        match name.name() {
            "consult" | "ensure_loaded" | "use_module" | "." => self.adds_unknown = true,
            "clause" => self.reads_clauses = true,
            "assert" | "asserta" | "assertz" => {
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
    pub(super) fn declare_implied_dynamic(&mut self, usage: DatabaseUse) {
        for (key, span) in usage.asserted {
            // Otherwise calls would be compiled for the library's predicate, or for one that can have no clauses.
            let implied = match self.program.resolve(self.library, key.module, key.name, key.arity) {
                Some(found) if found.module == Atom::SYSTEM => {
                    (key.module != Atom::SYSTEM && !is_protected(key.name, key.arity)).then_some(key)
                }
                found => found.filter(|found| self.program.get(*found).is_some_and(|own| own.clauses.is_empty())),
            };
            if let Some(key) = implied {
                self.program.define(key, span).dynamic = true;
            }
        }
        // Older programs declare their entry points public, and those should stay compiled.
        for key in std::mem::take(&mut self.public).into_iter().filter(|_| usage.reads_clauses) {
            if let Some(span) = self.program.get(key).map(|predicate| predicate.span) {
                self.program.define(key, span).dynamic = true;
            }
        }
    }
}
