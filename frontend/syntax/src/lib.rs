//! What the compiler and the running program share of the language: atoms, terms, operators, the reader, and
//! the classifiers of goals and of resource formulas.
//!
//! The API is internal to `tllp` and unstable.

pub mod atom;
mod construct;
mod dialect;
pub mod formula;
mod grammar;
mod libraries;
mod predicate;
mod protected;
pub mod reader;
pub mod single_sided;
pub mod tabled;
pub mod term;
mod tree;

pub use atom::{Atom, AtomHolder, LiteralAtom};
pub use construct::{BodyPart, Construct, is_quantifier};
pub use dialect::Dialect;
pub use grammar::{Connectives, GrammarPart};
pub use libraries::{is_generic, is_library_name, library_exports, library_names, library_operators, library_with};
pub use predicate::{MetaArg, PredKey};
pub use protected::{is_connective, is_protected, is_redefinable};
pub use term::{Compound, Span, Term, Var};
pub use tree::Tree;
