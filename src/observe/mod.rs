//! The tools that watch a run: `--trace`, `--explain`, `--timeline` and `--profile`.
//!
//! The program is compiled with calls of hooks around its goals. The hooks are built-ins that only this command has,
//! so other runs and built executables know nothing of them.

mod boxes;
mod builtins;
mod explain;
mod formula;
mod goals;
mod hooks;
mod instrument;
mod live;
mod places;
pub mod profile;
mod reasons;
mod run;
mod scopes;
mod stepping;
mod timeline;
mod token;
mod tokio;
mod trace;

pub use live::Live;
pub use run::{explain_tests, run};
pub use stepping::ReadKey;
pub use trace::Filter;

use crate::Failure;
use explain::{Explainer, WatchedTests};
use places::Places;
use rustc_hash::FxHashMap;
use std::sync::Arc;
use stepping::Stepper;
use timeline::Timeline;
use tllp_frontend::Atom;
use tllp_frontend::core::Program;
use tllp_runtime::{Machine, Place, Result, Word};

/// The stack is deep when it holds more than this share of the memory limit.
const WATCHED_SHARE: usize = 256;

/// What the tools know of the run.
struct Observer {
    places: Arc<Places>,
    trace: Option<Filter>,
    stepper: Option<Stepper>,
    explainer: Option<Explainer>,
    tests: WatchedTests,
    timeline: Option<Timeline>,
    cells: Cells,
    /// For each name and arity, a cell with the list of `[Head|Token]` in scope, newest first.
    in_scope: FxHashMap<(Atom, usize), Place>,
    /// Counts events. Backtracking does not take it back.
    now: i64,
}

/// Cells of the machine, for what backtracking has to take back.
#[derive(Clone, Copy)]
struct Cells {
    /// The number of the place of the goal that is running.
    place: Place,
    /// How many traced goals are running.
    depth: Place,
    /// How many goals have been called, and how many resources consumed, on the way here.
    steps: Place,
    consumed: Place,
    /// The open scopes, and the running `!` and `&`, as lists with the innermost first.
    scopes: Place,
    restrictions: Place,
    /// The tokens consumed inside the innermost `&`, or 0 outside any.
    uses: Place,
    /// How many ticks the innermost run of a Tokio goal has begun, or 0 outside any.
    tokio_ticks: Place,
}

impl Observer {
    /// With every tool turned off.
    fn new(m: &mut Machine, program: &Program, places: Arc<Places>) -> Result<Observer> {
        let cells = Cells {
            place: new_place(m)?,
            depth: new_place(m)?,
            steps: new_place(m)?,
            consumed: new_place(m)?,
            scopes: new_place(m)?,
            restrictions: new_place(m)?,
            uses: new_place(m)?,
            tokio_ticks: new_place(m)?,
        };
        let mut in_scope = FxHashMap::default();
        for key in program.predicates.iter().filter(|own| own.takes_resources).map(|own| own.key) {
            in_scope.insert((key.name, key.arity as usize), new_place(m)?);
        }
        let (trace, stepper, explainer, timeline) = Default::default();
        Ok(Observer {
            places,
            trace,
            stepper,
            explainer,
            tests: WatchedTests::default(),
            timeline,
            cells,
            in_scope,
            now: 0,
        })
    }

    fn next_moment(&mut self) -> i64 {
        self.now += 1;
        self.now
    }
}

fn too_many_cells<E>(_: E) -> Failure {
    Failure::Error("too many predicates take resources".into())
}

fn no_thread(error: std::io::Error) -> Failure {
    Failure::Error(format!("cannot start a thread: {error}"))
}

/// While this holds, the tools keep no frame for an untraced last call, so a long loop still runs in constant space.
fn is_deep(m: &Machine) -> bool {
    m.stack_words() > m.limit() / WATCHED_SHARE
}

fn new_place(m: &mut Machine) -> Result<Place> {
    m.new_global().map(|global| m.place_of(global))
}

/// The tick that the tools show.
fn clock(m: &Machine) -> i64 {
    tllp_runtime::resources::now(m)
}

fn number(cell: Place) -> i64 {
    cell.get().int_value()
}

fn add(m: &mut Machine, cell: Place, amount: i64) {
    m.assign(cell, Word::int(number(cell) + amount));
}

fn push(m: &mut Machine, list: Place, item: Word) {
    let longer = m.cons(item, list.get());
    m.assign(list, longer);
}

fn pop(m: &mut Machine, list: Place) -> Option<Word> {
    let (item, rest) = list.get().as_cons()?;
    m.assign(list, rest);
    Some(item)
}
