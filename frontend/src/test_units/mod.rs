//! Unit tests in the style of plunit, as clauses of a program.
//!
//! Each goal of a test becomes a predicate, and its options become facts that `runner.pl` reads. Nothing is called by
//! name, so a test is compiled as the rest of its program is. Only a program that runs its tests holds any of this.

mod options;
mod tables;

pub(crate) use options::Options;
pub(crate) use tables::Tables;

use crate::core::PredKey;
use crate::located::Located;
use crate::{Atom, Span, Term, atom};
use std::path::Path;

pub(crate) const RUNNER: &str = include_str!("runner.pl");
pub(crate) const REPORTS: &str = include_str!("reports.pl");

/// A test, by its place in the program's list.
#[derive(Clone, Debug)]
pub struct Test {
    /// `unit:name`.
    pub title: String,
    pub span: Span,
}

pub fn module() -> Atom {
    atom!(system "$tests")
}

/// Whether the predicate is the runner's, and not made of a test's own goal.
pub fn is_runner(key: PredKey) -> bool {
    key.module == module() && !key.name.is_internal()
}

/// Whether a call with this name and arity asks for the tests, unless the program defines it.
pub fn runs_tests(name: Atom, arity: usize) -> bool {
    name == atom!("run_tests") && arity <= 1
}

/// Whether the file holds the tests of the one with the same stem.
pub fn is_test_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(EXTENSION))
}

pub const EXTENSION: &str = "plt";

/// The name of a unit or a test, as a report shows it.
pub(crate) fn title_of(name: &Located) -> String {
    let text = match &name.term {
        Term::Atom(name) => name.name().to_owned(),
        other => other.functional_notation(),
    };
    text.replace(char::is_control, " ")
}
