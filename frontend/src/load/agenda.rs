//! The loader's state: what is open, what has been loaded, and what is left to do.

use super::conditions::Conditions;
use super::directives::{Part, Reload};
use super::expansion::{BodyExpansion, Purpose, Question};
use super::modules::{Import, Module};
use super::target::{File, Moment, SourceTerm, Unit};
use crate::Span;
use crate::core::PredKey;
use crate::core::clause::SplitClause;
use crate::located::Located;
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::PathBuf;

#[derive(Default)]
pub struct Loader {
    /// The last is done first.
    pub(super) tasks: Vec<Task>,
    /// Outermost first.
    pub(super) units: Vec<Unit>,
    /// The files being read, included ones too. Outermost first.
    pub(super) texts: Vec<Text>,
    /// The unit's number of each file that has been loaded, by its canonical path.
    pub(super) numbers: FxHashMap<Option<PathBuf>, usize>,
    /// The module that each unit declares, by its number.
    pub(super) modules: Vec<Option<Module>>,
    /// The units whose loading an error has ended, and which therefore do not count as loaded.
    pub(super) unfinished: FxHashSet<usize>,
}

/// Stands for one job of the loader. A job that begins while another waits for an answer must end before that goes on.
#[derive(Clone, Copy, Debug)]
pub struct Mark(pub usize);

pub enum Step {
    /// The next step needs the answer.
    Ask(Question),
    /// No term that is still to come shares variables with those so far.
    Pause,
    /// The job has ended. One that expands a goal gives the result.
    Done(Option<SourceTerm>),
}

/// `None` lets the loader go on to its next task.
pub(super) type Outcome<E> = Result<Option<Step>, E>;

pub(super) struct Text {
    pub file: File,
    pub conditions: Conditions,
    pub is_included: bool,
}

pub(super) enum Task {
    Pause,
    /// The tasks above this one come from the term that was read here.
    EndOfTerm(Span),
    Find(Located, Wanted),
    /// Waits for the paths that an alias stands for.
    FindAmong(Located, Wanted),
    Load(File, Reload, Import),
    Read,
    CloseText,
    EndUnit,
    /// These two have a unit's number.
    Import(usize, Import),
    Initialize(usize),
    /// Waits for the condition of `:- if` or `:- elif`.
    Decide,
    /// With the hooks that have not answered.
    OfferTerm(SourceTerm, Vec<PredKey>),
    /// A term whose expansion is over, with its number of variables.
    Add(Located, u32),
    ExpandGoals(Box<BodyExpansion>, Then),
    /// The parts that are left, in reverse, and the number of their variables.
    Directive(Vec<Part>, u32),
    /// Waits for a directive or an initialization goal.
    Ran(Purpose, Span),
}

/// What is done with a file when it has been found.
pub(super) enum Wanted {
    Loaded(Reload, Import),
    Included,
}

/// What is done with a goal when it has been expanded.
pub(super) enum Then {
    AddClause(SplitClause, Span),
    Plan,
    Run,
    Defer(Moment),
    Give,
}

impl Task {
    pub fn only_pauses(&self) -> bool {
        matches!(self, Task::Pause | Task::EndOfTerm(_))
    }
}

impl Loader {
    /// The innermost. Every task that asks for it lies above the one that ends a unit.
    pub(super) fn unit(&mut self) -> &mut Unit {
        self.units.last_mut().expect("a file is being loaded")
    }

    /// The innermost, likewise.
    pub(super) fn text(&mut self) -> &mut Text {
        self.texts.last_mut().expect("a file is being read")
    }

    /// Puts tasks ahead of all others, to be done in the given order.
    pub(super) fn schedule(&mut self, tasks: impl IntoIterator<Item = Task, IntoIter: DoubleEndedIterator>) {
        self.tasks.extend(tasks.into_iter().rev());
    }
}
