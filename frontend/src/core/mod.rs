//! The core program: what every source language lowers to, and all that the later stages see.

pub(crate) mod clause;
mod dcg;
pub(crate) mod declarations;
mod encode;
pub(crate) mod formula;
mod goal;
mod library;
mod lookup;
pub(crate) mod lower;
mod meta;
mod program;
mod search;
mod solutions;
mod unsupported;
mod uses;

pub use crate::source_clause::{Language, SourceClause};
pub use dcg::{DcgError, translate_dcg, translate_dcg_body};
pub use goal::{Clause, Goal, Resource, Rule};
pub use library::Library;
pub use program::{Predicate, Program, Startup, StartupKind};
pub use tllp_syntax::formula::When;
pub use tllp_syntax::{LIBRARY_NAMES, MetaArg, PredKey, is_connective, is_library_name, is_protected};
pub use unsupported::unsupported_feature;

/// The most that a clause's variables or control constructs may be nested. Passes recurse this far and no further.
pub const MAX_DEPTH: u32 = 200_000;
