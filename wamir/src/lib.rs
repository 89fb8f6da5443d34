//! Core program to WAM-level IR. This crate knows nothing of tags, addresses or Cranelift.
//!
//! `survey` finds what the program can reach, `lower` analyses and translates it, `checks` may add tests of that
//! analysis, and `passes` finishes each procedure. The API is internal to `tllp` and unstable.

mod checks;
mod image;
pub mod ir;
mod linking;
mod lower;
pub mod passes;
pub mod print;
mod survey;
mod verify;

pub use image::{defined, image, stored_form};
pub use linking::{Linking, linking};
pub use survey::is_stored;
pub use verify::verify;

use ir::{Assumptions, Instr, Kinds, Module, Proc, Waking};
use tllp_abi::Descriptor;
use tllp_frontend::Atom;
use tllp_frontend::core::{Clause, Library, PredKey, Predicate, Program};

/// A program and the system that it is compiled against.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub program: &'a Program,
    pub library: &'a Library,
    pub builtins: &'a [&'a Descriptor],
    /// Rewrites each clause before it is compiled, for the tools that watch a run.
    pub instrument: Option<&'a dyn Fn(PredKey, Clause) -> Clause>,
}

impl Source<'_> {
    /// The position of a built-in that the compiler itself calls.
    fn builtin(&self, name: &str, arity: usize) -> u32 {
        let position = self.builtins.iter().position(|own| own.arity as usize == arity && own.name == name);
        position.expect("the runtime has the built-ins that the compiler calls") as u32
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Level {
    /// Every predicate takes any arguments, and nothing is put in line.
    Plain,
    Optimised,
}

/// A module whose analysis is over, and whose registers have no homes yet.
pub struct Analysed(pub Module);

impl Analysed {
    /// All that the program's start-up goals can reach.
    pub fn program(source: Source, level: Level) -> Analysed {
        Analysed::of(survey::whole_program(source, level, survey::named_waking(source)..=Waking::Goals))
    }

    /// The same for a program that is asked nothing else. If its code shows that it runs no goal but those that were
    /// compiled, that code can rely on having seen every use of a resource.
    pub fn standalone(source: Source, level: Level) -> Analysed {
        let analysed = Analysed::closed_if_possible(source, level, Waking::Goals);
        // The analysis may have shown that every constraint is on integers.
        let wakes = |analysed: &Analysed| linking::may_wake(source, &analysed.0);
        if analysed.0.assumptions.waking != Waking::Constraints || wakes(&analysed) {
            return analysed;
        }
        Some(Analysed::closed_if_possible(source, level, Waking::Nothing)).filter(|own| !wakes(own)).unwrap_or(analysed)
    }

    fn closed_if_possible(source: Source, level: Level, most_waking: Waking) -> Analysed {
        let mut survey = survey::whole_program(source, level, Waking::Nothing..=most_waking);
        let is_closed = survey.assume_closed();
        let analysed = Analysed::of(survey);
        let is_open = || linking::needs_whole_system(source, &analysed.0);
        let is_mistaken = if is_closed {
            is_open() || analysed.may_change_keys()
        } else {
            let waking = analysed.0.assumptions.waking;
            waking < Waking::Goals && is_open() && survey::named_waking(source) > waking
        };
        if is_mistaken { Analysed::program(source, level) } else { analysed }
    }

    /// Whether `setarg/3` could reach into a resource, whose look-ups must then check that it has not.
    fn may_change_keys(&self) -> bool {
        let holds_structure = |instr: &Instr| matches!(instr, Instr::AddResource { args, .. } if args.iter().any(|arg| arg.kinds().overlaps(Kinds::COMPOUND)));
        self.0.assumptions.mutable_terms && self.0.procs.iter().flat_map(Proc::instrs).any(holds_structure)
    }

    fn of(survey: survey::Survey) -> Analysed {
        Analysed(lower::lower(survey))
    }

    /// Makes the code test the analysis as it runs, and end at the first claim that is false.
    pub fn add_checks(&mut self, source: Source) {
        checks::insert(&mut self.0, source);
    }

    pub fn finish(self) -> Module {
        let Analysed(mut module) = self;
        module.procs.iter_mut().for_each(|proc| passes::finish(proc, &module.resources));
        debug_assert_eq!(verify(&module), Ok(()));
        module
    }
}

pub fn compile_program(source: Source, level: Level) -> Module {
    Analysed::program(source, level).finish()
}

/// Whether calls of the predicate become instructions, as those of `=/2` and `is/2` do.
pub fn is_primitive(key: PredKey) -> bool {
    key.module == Atom::SYSTEM && survey::Primitive::named(key.name.name(), key.arity).is_some()
}

/// What a call of a predicate tries.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tries {
    Clauses,
    ResourcesThenClauses,
}

/// Compiles one predicate for a running program. Its calls are looked up when they are made.
pub fn compile_predicate(source: Source, key: PredKey, tries: Tries, assumptions: Assumptions) -> Module {
    Analysed::of(survey::one_predicate(source, key, tries, assumptions)).finish()
}

/// Compiles clauses of a running program's database, if that suits calls which have the arguments at the `bound`
/// positions. The clauses may change, so even the calls of their own predicate are looked up when they are made.
pub fn compile_stored(
    source: Source,
    predicate: &Predicate,
    bound: &[usize],
    assumptions: Assumptions,
) -> Option<Module> {
    survey::stored_clauses(source, predicate, bound, assumptions).map(|survey| Analysed::of(survey).finish())
}
