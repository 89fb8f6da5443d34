//! Terms that are kept once each, outside the heap, so that equal ones are the same word.
//!
//! A term's [`Code`] is the term itself if it is ground. It is then as good as a constant of the program: the heap may
//! point to it while its pool lasts, and its code is found without a look inside.

mod arena;
mod decoder;
mod encoder;
mod nodes;
mod slots;

pub use arena::Arena;
pub use decoder::{Decoder, is_ground, is_term};
pub use encoder::Pool;
pub use nodes::Code;
pub use slots::{Hash, Slots, append, are_at, prefer_large_pages};
