//! How a predicate is named and declared.

use crate::Atom;
use crate::reader::chars::{is_symbol, spell_atom};

/// Names a predicate. Built-ins and the library are in the module `system`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PredKey {
    pub module: Atom,
    pub name: Atom,
    pub arity: u32,
}

impl PredKey {
    /// Makes its atoms last as long as the process.
    pub fn pin(self) -> PredKey {
        PredKey { module: self.module.pin(), name: self.name.pin(), ..self }
    }

    pub fn system(name: &str, arity: u32) -> PredKey {
        PredKey { module: Atom::SYSTEM, name: Atom::system(name), arity }
    }

    /// Whether it is `now/1`, `next_delay/1` or `current_resources/1` of the system.
    pub fn reads_clock(self) -> bool {
        (self.module, self.arity) == (Atom::SYSTEM, 1)
            && matches!(self.name.name(), "now" | "next_delay" | "current_resources")
    }
}

/// `name/arity`, with the module unless every program sees it.
impl std::fmt::Display for PredKey {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        if !matches!(self.module, Atom::USER | Atom::SYSTEM) {
            write!(f, "{}:", spell_atom(self.module.name()))?;
        }
        let name = spell_atom(self.name.name());
        // Symbols would run into the slash.
        if name.ends_with(is_symbol) {
            write!(f, "({name})/{}", self.arity)
        } else {
            write!(f, "{name}/{}", self.arity)
        }
    }
}

/// An argument in a `meta_predicate` declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MetaArg {
    /// `?`, `+`, `-` or `*`.
    Plain,
    /// 0 to 9: called with this many more arguments.
    Goal(u8),
    /// `:`: depends on the module but is not called.
    Qualified,
    /// `^`: a goal that may stand behind `Var^`.
    Existential,
    /// `//`: the body of a grammar rule.
    Grammar,
}

impl MetaArg {
    /// How many arguments are added to this one when it is called.
    pub fn extra_arguments(self) -> usize {
        match self {
            MetaArg::Goal(extra) => extra.into(),
            MetaArg::Grammar => 2,
            _ => 0,
        }
    }
}
