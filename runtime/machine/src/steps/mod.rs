//! The built-ins that are steps of the machine itself: calls, cuts, exceptions and TLLP's connectives.
//!
//! The internal ones take levels and frames on trust, so only the library and generated code can name them, and only
//! the machine can run them. Each row's symbol is unique, as the linker would say otherwise.

#![allow(unsafe_code, reason = "the rows are exported by name")]

mod calls;
mod connectives;

pub use calls::GROUP as CALLS;
pub use connectives::GROUP as CONNECTIVES;
