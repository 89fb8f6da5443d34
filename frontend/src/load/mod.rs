//! The one loader of source files. It finds files, follows conditions, includes, directives and modules, and has terms
//! expanded. What it finds goes to a [`Target`]: the compiler's program, the library, or a running machine's database.
//!
//! The loader runs no Prolog. It works through a stack of tasks, and stops with a [`Question`] when a goal must run,
//! so a machine can run that as an ordinary call, which may load files in turn. Nothing here recurses over files or
//! terms.

mod agenda;
mod compile;
mod conditions;
mod context;
mod declaring;
mod dialect;
mod directives;
mod expansion;
mod fault;
mod files;
mod imports;
mod library;
mod library_check;
mod library_exports;
mod modules;
mod resources;
mod search;
mod steps;
mod syntax;
mod target;
mod terms;
#[cfg(test)]
mod tests;

pub use crate::core::clause::SplitClause;
pub use agenda::{Loader, Mark, Step};
pub use compile::{Host, Loaded, MAX_FILE_BYTES, Request, engine, load};
pub use context::definition_fact;
pub use directives::{Reload, made_dynamic};
pub use expansion::{Answer, Hook, Purpose, Question};
pub use fault::{Cause, Fault};
pub use library_exports::library_module;
pub use modules::{Module, replaced_import};
pub use resources::resource_heads;
pub use search::{find_file, named_files, named_library, plain_path};
pub use target::{Declared, File, Fit, Moment, Pattern, Property, Read, SourceTerm, Stage, Target, Unit};
pub use terms::Shape;
