//! The core program: what every source language lowers to, and all that the later stages see.

pub(crate) mod clause;
mod dcg;
pub(crate) mod declarations;
mod depth;
pub mod embedded;
mod encode;
pub mod foreign;
pub(crate) mod formula;
mod freshness;
mod goal;
mod library;
mod lookup;
pub(crate) mod lower;
mod meta;
pub mod metering;
mod program;
mod quantifiers;
mod search;
pub mod single_sided;
mod solutions;
mod unsupported;
mod uses;

pub use crate::source_clause::{Language, SourceClause};
pub use dcg::{DcgError, translate_dcg, translate_dcg_body};
pub use declarations::define_operators;
pub use depth::{FULL_STACK_BYTES, fit_depth_to_stack, max_depth};
pub use goal::{Author, Clause, Goal, Resource, Rule};
pub(crate) use library::Part;
pub use library::{Library, LibraryFile};
pub use program::{Predicate, Program, Startup, StartupKind};
pub use tllp_syntax::formula::When;
pub use tllp_syntax::{MetaArg, PredKey, is_connective, is_library_name, is_protected, library_names};
pub use unsupported::{needs_sockets, unsupported_feature};
