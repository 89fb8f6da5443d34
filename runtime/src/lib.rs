//! The machine that compiled programs run on: terms, memory and its collector, resources, the database, the
//! built-ins and the emulator. It knows nothing of Cranelift.
//!
//! The API is internal to `tllp` and unstable.

pub mod abi;
pub mod arith;
pub mod builtins;
mod char_index;
pub mod control;
pub mod convert;
pub mod database;
mod embed;
mod emulator;
pub mod error;
pub mod expansion;
pub mod flags;
mod gc;
pub mod io;
mod lasting;
pub mod library;
pub mod machine;
pub mod memory;
pub mod messages;
pub mod order;
pub mod predicates;
pub mod program;
pub mod record;
mod resources;
mod services;
pub mod site;
pub mod text;
pub mod unify;
pub mod walk;
pub mod word;
pub mod write;

pub use error::{Error, Result};
pub use machine::Machine;
pub use word::{View, Word};
