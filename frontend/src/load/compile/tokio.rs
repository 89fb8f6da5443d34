//! Handing the clauses of Tokio files to their compiler.

use super::collector::{Body, Collector};
use crate::tokio::{self, Translation, Untranslated};
use rustc_hash::FxHashSet;

impl Collector<'_> {
    pub(super) fn translate_tokio(&mut self, observed: bool, is_plain: bool) -> Untranslated {
        let Translation { replaced, diagnostics, original } =
            tokio::translate(&mut self.program, self.library, &self.sources, observed, is_plain);
        self.diagnostics.extend(diagnostics);
        let keys: FxHashSet<_> = replaced.iter().collect();
        self.bodies.retain(|body| !keys.contains(&body.key));
        for predicate in replaced.iter().filter_map(|key| self.program.get(*key)) {
            self.bodies.extend((0..predicate.clauses.len()).map(|clause| Body { key: predicate.key, clause }));
        }
        original
    }
}
