//! The machine that compiled programs run on: terms, memory and its collector, resources, the database, the
//! built-ins and the emulator. It knows nothing of Cranelift.
//!
//! The API is internal to `tllp` and unstable.

pub mod abi;
pub mod arith;
mod awaited;
pub mod builtins;
mod char_index;
pub mod convert;
pub mod database;
pub mod error;
pub mod flags;
pub mod io;
pub mod library;
pub mod machine;
pub mod memory;
pub mod messages;
pub mod order;
pub mod predicates;
pub mod record;
pub mod site;
pub mod text;
pub mod unify;
pub mod walk;
pub mod word;
pub mod write;

pub use error::{Error, Result};
pub use machine::Machine;
pub use word::{View, Word};
