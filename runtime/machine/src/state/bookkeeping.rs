//! What the modules above the state remember between calls. Each says how it uses its own part.

use super::Machine;
use crate::memory::Addr;
use crate::store::side::{Buffers, Compact};
use crate::store::table::Table;
use crate::{Error, PredId, Record, Site, Stubs, Word};
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;
use std::collections::VecDeque;
use std::time::{Duration, Instant};
use tllp_abi::resource::Window;
use tllp_abi::site::code;
use tllp_abi::{Assumptions, Expected, Line, Opening};

/// It must set the next deadline, or none. It may run goals, and its error is thrown where the program stands.
pub type Ring = fn(&mut Machine) -> crate::Result<()>;

pub struct ControlState {
    pub stubs: Stubs,
    /// A query's continuation and its last alternative.
    pub succeeded: Site,
    pub exhausted: Site,
    /// Leads out of native code.
    pub exit: Site,
    pub built_rule: Site,
    /// Runs the body in the first register, in the module in the second, with the level of its cut in the third.
    pub run_body: Site,
    pub has_answer: bool,
    /// The choice point of the innermost query.
    pub query_level: Addr,
    pub pending: Option<Pending>,
    pub blame: Blame,
    /// Holds the tick of the simulation that is running, once there has been one.
    pub tick: Option<crate::Global>,
    /// How many built-ins are in the middle of running a goal. The collector waits for them.
    pub nesting: usize,
    /// How much of the system's stack direct code may take.
    pub direct_bytes: usize,
    /// The library's interpreter of control constructs.
    pub interpreter: Option<PredId>,
    /// The built-in that calls one goal.
    pub caller: Option<PredId>,
    /// Gives up the tables whose evaluation an exception abandons on its way to this choice point.
    pub abandon_tables: Option<fn(&mut Machine, Addr)>,
    /// Stands for the goal of a clean-up handler that has 0 in its place.
    pub end_search: Option<fn(&mut Machine)>,
    /// The next deadline, and what to run then.
    pub alarm: Option<(Instant, Ring)>,
    /// Takes the error that has arisen where none could be thrown.
    pub late_error: Option<fn() -> Option<Error>>,
}

impl ControlState {
    pub fn new(stubs: Stubs) -> ControlState {
        ControlState {
            stubs,
            succeeded: Site::new(stubs.continuation, code::SUCCEEDED, 0, None),
            exhausted: Site::new(stubs.alternative, code::EXHAUSTED, 0, None),
            exit: Site::new(stubs.exit, code::NATIVE, 0, None),
            built_rule: Site::new(stubs.entry, code::BUILT_RULE, 0, None),
            run_body: Site::new(stubs.entry, code::RUN_BODY, 0, None),
            has_answer: false,
            query_level: Addr::NULL,
            pending: None,
            blame: Blame::default(),
            tick: None,
            nesting: 0,
            direct_bytes: tllp_abi::direct::STACK_BYTES.min(crate::os::space::stack_bytes() / 4),
            interpreter: None,
            caller: None,
            abandon_tables: None,
            end_search: None,
            alarm: None,
            late_error: None,
        }
    }
}

pub enum Pending {
    Ball(Record),
    /// The ball is made once there is room for it.
    OutOfMemory,
    Halt(i32),
}

#[derive(Default)]
pub struct Blame {
    /// Of the latest exception, and of the one before it.
    pub latest: Origin,
    pub before: Line,
    /// Whether the instruction that has thrown has yet to give its line.
    pub is_open: bool,
    /// The line of such an instruction in direct code, until that code has been left.
    pub put_off: Option<Line>,
    /// The ball that has ended a query inside a built-in, which throws it again.
    pub escaped_ball: Option<u64>,
    /// By their environments, oldest first.
    pub notes: VecDeque<Note>,
}

/// About the call that has been given this continuation and environment.
#[derive(Clone, Copy)]
pub struct Note {
    pub continuation: (Site, Addr),
    pub line: Line,
    /// The predicate of the library that it has called by name.
    pub entered: Option<PredId>,
}

/// The nearest calls of the program that have led to an exception.
#[derive(Clone, Copy, Default)]
pub struct Origin {
    pub line: Line,
    /// A predicate of the library that has been called by name since that line.
    pub entered: Option<PredId>,
    /// Whether the machine has made the ball's context.
    pub has_context: bool,
    /// Whether the exception only goes on, so that the instruction which throws is not to blame.
    pub goes_on: bool,
    /// That of the simulation which was running.
    pub tick: Option<i64>,
}

#[derive(Default)]
pub struct Collector {
    pub stressed: bool,
    pub requested: bool,
    /// The stack's real limit, while a lower one brings every call to the hook `step`.
    pub stepped_limit: Option<Addr>,
    /// The sizes at which the next collection is due, in words.
    pub heap_threshold: usize,
    pub trail_threshold: usize,
    /// How much the last tidying of the trail looked at and kept.
    pub untidy: usize,
    pub collections: usize,
    pub words_freed: usize,
    pub time: Duration,
}

/// Both sets hold heap offsets, so they last until the next collection.
#[derive(Default)]
pub struct Settled {
    /// The compound terms that are settled.
    pub terms: CellSet,
    /// The cells that have been seen on the trail.
    pub trailed: CellSet,
    /// A global whose trail entries tell how much of the trail has been looked at.
    pub bookmark: Option<Addr>,
    pub has_read_trail: bool,
    /// The compound terms that the current walk has reached.
    pub reached: Vec<Word>,
}

#[derive(Default)]
pub struct CellSet(Vec<u64>);

impl CellSet {
    #[inline]
    pub fn contains(&self, offset: usize) -> bool {
        self.0.get(offset / 64).is_some_and(|block| block >> (offset % 64) & 1 == 1)
    }

    #[inline]
    pub fn insert(&mut self, offset: usize) {
        if offset / 64 >= self.0.len() {
            self.0.resize(offset / 64 + 64, 0);
        }
        self.0[offset / 64] |= 1 << (offset % 64);
    }

    pub fn remove(&mut self, offset: usize) {
        self.0[offset / 64] &= !(1 << (offset % 64));
    }
}

/// The answers so far, as the record of a list: collecting them is one pass.
#[derive(Default)]
pub struct Bag {
    pub words: Vec<u64>,
    pub variables: usize,
    /// Where the last list cell's tail is.
    pub tail: usize,
    pub charged_words: usize,
    /// Whether some are wrapped together with their attributes.
    pub has_wrapped: bool,
    /// The newest choice point when it was opened.
    pub level: Addr,
}

/// Bags open and close in the order of a stack, and are known by their place on it.
#[derive(Default)]
pub struct Bags {
    pub all: Vec<Bag>,
    pub open: usize,
}

#[derive(Default)]
pub struct Database {
    /// By predicate.
    pub tables: Vec<Option<Box<Table>>>,
    /// In the order of the compiler's plans.
    pub compact: Vec<(&'static Compact, Buffers)>,
    /// What the code of hot predicates has taken.
    pub code_bytes: usize,
    /// Groups of predicates that run compiled copies of themselves.
    pub copied: Vec<Vec<PredId>>,
}

/// How one predicate's resources are kept.
pub struct ResourceSet {
    pub arity: usize,
    pub openings: Vec<Opening>,
    /// With the fields of the openings.
    pub width: usize,
    pub expected: Expected,
    pub indexes: Vec<Index>,
    /// The indexes, from those on the most arguments down.
    pub narrowest_first: Vec<usize>,
    pub cells: Addr,
}

#[derive(Clone, Copy)]
pub struct Index {
    pub number: usize,
    /// Its argument positions.
    pub mask: u32,
    pub by_tick: bool,
    /// With its first cell.
    pub window: Option<(Window, Addr)>,
    pub cells: Addr,
    /// Where an entry's link starts, in words from its header.
    pub link: usize,
}

/// What the compiled code was told, and what the emulator has added to it.
#[derive(Default)]
pub struct Program {
    /// Those of the image, but that `timed` and `restricts` also turn true once the connectives have run.
    pub assumptions: Assumptions,
    /// The texts of the source lines, and the line of each operation of the emulator that has one, by address.
    pub lines: Cow<'static, str>,
    pub emulator_lines: FxHashMap<usize, Line>,
    /// Runs the emulator's code from an address until control leaves it.
    pub emulate: Option<fn(&mut Machine, Addr) -> Site>,
    /// Of the predicates that take resources.
    pub resource_sets: Vec<&'static ResourceSet>,
    /// In a program that may change terms: the symbols of the structures in keys, and whether it has changed such a one.
    pub hashed_symbols: FxHashSet<u64>,
    pub has_changed_keys: bool,
    /// How many hash tables have been made for their entries.
    pub tables_made: usize,
    /// How many unlimited entries have been given a number.
    pub numbered_entries: i64,
    /// The cells of the resources' trees that serve as agendas beside the global one.
    pub agendas: Vec<Addr>,
    /// Where the priorities of the resources' trees come from.
    pub tree_seed: u64,
    /// How many registers and constants the emulator's code uses.
    pub emulator_registers: usize,
    pub emulator_constants: FxHashMap<Word, u32>,
}
