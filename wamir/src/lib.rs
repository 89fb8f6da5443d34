//! Core program to WAM-level IR. This crate knows nothing of tags, addresses or Cranelift.
//!
//! `survey` finds what the program can reach, `lower` analyses and translates it, and `passes` finishes each
//! procedure. The API is internal to `tllp` and unstable.

pub mod ir;
mod lower;
pub mod passes;
pub mod print;
mod survey;
mod verify;

pub use lower::default_indexes;
pub use survey::is_stored;
pub use verify::verify;

use ir::Module;
use tllp_frontend::Atom;
use tllp_frontend::core::{Clause, Library, PredKey, Predicate, Program};

/// What the compiler needs to know of a built-in.
pub struct BuiltinInfo {
    pub name: &'static str,
    pub arity: u32,
    /// The others may leave choice points or call goals, and are called like predicates.
    pub deterministic: bool,
    /// Each argument's type on success, if the built-in promises one.
    pub promises: Vec<Option<&'static str>>,
}

/// A program and the system that it is compiled against.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub program: &'a Program,
    pub library: &'a Library,
    pub builtins: &'a [BuiltinInfo],
    pub is_evaluable: fn(Atom, usize) -> bool,
    /// Rewrites each clause before it is compiled, for the tools that watch a run.
    pub instrument: Option<&'a dyn Fn(PredKey, Clause) -> Clause>,
}

/// Compiles all that the program's start-up goals can reach.
pub fn compile_program(source: Source, optimise: bool) -> Module {
    checked(lower::lower(survey::whole_program(source, optimise)))
}

/// Compiles one predicate for a running program. Its calls are looked up when they are made.
pub fn compile_predicate(source: Source, key: PredKey, takes_resources: bool, mutable_terms: bool) -> Module {
    checked(lower::lower(survey::one_predicate(source, key, takes_resources, mutable_terms)))
}

/// Compiles clauses of a running program's database, if that suits calls which have the arguments at the `bound`
/// positions. The clauses may change, so even the calls of their own predicate are looked up when they are made.
pub fn compile_stored(source: Source, predicate: &Predicate, bound: &[usize], mutable_terms: bool) -> Option<Module> {
    survey::stored_clauses(source, predicate, bound, mutable_terms).map(|survey| checked(lower::lower(survey)))
}

fn checked(module: Module) -> Module {
    if cfg!(debug_assertions) {
        assert_eq!(verify(&module), Ok(()));
    }
    module
}
