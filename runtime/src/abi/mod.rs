//! Everything that native code knows about the machine: tags, layouts, offsets and entry points.

mod constants;
mod descriptors;
pub mod expression;
pub(crate) mod host;
pub mod image;
pub mod interrupt;
mod library;
pub mod native;
pub mod resource;
pub mod table;

pub use constants::Constants;

use crate::Machine;
use std::mem::offset_of;

pub const TAG_BITS: u32 = 3;
pub const TAG_MASK: u64 = 7;

/// Tag 6 is kept free for attributed variables; strings would be one more kind of box.
pub mod tag {
    /// Zero, so that tagged integers add and compare as they are.
    pub const INT: u64 = 0;
    pub const REF: u64 = 1;
    /// Points to a head and a tail.
    pub const LIST: u64 = 2;
    /// Points to a functor and the arguments.
    pub const STRUCT: u64 = 3;
    pub const ATOM: u64 = 4;
    /// Points to a header and raw words: a float or a big integer.
    pub const BOX: u64 = 5;
    /// A functor or the header of a box; never a term.
    pub const HEADER: u64 = 7;
}

pub const BOX_FLAG: u64 = 8;
pub const ARITY_SHIFT: u32 = 4;
pub const NAME_SHIFT: u32 = 32;

/// An environment's fields, in words below its address. Environments and choice points share one stack, and each is
/// known by its upper end, so the top of the stack is the larger of `e` and `b`.
pub mod environment {
    pub const PREVIOUS: usize = 1;
    pub const CONTINUATION: usize = 2;
    pub const FIRST_SLOT: usize = 3;
}

/// A choice point's fields, in words below its address.
pub mod choice {
    pub const ALTERNATIVE: usize = 1;
    pub const PREVIOUS: usize = 2;
    pub const HEAP: usize = 3;
    pub const TRAIL: usize = 4;
    pub const ENVIRONMENT: usize = 5;
    pub const CONTINUATION: usize = 6;
    pub const FIRST_SAVED: usize = 7;
}

/// Where the global cells and the argument registers start, in words from the machine's address.
pub const GLOBALS_AT: usize = 1 << 10;
pub const X_AT: usize = 1 << 20;
pub const X_COUNT: usize = 1 << 25;
/// The argument registers from here on hold the operands and results of calls of the runtime.
pub const SCRATCH: usize = 1 << 22;
/// From here on they hold the emulator's constants, and further on the cells of [`table`].
pub const POOL: usize = 1 << 23;
/// The most arguments that a goal may have.
pub const MAX_GOAL_ARITY: usize = 1 << 20;

/// The registers, in bytes from the machine's address.
pub mod register {
    use super::{Machine, offset_of};

    pub const H: usize = offset_of!(Machine, h);
    pub const HB: usize = offset_of!(Machine, hb);
    pub const TR: usize = offset_of!(Machine, tr);
    pub const E: usize = offset_of!(Machine, e);
    pub const B: usize = offset_of!(Machine, b);
    pub const CP: usize = offset_of!(Machine, cp);
    pub const HEAP_LIMIT: usize = offset_of!(Machine, heap_limit);
    pub const STACK_LIMIT: usize = offset_of!(Machine, stack_limit);
    pub const TRAIL_LIMIT: usize = offset_of!(Machine, trail_limit);
    pub const CLEANUP_LEVEL: usize = offset_of!(Machine, cleanup_level);
    pub const CALLEE: usize = offset_of!(Machine, callee);
    pub const CALL_PREDICATE: usize = offset_of!(Machine, call_predicate);
    pub const ENTERING: usize = offset_of!(Machine, entering);
    pub const ANSWER: usize = offset_of!(Machine, answer);
    pub const NOTED_LINE: usize = offset_of!(Machine, noted_line);
    pub const NOTED_CONTINUATION: usize = offset_of!(Machine, noted_continuation);
}

/// The `callee` register's value for a predicate, or for its stored clauses alone.
pub const fn callee(pred: usize, clauses_only: bool) -> usize {
    pred << 1 | clauses_only as usize
}

/// What a call of the runtime answers.
pub mod status {
    pub const FAILED: u64 = 0;
    pub const SUCCEEDED: u64 = 1;
    /// The newest choice point is the catcher's: backtrack to it, past any alternative that was put off.
    pub const THREW: u64 = 2;
}

/// The global cells that every program has. Globals are roots of the collector and are changed through the trail.
pub mod global {
    /// The choice point of the innermost active `catch/3`.
    pub const CATCHER: usize = 0;
    pub const CLOCK: usize = 1;
    /// The earliest tick at which `erase` ran, or [`super::NO_SLACK`].
    pub const SLACK: usize = 2;
    /// The innermost `!G` or side of `&` that is running, or 0.
    pub const RESTRICTION: usize = 3;
    /// The innermost left side of `&` that is running, which logs what is consumed; or 0.
    pub const LOGGER: usize = 4;
    /// A term that the caller of a query wants to see afterwards, wherever the collector has moved it.
    pub const HELD: usize = 5;
    pub const FIXED: usize = 6;
}

/// Later than every tick.
pub const NO_SLACK: crate::Word = crate::Word::int(crate::Word::MAX_INT);
