//! What is left to do when all files have been loaded.

use super::super::collector::{Body, Collector};
use super::super::implicit::asserted_head;
use super::predicates::is_open_to_all;
use crate::core::PredKey;
use crate::located::Located;
use crate::{Atom, Diagnostic, Severity, Span, Term};

/// SWI-Prolog would not have skipped such text, so the program would do something else without it.
fn lacks_feature(error: &Diagnostic) -> bool {
    [Some(&error.message), error.hint.as_ref()].into_iter().flatten().any(|text| text.contains("not supported"))
}

impl Collector<'_> {
    pub(in super::super) fn finish_loading(&mut self) {
        self.read_state();
        self.align_startup_quotes();
        // Clauses have been replaced.
        self.bodies.clear();
        for predicate in &self.program.predicates {
            let rules = predicate.clauses.iter().enumerate().filter(|(_, clause)| clause.has_body());
            self.bodies.extend(rules.map(|(clause, _)| Body { key: predicate.key, clause }));
        }
        self.declare_changeable();
        for error in
            self.diagnostics.iter_mut().filter(|error| !lacks_feature(error) && !self.building.fatal.contains(error))
        {
            self.building.has_forgiven |= error.is_error();
            error.severity = Severity::Warning;
        }
        self.text_was_lost = !self.building.fatal.is_empty();
        self.diagnostics.append(&mut self.building.fatal);
    }

    /// Makes dynamic what SWI-Prolog would let the running program change.
    fn declare_changeable(&mut self) {
        let (mut changed, mut loads_files) = (Vec::new(), false);
        for clause in self.program.predicates.iter().flat_map(|predicate| &predicate.clauses) {
            for (name, args) in clause.body.subterms().filter_map(Term::callable) {
                let first = || Located::new(args[0].clone(), Span::default());
                match (name.name(), args) {
                    ("consult" | "reconsult" | "ensure_loaded" | "load_files" | "use_module", [_, ..]) => {
                        loads_files = true
                    }
                    ("assert" | "asserta" | "assertz" | "retract" | "retractall", [_, ..]) => {
                        let (module, head) = asserted_head(first());
                        let key = head.functor().map(|(name, arity)| PredKey { module, name, arity: arity as u32 });
                        changed.extend(key.filter(|key| is_open_to_all(*key) && self.program.get(*key).is_some()));
                    }
                    ("file_search_path", [_, _]) | ("library_directory", [_]) => {
                        let key = PredKey { module: Atom::USER, name, arity: args.len() as u32 };
                        changed.extend(self.program.get(key).is_none().then_some(key));
                    }
                    _ => {}
                }
            }
        }
        // A file that is loaded at run time may add to these.
        let shared = self.layouts.iter().filter(|(_, layout)| loads_files && layout.multifile);
        changed.extend(shared.map(|(key, _)| *key));
        changed.retain(|key| self.tables.iter().all(|table| table.key != *key));
        changed.into_iter().for_each(|key| self.program.define(key, Span::default()).dynamic = true);
    }
}
