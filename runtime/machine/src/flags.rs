//! The values of the Prolog flags. The built-ins give them their names.

use rustc_hash::FxHashMap;
use tllp_syntax::reader::DoubleQuotes;
use tllp_syntax::{Atom, Term};

/// What a call of an undefined predicate does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Unknown {
    #[default]
    Error,
    Fail,
    Warning,
}

/// What a unification does that would make a cycle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum OccursCheck {
    #[default]
    Off,
    Fail,
    Error,
}

#[derive(Default)]
pub struct Flags {
    pub(crate) occurs_check: OccursCheck,
    pub unknown: Unknown,
    pub double_quotes: DoubleQuotes,
    /// The program's name, then its arguments.
    pub argv: Vec<String>,
    /// The flag `char_conversion` is off. The standard has it on at first.
    pub ignores_conversions: bool,
    /// What `char_conversion/2` has declared.
    pub conversions: FxHashMap<char, char>,
    pub debug: bool,
    /// Arithmetic has read a clock, which a directive may not do during a build.
    pub has_read_clock: bool,
    /// Whether all reading at run time keeps to the standard's syntax.
    pub iso: bool,
    /// The flags that mean nothing to the machine.
    pub created: Vec<(Atom, Term)>,
}
