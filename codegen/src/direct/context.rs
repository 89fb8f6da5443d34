//! What direct code needs to know of the whole program.

use super::ops::Convention;
use rustc_hash::FxHashMap;
use tllp_abi::Descriptor;
use tllp_syntax::Atom;
use tllp_wamir::ir::{Label, Module, PredRef, ProcId};

pub struct Context<'a> {
    pub module: &'a Module,
    pub has_floats: bool,
    /// The blocks that start the functions of general code, and where their sites are in the data.
    pub roots: FxHashMap<(ProcId, Label), usize>,
    /// Those that the code names, in the order of their numbers.
    pub builtins: &'a [(u32, Descriptor)],
    /// By procedure.
    pub conventions: &'a [Convention],
}

impl Context<'_> {
    pub fn sees_choices(&self, builtin: u32) -> bool {
        self.builtins.iter().any(|(number, own)| *number == builtin && own.sees_choices)
    }

    /// The number of the repeatable built-in that a call by name leads to.
    pub fn repeatable(&self, pred: PredRef) -> Option<u32> {
        let key = Some(self.module.predicates[pred.index()]).filter(|key| key.module == Atom::SYSTEM)?;
        let is_named = |own: &Descriptor| own.is_repeatable && own.arity == key.arity && own.name == key.name.name();
        self.builtins.iter().find(|(_, own)| is_named(own)).map(|(number, _)| *number)
    }

    pub fn site(&self, proc: ProcId, label: Label) -> i32 {
        self.roots[&(proc, label)] as i32
    }
}
