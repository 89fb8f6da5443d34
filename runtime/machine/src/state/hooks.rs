//! How the machine reaches what lies above it. A hook that nothing sets keeps its code out of the executable.

use super::Machine;
use crate::Result;
use crate::{Args, PredId, Site, Word};
use tllp_abi::Outcomes;
use tllp_abi::stored::Clauses;
use tllp_syntax::{Atom, MetaArg, PredKey};

#[derive(Default)]
pub struct Hooks {
    /// Shows the user a line of text.
    pub report: Option<fn(&mut Machine, &str)>,
    /// Ends what a halt has left open, for a top level or a host that goes on afterwards.
    pub after_halt: Option<fn(&mut Machine)>,
    pub arithmetic: Option<Arithmetic>,
    pub declarations: Option<Declarations>,
    /// Compiles a stored predicate as it is now, for calls that have the arguments at these positions.
    pub compile_stored: Option<CompileStored>,
    pub library: Option<Library>,
    pub watcher: Option<Watcher>,
    /// Runs before each call, and may end the query.
    pub step: Option<fn(&mut Machine) -> Result<()>>,
}

impl Machine {
    /// Sets those of the hooks that are given. They cannot be read back, so nothing else can run the code that they make.
    pub fn set_hooks(&mut self, given: Hooks) {
        let own = &mut self.hooks;
        own.report = given.report.or(own.report);
        own.after_halt = given.after_halt.or(own.after_halt);
        own.arithmetic = given.arithmetic.or(own.arithmetic);
        own.declarations = given.declarations.or(own.declarations);
        own.compile_stored = given.compile_stored.or(own.compile_stored);
        own.library = given.library.or(own.library);
        own.watcher = given.watcher.or(own.watcher);
        own.step = given.step.or(own.step);
    }
}

type CompileStored = fn(&mut Machine, PredId, &[usize]) -> Option<Site>;

/// Both take the steps of a `tllp_abi::expression` and its operands.
#[derive(Clone, Copy)]
pub struct Arithmetic {
    pub evaluate: fn(&mut Machine, &[u64], Args) -> Result<Word>,
    pub compare: fn(&mut Machine, &[u64], Args, Outcomes) -> Result<bool>,
}

/// Both refuse what would make a stored predicate's property declaration false.
#[derive(Clone, Copy)]
pub struct Declarations {
    pub admit_clause: AdmitClause,
    pub admit_call: fn(&mut Machine, PredId, Args) -> Result<()>,
}

/// Takes the head's arguments, the body, and whether the clause goes first. Gives the number of a known clause.
type AdmitClause = fn(&mut Machine, PredId, Args, Word, bool) -> Result<Option<usize>>;

#[derive(Clone, Copy)]
pub struct Library {
    /// Defines the built-in or library predicate with this key, if there is one.
    pub define: fn(&mut Machine, PredKey) -> Option<PredId>,
    /// Its `meta_predicate` declaration.
    pub meta: fn(PredKey) -> Option<&'static [MetaArg]>,
    /// How many clauses a compiled predicate has.
    pub clause_count: fn(&Machine, PredId) -> usize,
    /// Those clauses, if `clause/2` may show them.
    pub source: fn(&Machine, PredId) -> Option<Clauses>,
    /// Defines the copy of a compiled predicate that counts its calls, and gives its name.
    pub twin: fn(&mut Machine, PredId) -> Option<Atom>,
    /// Compiles a predicate that was not compiled with the program.
    pub compile: fn(&mut Machine, PredId) -> Option<Site>,
}

/// A tool that watches the run, for which every resource is a rule that reports its use.
#[derive(Clone, Copy)]
pub struct Watcher {
    /// Whether the rule with this closure stands for a fact.
    pub is_fact: fn(Word) -> bool,
    /// Takes a plan that has been found, and the tick and the formulas of each state on its way.
    pub plan_found: fn(&mut Machine, Word, &[(i64, Word)]),
}
