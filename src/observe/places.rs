//! The places in the source that hooks name by number.

use std::sync::{PoisonError, RwLock};
use tllp_frontend::core::PredKey;
use tllp_frontend::names::written_name;
use tllp_frontend::{SourceMap, Span};

/// The number that stands for no place of the program's own.
pub const NOWHERE: i64 = 0;

pub struct Places {
    sources: SourceMap,
    /// Each with the predicate whose clause it is in.
    known: RwLock<Vec<(Span, PredKey)>>,
}

impl Places {
    pub fn new(sources: SourceMap) -> Places {
        Places { sources, known: RwLock::default() }
    }

    pub fn sources(&self) -> &SourceMap {
        &self.sources
    }

    pub fn add(&self, span: Span, owner: PredKey) -> i64 {
        if self.sources.file(span).is_none() {
            return NOWHERE;
        }
        let mut known = self.known.write().unwrap_or_else(PoisonError::into_inner);
        known.push((span, owner));
        known.len() as i64
    }

    fn get(&self, place: i64) -> Option<(Span, PredKey)> {
        self.known.read().ok()?.get(usize::try_from(place - 1).ok()?).copied()
    }

    /// `file:line`.
    pub fn line(&self, place: i64) -> Option<String> {
        crate::report::file_and_line(&self.sources, self.get(place)?.0)
    }

    /// ` at file:line`, or nothing.
    pub fn at(&self, place: i64) -> String {
        self.line(place).map_or_else(String::new, |line| format!(" at {line}"))
    }

    /// ` in name/arity`, or nothing for a directive.
    pub fn within(&self, place: i64) -> String {
        let owner = self.get(place).map(|(_, owner)| owner).filter(|owner| !owner.name.is_internal());
        let owner = owner.filter(|owner| !tllp_frontend::tokio::is_generated(*owner));
        owner.map_or_else(String::new, |owner| format!(" in {}", written_name(owner)))
    }
}
