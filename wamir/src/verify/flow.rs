//! What has to hold along every path of a procedure whose shape is right.

use super::{Verdict, ensure};
use crate::ir::{Instr, Label, Proc};
use crate::passes::Liveness;

pub fn check(proc: &Proc) -> Verdict {
    check_registers(proc).and_then(|()| check_environments(proc))
}

fn check_registers(proc: &Proc) -> Verdict {
    let liveness = Liveness::of(proc);
    proc.labels().filter(|label| proc[*label].instrs[0].starts_site()).try_for_each(|label| {
        let unset = liveness.at_start(label).iter().next();
        unset.map_or(Ok(()), |reg| ensure(false, label, &format!("X{} may be used before it is set", reg.0)))
    })
}

/// For each slot of the environment, if there is one: whether it holds a value that the collector has kept.
type Environment = Option<Vec<bool>>;

fn step(environment: &mut Environment, label: Label, instr: &Instr) -> Verdict {
    const MISFIT: &str = "an instruction does not fit the environment";
    let require = |held: &[bool], slot: u32| {
        ensure((slot as usize) < held.len(), label, MISFIT)?;
        ensure(held[slot as usize], label, &format!("Y{slot} may hold no value"))
    };
    match (instr, environment.as_mut()) {
        (Instr::Allocate { size }, None) => *environment = Some(vec![false; *size as usize]),
        (Instr::Deallocate, Some(_)) => *environment = None,
        (Instr::Save { slot, .. }, Some(held)) if (*slot as usize) < held.len() => held[*slot as usize] = true,
        (Instr::Load { slot, .. }, Some(held)) => require(held, *slot)?,
        (Instr::Receive { slots, .. } | Instr::Resume { slots: Some(slots), .. }, Some(held)) => {
            slots.iter().try_for_each(|slot| require(held, *slot))?;
            held.fill(false);
            slots.iter().for_each(|slot| held[*slot as usize] = true);
        }
        (Instr::Execute { .. } | Instr::Proceed { .. } | Instr::Resume { slots: None, .. }, None) => {}
        (Instr::Allocate { .. } | Instr::Deallocate | Instr::Save { .. } | Instr::Load { .. }, _)
        | (Instr::Receive { .. } | Instr::Resume { .. } | Instr::Execute { .. } | Instr::Proceed { .. }, _) => {
            ensure(false, label, MISFIT)?
        }
        _ => {}
    }
    Ok(())
}

fn check_environments(proc: &Proc) -> Verdict {
    let mut at_start: Vec<Option<Environment>> = vec![None; proc.blocks.len()];
    at_start[0] = Some(None);
    let mut is_settled = false;
    while !std::mem::replace(&mut is_settled, true) {
        for label in proc.labels() {
            let mut environment =
                at_start[label.index()].clone().ok_or_else(|| format!("L{}: out of order", label.0))?;
            for instr in &proc[label].instrs {
                step(&mut environment, label, instr)?;
                let mut agrees = true;
                instr.for_each_target(|target| {
                    let known = at_start[target.index()].get_or_insert_with(|| environment.clone());
                    agrees &= known.as_ref().map(Vec::len) == environment.as_ref().map(Vec::len);
                    for (known, held) in known.iter_mut().flatten().zip(environment.iter().flatten()) {
                        // A jump back that holds less calls for another round.
                        is_settled &= target > label || *held || !*known;
                        *known &= held;
                    }
                });
                ensure(agrees, label, "paths with different environments join")?;
            }
        }
    }
    Ok(())
}
