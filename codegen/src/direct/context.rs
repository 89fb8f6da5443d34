//! What direct code needs to know of the whole program.

use super::ops::Convention;
use rustc_hash::{FxHashMap, FxHashSet};
use tllp_wamir::ir::{Label, Module, ProcId};

pub struct Context<'a> {
    pub module: &'a Module,
    pub has_floats: bool,
    /// The blocks that start the functions of general code, and where their sites are in the data.
    pub roots: FxHashMap<(ProcId, Label), usize>,
    /// The numbers of the built-ins that need their callers' choice points on the stack.
    pub see_choices: FxHashSet<u32>,
    /// By procedure.
    pub conventions: &'a [Convention],
}

impl Context<'_> {
    pub fn site(&self, proc: ProcId, label: Label) -> i32 {
        self.roots[&(proc, label)] as i32
    }
}
