//! Tabling: each variant of a call is evaluated once, and its answers are kept.
//!
//! The first call of a variant runs its *generator*, which adds each answer to the table and fails. A call that meets an
//! incomplete table is a *consumer*: its continuation is copied, and is run again for the answers that come later. Tables
//! that consume each other's answers form a component. Its oldest, the *leader*, resumes their consumers until there is
//! nothing new, and only then does its caller see an answer. So no cut outside can leave a table half filled.
//!
//! Each module uses only those that are listed before it.

mod answers;
mod continuation;

mod evaluation;

mod complete;

mod calls;

pub use calls::GROUP;
pub use complete::forget_tables;
