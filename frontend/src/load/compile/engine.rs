//! The machine on which a build runs the directives and hooks of a program in the `swi` dialect.

use crate::core::{MetaArg, PredKey, SourceClause};
use crate::{Atom, Term};

/// Goals nest: while one waits for a reply, others may begin, and they end before it goes on.
pub trait Engine {
    /// Forgets everything.
    fn restart(&mut self);

    fn apply(&mut self, changes: Vec<Change>);

    /// Looks for the first solution of a goal in `user`.
    fn begin(&mut self, goal: &Term, orders: &Orders) -> Progress;

    /// Lets the newest goal that has asked something go on.
    fn resume(&mut self, reply: Reply, orders: &Orders) -> Progress;
}

/// What the loader has done to the program.
pub enum Change {
    /// A predicate that is new is static.
    Clause(PredKey, SourceClause),
    Defined(PredKey),
    Dynamic(PredKey),
    Emptied(PredKey),
    Meta(PredKey, Vec<MetaArg>),
    Import(Atom, PredKey),
    /// A goal of `op/3` or `set_prolog_flag/2`.
    Setting(Term),
}

pub struct Orders {
    pub leeway: Leeway,
    pub wants_instance: bool,
    /// Whether the journal is to have every goal that changes something.
    pub logs_changes: bool,
    /// For `prolog_load_context/2`.
    pub context: Term,
}

/// What a goal may do with the world outside the machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Leeway {
    /// Nothing, and it has a budget.
    None,
    /// It may look, and write to the standard streams in vain. It has a budget.
    Looking,
    #[default]
    Any,
}

pub struct Progress {
    pub event: Event,
    /// What has changed since the last event.
    pub journal: Journal,
    /// Whether the goal has looked outside or written so far.
    pub has_reached_out: bool,
    /// What it has written to standard output and standard error since the last event.
    pub output: [String; 2],
}

pub enum Event {
    /// With the goal's instance if that is wanted, and otherwise `true`.
    Solved(Term),
    Failed,
    /// In words.
    Threw(String),
    /// It has overstepped its leeway, or halted.
    Stopped,
    /// It waits for the loader to carry out this request, which has so many variables.
    Asks(Term, u32),
}

pub enum Reply {
    Done,
    Refused,
    Throw(Term),
    Stop,
}

#[derive(Default)]
pub struct Journal {
    /// Those whose clauses have changed.
    pub predicates: Vec<PredKey>,
    /// `variable(Name)` and `flag(Key)` for those that have been set.
    pub globals: Vec<Term>,
    /// Goals that repeat the changes of settings, and on request all changes.
    pub goals: Vec<Term>,
    /// Whether anything has changed, even if none of the above shows it.
    pub has_changes: bool,
}
