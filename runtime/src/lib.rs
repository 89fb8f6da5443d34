//! The ways into the runtime: an executable's `main`, a library's C interface, a Python module, and a run on the emulator.
//!
//! It also gathers what the `tllp` command uses of the crates below. The API is internal to `tllp` and unstable.

mod embed;
mod executable;
mod features;
mod python;
#[cfg(panic = "abort")]
mod unwinding;

pub use tllp_builtins::{arith, io, run, write};
pub use tllp_dynamic::{building, consult, expansion, library, program};
pub use tllp_machine::os::{ending, interrupt, space};
pub use tllp_machine::{
    Definition, Driver, Error, Hooks, Machine, Next, Place, PredId, Result, Resume, Site, View, Watcher, Word, convert,
    expect, resources, watching,
};

use tllp_frontend::core::Program;
use tllp_wamir::ir::Module;

/// The table of built-ins, and the means to add to it.
pub mod builtins {
    pub use tllp_builtins::predicates::global_names;
    pub use tllp_dynamic::{all_builtins as all, consult, groups};
    pub use tllp_machine::{Builtin, control, det};
}

/// Runs a program on the emulator, and gives its exit status.
pub fn emulate(program: Program, module: &Module, argv: Vec<String>) -> i32 {
    let startup: Vec<_> = program.startup.iter().map(|goal| (goal.pred, goal.description.clone())).collect();
    run::to_exit(argv, &startup, |settings| program::start(settings, program, module))
}
