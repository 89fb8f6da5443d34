//! Source text to core program. This crate does no I/O and knows nothing of the IR or the machine.
//!
//! The API is internal to `tllp` and unstable.

pub mod atom;
pub mod core;
pub mod syntax;
pub mod term;

pub use atom::Atom;
pub use term::{Compound, Span, Term, Var};
