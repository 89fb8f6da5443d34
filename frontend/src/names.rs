//! What listings and messages call the predicates and terms that a front end generates.
//!
//! The later stages ask here, and so need not know which languages there are.

use crate::core::PredKey;
use crate::{Atom, tao, tokio};

/// A predicate's name in a listing.
pub fn display_name(key: PredKey) -> String {
    if tokio::is_generated(key) { key.name.name().replace(char::is_control, " ") } else { key.to_string() }
}

/// What the user wrote that this predicate is a part of.
pub fn written_name(key: PredKey) -> String {
    if key.module == tao::module() {
        return tao::written_name(key.name).to_owned();
    }
    // In a module of generated code, `p/1#2` is a part of `p/1`.
    let whole = key.name.name().rsplit_once('#').filter(|_| key.module.is_internal());
    whole.map_or_else(|| key.to_string(), |(whole, _)| whole.to_owned())
}

/// A general instruction that a language's own literature has a name for. Those here are the Tokio paper's.
#[derive(Clone, Copy)]
pub enum Operation {
    /// Building a structure of this name and arity.
    Build(Atom, u32),
    /// Switching on whether a term is such a structure.
    Match(Atom, u32),
    /// The case of that switch in which it is.
    Case(Atom, u32),
    Call(PredKey),
}

impl Operation {
    /// The name, with its label if it has one.
    pub fn alias(self) -> Option<&'static str> {
        match self {
            Operation::Build(name, 2) if name.name() == "$t" => Some("put_tempvar"),
            Operation::Match(name, 2) if name.name() == "$t" => Some("get_tempvar"),
            Operation::Case(name, 2) if name.name() == "$t" => Some("chain"),
            Operation::Build(name, _) => name.name().strip_prefix('$').filter(|text| match text.split_once(' ') {
                Some((queue, _)) => matches!(queue, "next" | "wnext" | "keep" | "fin" | "chop"),
                None => *text == "sub_begin",
            }),
            Operation::Match(..) | Operation::Case(..) => None,
            Operation::Call(key) => Some(key.name.name()).filter(|name| *name == "sub_end" && tokio::is_generated(key)),
        }
    }
}
