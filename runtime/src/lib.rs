//! The ways into the runtime: an executable's `main`, a library's C interface, a Python module, and a run on the emulator.
//!
//! It also gathers what the `tllp` command uses of the crates below. The API is internal to `tllp` and unstable.

mod embed;
mod executable;
mod features;
pub mod foreign;
mod python;
#[cfg(panic = "abort")]
mod unwinding;

pub use tllp_builtins::{arith, io, run, write};
pub use tllp_dynamic::{building, consult, expansion, library};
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

/// A program on the emulator, with the C functions that it declares.
pub mod program {
    pub use tllp_dynamic::program::*;

    use crate::builtins::{Builtin, all};
    use crate::{Driver, Module, Program, foreign::Found, run::Settings};

    pub fn start(settings: Settings, program: Program, module: &Module) -> Result<Driver, String> {
        start_with(settings, program, module, all())
    }

    /// For a module that was compiled against these built-ins.
    pub fn start_with(
        settings: Settings,
        program: Program,
        module: &Module,
        builtins: &[&'static Builtin],
    ) -> Result<Driver, String> {
        let functions = Found::of(&program)?;
        let mut m = tllp_dynamic::program::start_with(settings, program, module, builtins)?;
        functions.give_to(&mut m);
        Ok(m)
    }
}

/// Runs a program on the emulator, and gives its exit status.
pub fn emulate(program: Program, module: &Module, argv: Vec<String>) -> i32 {
    let startup = program.startup_goals();
    run::to_exit(argv, &startup, |settings| program::start(settings, program, module))
}
