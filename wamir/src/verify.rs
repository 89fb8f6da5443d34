//! Checks what the emulator and the code generator rely on.

use crate::ir::{Callee, Instr, Label, Module, Operand, Part, Proc};
use crate::passes::Liveness;

/// The first fault of the module, if it has one.
pub fn verify(module: &Module) -> Result<(), String> {
    module.procs.iter().try_for_each(|proc| {
        check_structure(module, proc)
            .and_then(|()| check_registers(proc))
            .and_then(|()| check_environments(proc))
            .map_err(|fault| format!("{}: {fault}", crate::print::proc_name(proc)))
    })
}

fn ensure(holds: bool, label: Label, fault: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(format!("L{}: {fault}", label.0)) }
}

fn check_structure(module: &Module, proc: &Proc) -> Result<(), String> {
    let first = |proc: &Proc, label: Label| proc.blocks.get(label.index()).and_then(|b| b.instrs.first().cloned());
    ensure(matches!(first(proc, Label::ENTRY), Some(Instr::Enter { .. })), Label::ENTRY, "no entry")?;
    for label in proc.labels() {
        let instrs = &proc[label].instrs;
        ensure(!instrs.is_empty(), label, "empty block")?;
        for (position, instr) in instrs.iter().enumerate() {
            ensure(instr.ends_block() == (position + 1 == instrs.len()), label, "a block ends once, at its end")?;
            ensure(position == 0 || !instr.starts_site(), label, "a site starts inside a block")?;
            let mut fits = true;
            instr.visit(|part| {
                fits &= match part {
                    Part::Def(reg) | Part::Use(Operand::Reg(reg, _)) => reg.0 < proc.reg_count,
                    Part::Use(Operand::Constant(id)) => id.index() < module.constants.len(),
                    Part::Use(Operand::Proc(id)) => id.index() < module.procs.len(),
                    Part::Use(_) | Part::Target(&Label::FAIL) => true,
                    Part::Target(target) => match (instr, first(proc, *target)) {
                        (Instr::Call { .. }, start) => matches!(start, Some(Instr::Receive { .. })),
                        (Instr::Try { .. }, start) => matches!(start, Some(Instr::Resume { .. })),
                        (_, start) => start.is_some_and(|start| !start.starts_site()),
                    },
                }
            });
            ensure(fits, label, "an operand or a target does not fit its instruction")?;
            if let Instr::Call { callee: Callee::Proc(id), args, .. }
            | Instr::Execute { callee: Callee::Proc(id), args } = instr
            {
                let entry = module.procs.get(id.index()).and_then(|callee| first(callee, Label::ENTRY));
                let agrees = matches!(entry, Some(Instr::Enter { params }) if params.len() == args.len());
                ensure(agrees, label, "a call has the wrong number of arguments")?;
            }
        }
    }
    Ok(())
}

fn check_registers(proc: &Proc) -> Result<(), String> {
    let liveness = Liveness::of(proc);
    proc.labels().filter(|label| proc[*label].instrs[0].starts_site()).try_for_each(|label| {
        let unset = liveness.at_start(label).iter().next();
        unset.map_or(Ok(()), |reg| Err(format!("L{}: X{} may be used before it is set", label.0, reg.0)))
    })
}

/// Follows the size of the environment, if there is one, along every path.
fn check_environments(proc: &Proc) -> Result<(), String> {
    let mut at_start: Vec<Option<Option<u32>>> = vec![None; proc.blocks.len()];
    at_start[0] = Some(None);
    for label in proc.labels() {
        let mut size = at_start[label.index()].ok_or_else(|| format!("L{}: out of order", label.0))?;
        for instr in &proc[label].instrs {
            let holds = |slot: &u32| size.is_some_and(|size| *slot < size);
            let fits = match instr {
                Instr::Allocate { size: allocated } => size.replace(*allocated).is_none(),
                Instr::Deallocate => size.take().is_some(),
                Instr::Save { slot, .. } | Instr::Load { slot, .. } => holds(slot),
                Instr::Receive { slots, .. } | Instr::Resume { slots: Some(slots), .. } => {
                    size.is_some() && slots.iter().all(holds)
                }
                Instr::Execute { .. } | Instr::Proceed { .. } | Instr::Resume { .. } => size.is_none(),
                _ => true,
            };
            ensure(fits, label, "an instruction does not fit the environment")?;
            let mut agrees = true;
            instr.for_each_target(|target| agrees &= *at_start[target.index()].get_or_insert(size) == size);
            ensure(agrees, label, "paths with different environments join")?;
        }
    }
    Ok(())
}
