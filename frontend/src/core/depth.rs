//! How deep the compiler's passes may recurse.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

const FULL_DEPTH: u32 = 200_000;
/// The stack that this depth takes.
pub const FULL_STACK_BYTES: usize = 1 << 30;

static DEPTH: AtomicU32 = AtomicU32::new(FULL_DEPTH);

/// The most that a clause's variables or control constructs may be nested. Passes recurse this far and no further.
pub fn max_depth() -> u32 {
    DEPTH.load(Relaxed)
}

/// For a process that can give the compiler only a smaller stack.
pub fn fit_depth_to_stack(bytes: usize) {
    DEPTH.store((FULL_DEPTH as usize * bytes.min(FULL_STACK_BYTES) / FULL_STACK_BYTES) as u32, Relaxed);
}
