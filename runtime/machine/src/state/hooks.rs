//! How the machine reaches what lies above it. A hook that nothing sets keeps its code out of the executable.

use super::{Machine, Next};
use crate::Result;
use crate::memory::Addr;
use crate::store::side::Compact;
use crate::store::slot::SlotId;
use crate::{Args, AtomMarks, PredId, Site, Word};
use tllp_abi::Outcomes;
use tllp_abi::stored::Clauses;
use tllp_abi::table::TableShape;
use tllp_syntax::{Atom, MetaArg, PredKey};

#[derive(Default)]
pub struct Hooks {
    /// Shows the user a line of text.
    pub report: Option<fn(&mut Machine, &str)>,
    /// Ends what a halt has left open, for a top level or a host that goes on afterwards.
    pub after_halt: Option<fn(&mut Machine)>,
    pub arithmetic: Option<Arithmetic>,
    pub declarations: Option<Declarations>,
    pub tables: Option<&'static Tables>,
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
        own.tables = given.tables.or(own.tables);
        own.compile_stored = given.compile_stored.or(own.compile_stored);
        own.library = given.library.or(own.library);
        own.watcher = given.watcher.or(own.watcher);
        own.step = given.step.or(own.step);
    }

    #[inline(always)]
    pub(crate) fn tables(&self) -> &'static Tables {
        self.hooks.tables.unwrap_or_else(|| unreachable!("a program with tables is linked with their code"))
    }
}

type CompileStored = fn(&mut Machine, PredId, &[usize]) -> Option<Site>;

/// Both take the steps of a `tllp_abi::expression` and its operands.
#[derive(Clone, Copy)]
pub struct Arithmetic {
    pub evaluate: fn(&mut Machine, &[u64], Args) -> Result<Word>,
    pub compare: fn(&mut Machine, &[u64], Args, Outcomes) -> Result<bool>,
}

/// The code for the representations that the compiler chooses. Each field is the function of that name in `database`.
pub struct Tables {
    pub(crate) install: fn(&mut Machine, Vec<TableShape>),
    pub(crate) run: fn(&mut Machine, usize, Addr) -> Result<bool>,
    pub(crate) answer: fn(&Compact, &mut Machine, Addr, Reading) -> Result<Option<Next>>,
    pub(crate) add_fact: fn(&Compact, &mut Machine, Args, bool) -> bool,
    pub(crate) synchronise: fn(&Compact, &mut Machine) -> Result<()>,
    pub(crate) note_added: fn(&Compact, &mut Machine, SlotId, bool),
    pub(crate) note_erased: fn(&Compact, &mut Machine, SlotId),
    pub(crate) clear: fn(&Compact, &mut Machine),
    pub(crate) release_if_empty: fn(&Compact, &mut Machine),
    pub(crate) mark_atoms: fn(&Compact, &mut AtomMarks),
}

/// What a goal does with the facts that match it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reading {
    Call,
    Retract,
}

/// They refuse what would make a stored predicate's property declaration false.
#[derive(Clone, Copy)]
pub struct Declarations {
    /// Whether a fact may be added, at the front or not, as far as can be told without the other clauses.
    pub allows_fact: fn(&Machine, PredId, Args, bool) -> bool,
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
