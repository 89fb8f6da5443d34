//! Passes over one procedure.

mod dead_code;
mod frames;
mod layout;
mod liveness;

pub use liveness::{Liveness, RegSet};

use crate::ir::Proc;

/// Turns freshly lowered code, in which any register may live across a call, into code that a machine can run.
pub fn finish(proc: &mut Proc) {
    layout::simplify(proc);
    dead_code::remove(proc);
    layout::simplify(proc);
    frames::insert(proc);
    dead_code::remove(proc);
    layout::simplify(proc);
}
