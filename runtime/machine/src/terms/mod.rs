//! Operations on terms. None recurses on the Rust stack over a term, and all end on cyclic ones.

mod ball;
mod copy;
mod decode;
mod occurs;
mod order;
mod small_copy;
mod trial;
mod unify;
mod walk;

pub use order::{are_variants, compare_with};
pub(crate) use unify::CycleGuard;
pub(crate) use walk::Variables;
