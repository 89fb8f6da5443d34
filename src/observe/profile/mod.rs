//! `tllp run --profile`.
//!
//! Hooks count the calls, and keep in one cell of the machine which predicates are running. The trail takes that cell back,
//! so backtracking and exceptions need no hook. Time comes from another thread's samples of the cell. The program is
//! optimised as in any other run.

mod counting;
mod instrument;
mod stacks;
mod table;
mod tally;

use super::{goals, hooks, no_thread, too_many_cells};
use crate::arguments::Run;
use crate::{Failure, complain};
use std::sync::Arc;
use std::time::Duration;
use tally::Tally;
use tllp_frontend::core::Program;
use tllp_runtime::run::{self, Settings};
use tllp_runtime::{builtins, ending, library};
use tllp_wamir::Source;

const SAMPLING_INTERVAL: Duration = Duration::from_micros(500);

/// Gives the exit status.
pub fn run(options: &Run, mut program: Program, argv: Vec<String>) -> Result<i32, Failure> {
    let settings = Settings::from_environment(argv).map_err(Failure::Usage)?;
    let tally = Arc::new(Tally::default());
    let all = Vec::from_iter(builtins::all().iter().copied().chain(counting::HOOKS));
    let descriptors = Vec::from_iter(all.iter().map(|builtin| builtin.descriptor()));
    let module = goals::with_every_root(&mut program, |program| {
        let instrument = |key, clause| instrument::clause(program, &tally, key, clause);
        let source = Source { instrument: Some(&instrument), builtins: &descriptors, ..library::source(program) };
        tllp_wamir::compile_program(source, options.program.level())
    });
    let startup = program.startup_goals();
    ending::watch();
    let mut m = tllp_runtime::program::start_with(settings, program, &module, &all).map_err(Failure::Usage)?;
    m.redirect(goals::system_caller(), hooks::goal_caller());
    let cell = counting::begin(&mut m, tally.clone()).map_err(too_many_cells)?;

    let shared = tally.clone();
    ending::set_last_task(move || complain(&table::of(&shared))).map_err(no_thread)?;
    let note = |stack, time| tally.stacks().note(stack as usize, time);
    let status = m.sampled(cell, SAMPLING_INTERVAL, note, |m| run::run_startup(m, &startup)).map_err(no_thread)?;
    ending::obey_signal();
    complain(&table::of(&tally));
    // The process is about to end, and freeing a large database would only delay that.
    std::mem::forget(m);
    Ok(status)
}
