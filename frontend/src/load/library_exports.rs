//! What `use_module(library(Name))` imports.

use super::modules::Module;
use crate::{Atom, Span};
use tllp_syntax::library_exports;

/// The library as a module of its name.
pub fn library_module(name: &str) -> Module {
    let name = Atom::new(name);
    let predicates = library_exports(name).map(|key| (key, Span::default())).collect();
    Module { name, predicates, operators: Vec::new() }
}
