//! The tables of built-ins. One row declares one to the compiler, to the linker, to `call/N` and to the manual.

mod alarms;
mod arithmetic;
mod atoms;
mod bags;
mod char_io;
mod char_type;
pub mod clauses;
mod comparison;
mod file_status;
mod files;
mod flags;
pub mod foreign;
mod format;
mod formats;
mod grammar;
mod lazy_lists;
pub mod lisp;
mod lists;
mod meter;
mod metered;
mod mutables;
mod mutation;
mod operators;
mod options;
mod references;
mod reflection;
mod solutions;
mod stream_properties;
mod streams;
mod strings;
mod sub_atom;
mod swi_flags;
mod system;
pub mod term_input;
mod term_output;
mod terms;
pub mod tokio;
mod type_tests;

pub use mutation::global_names;

use tllp_machine::{Group, attributes, search, steps, tabling};

pub static GROUPS: &[&Group] = &[
    // Control and the database.
    &steps::CALLS,
    &steps::CONNECTIVES,
    &search::GROUP,
    &tabling::GROUP,
    &clauses::GROUP,
    &references::GROUP,
    &reflection::GROUP,
    &meter::GROUP,
    &metered::GROUP,
    &alarms::GROUP,
    &bags::GROUP,
    &mutation::GROUP,
    &mutables::GROUP,
    &grammar::GROUP,
    &lazy_lists::GROUP,
    // Terms and arithmetic.
    &comparison::GROUP,
    &type_tests::GROUP,
    &terms::GROUP,
    &attributes::GROUP,
    &arithmetic::GROUP,
    &lists::GROUP,
    // Text, streams and the system.
    &atoms::GROUP,
    &sub_atom::GROUP,
    &strings::GROUP,
    &char_type::GROUP,
    &streams::GROUP,
    &stream_properties::GROUP,
    &char_io::GROUP,
    &term_input::GROUP,
    &term_output::GROUP,
    &format::GROUP,
    &operators::GROUP,
    &flags::GROUP,
    &files::GROUP,
    &file_status::GROUP,
    &formats::GROUP,
    &system::GROUP,
];
