//! What the compiler and the running program share of the language: atoms, terms, operators, the reader, and
//! the classifiers of goals and of resource formulas.
//!
//! The API is internal to `tllp` and unstable.

pub mod atom;
mod construct;
pub mod formula;
mod predicate;
mod protected;
pub mod reader;
pub mod term;

pub use atom::Atom;
pub use construct::{Construct, GrammarPart};
pub use predicate::{MetaArg, PredKey};
pub use protected::{is_connective, is_protected};
pub use term::{Compound, Span, Term, Var};
