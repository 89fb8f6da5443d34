//! The instructions that a front end has a name of its own for. Each is a general instruction on a functor or a
//! procedure that the front end keeps for it, so the passes and both engines need no case for them.

use super::{Printer, label, list, or_else, reg};
use crate::ir::{Callee, Instr, Key};
use tllp_frontend::names::Operation;

impl Printer<'_> {
    pub(super) fn aliased(&self, instr: &Instr) -> Option<String> {
        match instr {
            Instr::PutStructure { dst, key: Key::Struct(name, arity), cells } => {
                let alias = Operation::Build(*name, *arity).alias()?;
                Some(format!("{} = {alias} ({})", reg(dst), self.cells(cells)))
            }
            Instr::Switch { dst, src, var, cases, default } => {
                let [(Key::Struct(name, arity), matched)] = cases[..] else { return None };
                let (alias, case) = (Operation::Match(name, arity).alias()?, Operation::Case(name, arity).alias()?);
                let targets = var.iter().map(|target| format!("var: {}", label(target)));
                let targets = list(targets.chain([format!("{case}: {}", label(&matched))]));
                Some(format!("{} = {alias} {} ({targets}){}", reg(dst), self.operand(src), or_else(default)))
            }
            Instr::Call { callee: Callee::Proc(id), args, next } => {
                let alias = Operation::Call(self.0.procs[id.index()].pred).alias()?;
                Some(format!("{alias} ({}) then {}", self.operands(args), label(next)))
            }
            _ => None,
        }
    }
}
