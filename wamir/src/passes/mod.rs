//! Passes over one procedure.

mod dead_code;
mod frames;
mod layout;
mod liveness;
mod neighbours;

pub use liveness::{Liveness, RegSet};

use crate::ir::{Proc, ResourcePlan};

/// Leaves only the code that can run and that matters.
pub fn tidy(proc: &mut Proc) {
    layout::simplify(proc);
    dead_code::remove(proc);
    layout::simplify(proc);
}

/// Turns tidy code, in which any register may live across a call, into code that a machine can run.
pub fn finish(proc: &mut Proc, plans: &[ResourcePlan]) {
    if neighbours::join(proc, plans) {
        layout::simplify(proc);
    }
    frames::insert(proc);
    dead_code::remove(proc);
    layout::simplify(proc);
}
