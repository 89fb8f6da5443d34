//! Arithmetic, text, streams, the database's built-ins and the rest, on the machine's checked interface.
//!
//! Each module uses only those that are listed before it. The API is internal to `tllp` and unstable.

mod long;

pub mod arith;
mod char_index;
pub mod declared;
mod numerals;
mod scan;
mod sorting;

pub mod text;

pub mod io;

pub mod write;

pub mod messages;

pub mod predicates;
pub mod run;
