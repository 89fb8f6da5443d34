//! Which procedures may run while an alarm is set. Only their loops test for it.

use crate::Product;
use tllp_abi::image::Image;
use tllp_syntax::PredKey;
use tllp_wamir::ir::{Callee, Instr, Module, Operand, Part, Proc};

fn sets_alarm(proc: &Proc) -> bool {
    proc.instrs().any(|instr| matches!(instr, Instr::Builtin { name, .. } if name.name() == "$set_alarm"))
}

/// By procedure.
pub fn awaiting_alarms(module: &Module, image: &Image, product: Product) -> Vec<bool> {
    let (count, limiter) = (module.procs.len(), PredKey::system("call_with_time_limit", 2));
    // Ctrl-C reaches a Python module's code as an alarm does.
    if product == Product::Python || !module.assumptions.alarms {
        return vec![product == Product::Python; count];
    }
    let mut pending = Vec::from_iter((0..count).filter(|id| sets_alarm(&module.procs[*id])));
    // Any other alarm outlasts the call that sets it.
    if pending.iter().any(|id| module.procs[*id].pred != limiter) {
        return vec![true; count];
    }
    // A limited goal may call by name whatever has an entry, and may use any rule of a resource.
    let is_startup = |key: &PredKey| image.startup.iter().any(|(goal, _)| goal == key);
    pending.extend(module.entries.iter().filter(|(key, _)| !is_startup(key)).map(|(_, id)| id.index()));
    for instr in module.procs.iter().flat_map(Proc::instrs) {
        instr.visit(|part| {
            if let Part::Use(Operand::Proc(id)) = part {
                pending.push(id.index());
            }
        });
    }
    let mut reached = vec![false; count];
    while let Some(id) = pending.pop() {
        if std::mem::replace(&mut reached[id], true) {
            continue;
        }
        for instr in module.procs[id].instrs() {
            if let Instr::Call { callee: Callee::Proc(callee), .. }
            | Instr::Execute { callee: Callee::Proc(callee), .. } = instr
            {
                pending.push(callee.index());
            }
        }
    }
    reached
}
