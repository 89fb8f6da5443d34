//! From the terms that a program writes to propagators.

mod expression;
pub mod formula;
pub mod globals;
pub mod sums;
