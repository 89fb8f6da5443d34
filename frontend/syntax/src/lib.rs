//! What the compiler and the running program share of the language: atoms, terms, operators and the reader.
//!
//! The API is internal to `tllp` and unstable.

pub mod atom;
mod predicate;
pub mod reader;
pub mod term;

pub use atom::Atom;
pub use predicate::{MetaArg, PredKey};
pub use term::{Compound, Span, Term, Var};
