//! The emulator: compact operations, interpreted on the same machine as native code.

mod arithmetic;
mod assembler;
mod execute;
mod op;

pub use arithmetic::{Expression, Item};
pub use assembler::{Assembler, SiteKind};
pub use op::{Addition, BuiltinCall, Cases, FRESH, Jump, Op, Probe, ServiceCall};

/// An argument register. Constants have registers too, so an operand needs no decoding.
pub type R = u32;
