//! Finds the conditions that test a signal before the goal that drives it has run.

use crate::tokio::places::variable_name;
use crate::{Diagnostic, SourceMap, Span, Var};
use rustc_hash::FxHashMap;

/// Of one tick.
#[derive(Default)]
pub struct Order {
    /// The cells without a value that have been tested, in goals that are not yet over.
    recent: Vec<(Var, Span)>,
    tested: FxHashMap<Var, Vec<Span>>,
    pub early_tests: Vec<EarlyTest>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct EarlyTest {
    pub test: Span,
    driver: Span,
}

impl Order {
    pub fn note_test(&mut self, cell: Var, is_fresh: bool, span: Span) {
        if is_fresh || self.tested.contains_key(&cell) {
            self.recent.push((cell, span));
        }
    }

    pub fn mark(&self) -> usize {
        self.recent.len()
    }

    /// A conditional is over. Its own branches may well have bound what it has tested.
    pub fn end_tests(&mut self, mark: usize) {
        for (cell, span) in self.recent.drain(mark..) {
            self.tested.entry(cell).or_default().push(span);
        }
    }

    pub fn note_driver(&mut self, cell: Var, driver: Span) {
        let tests = self.tested.remove(&cell).unwrap_or_default();
        self.early_tests.extend(tests.into_iter().map(|test| EarlyTest { test, driver }));
    }
}

impl EarlyTest {
    pub fn warning(self, sources: &SourceMap) -> Diagnostic {
        let signal = variable_name(sources, self.test).map_or("this signal".into(), |name| format!("`{name}`"));
        Diagnostic::warning(self.test, format!("{signal} is tested before the goal that drives it has run"))
            .label(self.driver, "it gets its value here, later in the same tick")
            .hint("`=` binds a signal that has no value yet; put the unit that drives it first")
    }
}
