//! The machine that compiled programs run on: terms, memory and its collector, resources, the database, the
//! built-ins and the emulator. It knows nothing of Cranelift.
//!
//! The API is internal to `tllp` and unstable.

pub mod abi;
pub mod arith;
mod awaited;
pub mod builtins;
pub mod convert;
pub mod database;
pub mod error;
pub mod library;
pub mod machine;
pub mod memory;
pub mod order;
pub mod predicates;
pub mod record;
pub mod site;
pub mod unify;
pub mod walk;
pub mod word;

pub use error::{Error, Result};
pub use machine::Machine;
pub use word::{View, Word};
