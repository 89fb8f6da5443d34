//! The instructions that the Tokio paper adds to the WAM. Each is a general instruction on a functor or a procedure
//! that the front end keeps for it, so the passes and both engines need no case for them.

use super::{Printer, label as block, list, or_else, reg};
use crate::ir::{Callee, Cell, Instr, Key};
use tllp_frontend::core::PredKey;
use tllp_frontend::tokio::is_generated;

/// The short name of generated code.
pub fn label(pred: PredKey) -> Option<String> {
    is_generated(pred).then(|| pred.name.name().replace(char::is_control, " "))
}

fn is_chain(key: &Key) -> bool {
    matches!(key, Key::Struct(name, 2) if name.name() == "$t")
}

/// The instruction, with its label if it has one, that builds this structure.
fn builder(key: &Key) -> Option<&'static str> {
    let Key::Struct(name, _) = key else { return None };
    let text = name.name().strip_prefix('$')?;
    match text.split_once(' ') {
        Some(("next" | "wnext" | "keep" | "fin" | "chop", _)) => Some(text),
        None if text == "sub_begin" => Some(text),
        _ => is_chain(key).then_some("put_tempvar"),
    }
}

impl Printer<'_> {
    pub(super) fn tokio_instr(&self, instr: &Instr) -> Option<String> {
        match instr {
            Instr::PutStructure { dst, key, cells } => {
                let name = builder(key)?;
                let cells = list(cells.iter().map(|cell| match cell {
                    Cell::Value(value) => self.operand(value),
                    Cell::Fresh(fresh) => format!("new {}", reg(fresh)),
                }));
                Some(format!("{} = {name} ({cells})", reg(dst)))
            }
            Instr::Switch { dst, src, var, cases, default } => {
                let [(key, chain)] = &cases[..] else { return None };
                is_chain(key).then(|| {
                    let targets = var.iter().map(|target| format!("var: {}", block(target)));
                    let targets = list(targets.chain([format!("chain: {}", block(chain))]));
                    format!("{} = get_tempvar {} ({targets}){}", reg(dst), self.operand(src), or_else(default))
                })
            }
            Instr::Call { callee: Callee::Proc(id), args, next } => {
                let is_sub_end = label(self.0.procs[id.index()].pred)? == "sub_end";
                is_sub_end.then(|| format!("sub_end ({}) then {}", self.operands(args), block(next)))
            }
            _ => None,
        }
    }
}
