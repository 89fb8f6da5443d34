//! What `use_module(library(Name))` imports.

use super::modules::Module;
use crate::located::Located;
use crate::{Atom, Span, Term, atom};
use tllp_syntax::{library_exports, library_operators};

/// The library as a module of its name.
pub fn library_module(name: &str) -> Module {
    let name = Atom::new(name);
    let predicates = library_exports(name).map(|key| (key, Span::default())).collect();
    let definitions = library_operators(name.name()).iter().flat_map(|&(priority, kind, names)| {
        names.split(' ').map(move |operator| {
            let [kind, operator] = [kind.name(), operator].map(|text| Term::Atom(Atom::new(text)));
            Located::new(Term::compound(atom!("op"), vec![Term::Int(priority.into()), kind, operator]), Span::default())
        })
    });
    Module { name, predicates, operators: definitions.collect() }
}

/// The goal that gives the comparisons of integers GNU Prolog's meaning and operators, or else their usual meaning.
pub fn constraint_notation(is_gnu: bool) -> Term {
    Term::compound(atom!(system "$fd_use_gnu"), vec![Term::Int(is_gnu.into())])
}
