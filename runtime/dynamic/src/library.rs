//! The part of the system that is written in Prolog.

use crate::builtins::all_builtins;
use crate::packed::sources;
use std::sync::OnceLock;
use tllp_abi::Descriptor;
use tllp_frontend::core::{Library, LibraryFile, Program};
use tllp_wamir::Source;

/// A comment line `%! head(Args): summary` puts a predicate in the manual.
static SOURCES: &[LibraryFile] = sources![
    // Control and the database.
    "control.pl",
    "running.pl",
    "limits.pl",
    "database.pl",
    "clauses.pl",
    "messages.pl",
    "solutions.pl",
    "aggregate.pl",
    "search.pl",
    "tabling.pl",
    "coroutines.pl",
    "grammar.pl",
    "listing.pl",
    "consult.pl",
    // Terms and collections.
    "lists.pl",
    "integers.pl",
    "apply.pl",
    "lambdas.pl",
    "pairs.pl",
    "ordsets.pl",
    "assoc.pl",
    "heaps.pl",
    "subterms.pl",
    "checks.pl",
    "dcg_basics.pl",
    "dcg_high_order.pl",
    // Text, streams and the system.
    "streams.pl",
    "system.pl",
    "gnu.pl",
    "swi.pl",
    "writef.pl",
    // Those of docs/libraries.md, whose names give way to a program's own.
    "optional/collections.pl",
    "optional/terms.pl",
    "optional/text.pl",
    "optional/rbtrees.pl",
    "optional/hashing.pl",
    "optional/ugraphs.pl",
    "optional/events.pl",
    "optional/strings.pl",
    "optional/csv.pl",
    "optional/json.pl",
    "optional/html.pl",
    "optional/date.pl",
    "optional/files.pl",
    "optional/optparse.pl",
    "optional/main.pl",
    "optional/record.pl",
    "optional/portray.pl",
    "optional/compatibility.pl",
    "optional/modules.pl",
    "optional/sources.pl",
];

pub fn files() -> impl Iterator<Item = &'static LibraryFile> {
    SOURCES.iter().chain(crate::solver::linked().into_iter().flat_map(|solver| solver.files))
}

/// The library. Each file is read when it is first needed.
pub fn parsed() -> &'static Library {
    static LIBRARY: OnceLock<Library> = OnceLock::new();
    LIBRARY.get_or_init(|| with_builtins(&Vec::from_iter(files().copied())))
}

fn with_builtins(sources: &[LibraryFile]) -> Library {
    Library::new(sources, all_builtins().iter().map(|builtin| (builtin.name, builtin.arity)))
        .with_functions(is_evaluable)
}

fn is_evaluable(name: tllp_syntax::Atom, arity: usize) -> bool {
    tllp_abi::Function::find(name, arity).is_some()
}

/// A program as the compiler takes it: together with this system.
pub fn source(program: &Program) -> Source<'_> {
    with_library(program, parsed())
}

/// What clauses of the database are compiled against. It knows only the built-ins, so the library need not be read.
pub(crate) fn open_source() -> Source<'static> {
    static PARTS: OnceLock<(Program, Library)> = OnceLock::new();
    let (program, library) = PARTS.get_or_init(|| (Program::open(), with_builtins(&[])));
    with_library(program, library)
}

/// What facts of the database are compiled against. It knows nothing of the system, so none of that need be linked.
pub(crate) fn bare_source() -> Source<'static> {
    static PARTS: OnceLock<(Program, Library)> = OnceLock::new();
    let (program, library) = PARTS.get_or_init(|| (Program::open(), Library::default()));
    Source { program, library, builtins: &[], instrument: None }
}

pub(crate) fn descriptors() -> &'static [&'static Descriptor] {
    static DESCRIPTORS: OnceLock<Vec<&Descriptor>> = OnceLock::new();
    DESCRIPTORS.get_or_init(|| all_builtins().iter().map(|builtin| builtin.descriptor()).collect())
}

fn with_library<'a>(program: &'a Program, library: &'a Library) -> Source<'a> {
    Source { program, library, builtins: descriptors(), instrument: None }
}
