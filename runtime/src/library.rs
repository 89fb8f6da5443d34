//! The part of the system that is written in Prolog.

use crate::builtins::{self, Builtin, Function};
use std::sync::OnceLock;
use tllp_frontend::core::{Library, Program};
use tllp_wamir::{BuiltinInfo, Source};

macro_rules! sources {
    ($($name:literal,)*) => { &[$(($name, include_str!(concat!(env!("OUT_DIR"), "/", $name)))),*] };
}

/// Each file's name and packed text. A comment line `%! head(Args): summary` puts a predicate in the manual.
pub static SOURCES: &[(&str, &str)] = sources![
    // Control and the database.
    "control.pl",
    "database.pl",
    "solutions.pl",
    "aggregate.pl",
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
];

/// The library, which is read when it is first needed.
pub fn parsed() -> &'static Library {
    static LIBRARY: OnceLock<Library> = OnceLock::new();
    LIBRARY.get_or_init(|| with_builtins(SOURCES))
}

fn with_builtins(sources: &[(&'static str, &'static str)]) -> Library {
    Library::new(sources, builtins::all().map(|builtin| (builtin.name, builtin.arity))).with_functions(is_evaluable)
}

fn is_evaluable(name: tllp_frontend::Atom, arity: usize) -> bool {
    crate::arith::Function::find(name, arity).is_some()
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

fn with_library<'a>(program: &'a Program, library: &'a Library) -> Source<'a> {
    static BUILTINS: OnceLock<Vec<BuiltinInfo>> = OnceLock::new();
    let describe = |builtin: &Builtin| BuiltinInfo {
        name: builtin.name,
        arity: builtin.arity,
        deterministic: matches!(builtin.function, Function::Deterministic(_)),
        promises: builtin.parameters().map(|(_, promise)| promise.and_then(tllp_abi::Promise::named)).collect(),
    };
    Source {
        program,
        library,
        builtins: BUILTINS.get_or_init(|| builtins::all().map(describe).collect()),
        instrument: None,
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_library_has_no_problems() {
        assert_eq!(super::parsed().problems(), Vec::<String>::new());
    }
}
