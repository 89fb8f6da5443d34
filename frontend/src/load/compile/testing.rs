//! The state of loading tests.

use crate::load::syntax::Syntax;
use crate::test_units::Tables;
use crate::{Atom, Diagnostic, Span};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Tests {
    /// Otherwise the loader skips the units.
    pub are_loaded: bool,
    /// The program calls `run_tests/0,1`, and has not been loaded with its tests.
    pub are_missed: bool,
    pub tables: Tables,
    /// How each file has ended, by its number.
    pub syntaxes: FxHashMap<usize, Syntax>,
    /// They end a build in either dialect.
    pub errors: Vec<Diagnostic>,
    pub units: Vec<TestUnit>,
}

pub struct TestUnit {
    pub title: String,
    pub module: Atom,
    /// The module around it.
    pub home: Atom,
    pub number: i64,
    pub span: Span,
    pub is_open: bool,
    pub has_directives: bool,
}

impl Tests {
    pub fn unit(&self, module: Atom) -> Option<&TestUnit> {
        self.units.iter().rev().find(|unit| unit.module == module)
    }

    /// The module whose operators are in force in this one.
    pub fn home_of(&self, module: Atom) -> Atom {
        self.unit(module).map_or(module, |unit| self.home_of(unit.home))
    }
}
