//! Terms that are kept once each, outside the heap, so that equal ones are the same word.
//!
//! A term's [`Code`] is the term itself if it is ground. It is then as good as a constant of the program: the heap may
//! point to it while its pool lasts, and its code is found without a look inside.

mod arena;
mod coding;
mod nodes;

pub use arena::Arena;
pub use coding::Pool;
pub use nodes::{Code, hash_of};
