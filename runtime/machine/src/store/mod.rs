//! The clauses of stored predicates as data: tables, their indexes and cursors. Nothing here touches a machine.

pub mod clause;
mod compaction;
pub mod cursor;
pub mod index;
pub mod key;
mod serials;
pub mod side;
pub mod slot;
pub mod table;
