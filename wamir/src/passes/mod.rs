//! Passes over one procedure.

mod dead_code;
mod frames;
mod layout;
mod liveness;

pub use liveness::{Liveness, RegSet};

use crate::ir::Proc;

/// Leaves only the code that can run and that matters.
pub fn tidy(proc: &mut Proc) {
    layout::simplify(proc);
    dead_code::remove(proc);
    layout::simplify(proc);
}

/// Turns tidy code, in which any register may live across a call, into code that a machine can run.
pub fn finish(proc: &mut Proc) {
    frames::insert(proc);
    dead_code::remove(proc);
    layout::simplify(proc);
}
