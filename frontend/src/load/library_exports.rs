//! What `use_module(library(Name))` imports.

use super::modules::Module;
use crate::located::Located;
use crate::{Atom, Span, Term, atom};
use tllp_syntax::{library_exports, library_operators};

/// The library as a module of its name.
pub fn library_module(name: &str) -> Module {
    let name = Atom::new(name);
    let predicates = library_exports(name).map(|key| (key, Span::default())).collect();
    let prefix = |operator: &&str| {
        let parts = vec![Term::Int(1150), Term::Atom(atom!("fx")), Term::Atom(Atom::new(operator))];
        Located::new(Term::compound(atom!("op"), parts), Span::default())
    };
    Module { name, predicates, operators: library_operators(name.name()).iter().map(prefix).collect() }
}
