//! Compiling more of a program than its start-up goals reach.

use tllp_frontend::core::{PredKey, Program, Startup, StartupKind};

/// Runs `compile` on the program as it would be if it also called each of `roots` when it starts.
pub fn with_roots<T>(program: &mut Program, roots: Vec<PredKey>, compile: impl FnOnce(&Program) -> T) -> T {
    let own = program.startup.len();
    let startup = |pred| Startup { pred, kind: StartupKind::Directive, description: String::new() };
    program.startup.extend(roots.into_iter().map(startup));
    let compiled = compile(program);
    program.startup.truncate(own);
    compiled
}
