//! The state of a build that runs directives where they stand.

use super::engine::Change;
use crate::core::{Language, PredKey};
use crate::load::target::SourceTerm;
use crate::located::Located;
use crate::syntax::DoubleQuotes;
use crate::{Atom, Diagnostic, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, VecDeque};
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq)]
pub enum Undone {
    /// It may still count as loading, if it has only searched for files.
    AsRun,
    AsRehearsal,
}

/// What outlasts an attempt to load the program. A directive is undone by loading again without it.
#[derive(Default)]
pub struct Lessons {
    /// The directives, by number, that have overstepped after they had changed something.
    pub undone: BTreeMap<usize, Undone>,
    /// A pipe can be read only once.
    pub texts: FxHashMap<PathBuf, Arc<str>>,
}

#[derive(Default)]
pub struct Building {
    pub lessons: Lessons,
    /// This attempt is to be thrown away.
    pub is_void: bool,
    /// How many directives have been met.
    pub directives: usize,
    /// How many goals wait for the loader.
    pub depth: usize,
    /// A goal has been left for start-up, so the program's first state is fixed. Later changes become start-up goals.
    pub is_settled: bool,
    /// A goal that was left for start-up does what `main/0` would.
    pub starts_itself: bool,
    /// What the engine has not been told.
    pub changes: Vec<Change>,
    /// The predicates that goals have changed.
    pub asserted: FxHashSet<PredKey>,
    /// Those of them whose clauses only the engine has, in the order of their first changes.
    pub unread: Vec<PredKey>,
    pub globals: Vec<Term>,
    /// The predicates that the goals left for start-up may call, which must not see their later clauses.
    pub observed: FxHashSet<PredKey>,
    /// What `compile_predicates/1` has named.
    pub made_static: Vec<PredKey>,
    /// The table of clauses that the start-up goal with this number adds to a dynamic predicate.
    pub last_table: Option<(usize, PredKey, PredKey)>,
    /// By the unit's number.
    pub initializations: FxHashMap<usize, VecDeque<SourceTerm>>,
    /// The `op/3` goals of each module, and the module whose operators are in force.
    pub operators: FxHashMap<Atom, Vec<(Located, Language)>>,
    pub scope: Option<Atom>,
    /// The flag `double_quotes` of each module that has been left.
    pub quotes: FxHashMap<Atom, DoubleQuotes>,
    /// The flag as the engine and the started program have it, where that is known.
    pub engine_quotes: Option<DoubleQuotes>,
    pub startup_quotes: Option<DoubleQuotes>,
    /// The errors that end the build in this dialect too.
    pub fatal: Vec<Diagnostic>,
    /// Some other error has come down to a warning.
    pub has_forgiven: bool,
}
