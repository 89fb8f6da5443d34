//! Source text to core program. This crate does no I/O and knows nothing of the IR or the machine.
//!
//! The API is internal to `tllp` and unstable.

pub mod core;
pub mod decode;
mod diagnostic;
mod goals;
pub mod load;
mod located;
pub mod names;
pub mod os_text;
pub mod properties;
mod source_clause;
mod source_map;
pub mod spelling;
mod support_text;
pub mod tabling;
pub mod tao;
pub mod test_units;
#[cfg(test)]
mod testing;
pub mod tokio;

pub use diagnostic::{Diagnostic, Severity};
pub use load::{Host, Loaded, MAX_FILE_BYTES, Request, load};
pub use located::Located;
pub use source_map::{Location, SourceFile, SourceMap};
pub use tllp_syntax::{
    Atom, Compound, Connectives, Construct, Dialect, GrammarPart, Span, Term, Var, atom, formula, reader as syntax,
    tabled, term,
};
