//! Handing the clauses of Tokio files to their compiler.

use super::collector::{Body, Collector};
use crate::tokio::{self, Translation, Untranslated};
use rustc_hash::FxHashSet;

impl Collector<'_> {
    pub(super) fn translate_tokio(&mut self, observed: bool) -> Untranslated {
        let clause_of = |body: &Body| Some((self.program.get(body.key)?.clauses[body.clause].span, body.span));
        let body_spans = self.bodies.iter().filter_map(clause_of).collect();
        let Translation { replaced, diagnostics, original } =
            tokio::translate(&mut self.program, self.library, &self.sources, body_spans, observed);
        self.diagnostics.extend(diagnostics);
        let keys: FxHashSet<_> = replaced.iter().collect();
        self.bodies.retain(|body| !keys.contains(&body.key));
        for predicate in replaced.iter().filter_map(|key| self.program.get(*key)) {
            let clauses = predicate.clauses.iter().enumerate();
            self.bodies.extend(clauses.map(|(index, clause)| Body {
                key: predicate.key,
                clause: index,
                span: clause.span,
            }));
        }
        original
    }
}
