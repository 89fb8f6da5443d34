//! The core program: what every source language lowers to, and all that the later stages see.

pub(crate) mod clause;
mod dcg;
pub(crate) mod declarations;
mod encode;
pub(crate) mod formula;
mod goal;
mod library;
pub(crate) mod lower;
mod meta;
mod program;
mod protected;
mod solutions;
mod unsupported;

pub use crate::load::{Host, Loaded, Request, load};
pub use dcg::{DcgError, translate_dcg, translate_dcg_body};
pub use formula::{FormulaError, FormulaFault};
pub use goal::{Clause, Goal, Resource, Rule, When};
pub(crate) use library::LIBRARY_NAMES;
pub use library::{Library, is_library_name};
pub use program::{Language, Predicate, Program, SourceClause, Startup, StartupKind};
pub use protected::{is_connective, is_protected};
pub use tllp_syntax::{MetaArg, PredKey};
pub use unsupported::unsupported_feature;

/// The most that a clause's variables or control constructs may be nested. Passes recurse this far and no further.
pub const MAX_DEPTH: u32 = 200_000;
