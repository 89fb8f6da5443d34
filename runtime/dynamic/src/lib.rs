//! What a program needs to compile and to load code while it runs: the emulator's translator, the library's text, and
//! `consult/1`. The machine reaches it only through hooks.
//!
//! The API is internal to `tllp` and unstable.

pub mod building;
mod builtins;
pub mod consult;
pub mod expansion;
mod hot;
pub mod library;
mod packed;
pub mod program;
#[cfg(not(feature = "archive"))]
pub mod reference;
pub mod solver;
mod sources;
mod stored_twins;
mod translate;

pub use builtins::{all_builtins, groups};
pub use hot::install_for_facts;
