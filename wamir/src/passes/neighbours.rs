//! Joins a probe of a dense array with the sums that make its keys.
//!
//! A search on a board works out a neighbour's place and looks there. If one operand is a short step, the array's
//! bounds show that the other is a small integer and that nothing has wrapped round, so one test does for all.
//! The instructions as they were serve the keys that fail it.

use super::Liveness;
use crate::ir::{Block, ExprItem, Function, Instr, Kinds, Label, Operand, Proc, Reg, ResourcePlan, Sum};

fn sum_of(dst: Reg, expr: &[ExprItem], steps: &[Reg]) -> Option<Sum> {
    use ExprItem::{Apply, Operand};
    let [Operand(left), Operand(right), Apply(function @ (Function::Add | Function::Subtract))] = *expr else {
        return None;
    };
    let is_step = |operand| {
        matches!(operand, self::Operand::Int(value) if i32::try_from(value).is_ok())
            || steps.iter().any(|step| is(operand, *step))
    };
    (is_step(right) || is_step(left)).then_some(Sum {
        dst: Some(dst),
        left,
        right,
        subtracts: function == Function::Subtract,
    })
}

fn is(operand: Operand, reg: Reg) -> bool {
    matches!(operand, Operand::Reg(own, _) if own == reg)
}

/// The keys of the probe that ends these instructions, and where the first sum among them starts.
fn sums(instrs: &[Instr], steps: &[Reg], is_live: impl Fn(Label, Reg) -> bool) -> Option<(usize, Vec<Sum>)> {
    let (Instr::Pickup { pred, terms, keys, after: None, none, .. }, before) = instrs.split_last()? else {
        return None;
    };
    let mut sums: Vec<Sum> =
        keys.iter().map(|key| Sum { dst: None, left: *key, right: Operand::Int(0), subtracts: false }).collect();
    let mut start = None;
    for (position, instr) in before.iter().enumerate().rev() {
        match instr {
            Instr::At { .. } => start = start.map(|at| if at == position + 1 { position } else { at }),
            Instr::CheckPlain { pred: own, mask: Some(_), .. } if own == pred => {}
            Instr::Test { src: Operand::Reg(reg, _), kinds: Kinds::IMMEDIATE, .. }
                if keys.iter().any(|key| is(*key, *reg)) => {}
            Instr::Eval { dst, expr } if !is_live(*none, *dst) => {
                let mut users = sums.iter_mut().filter(|key| is(key.left, *dst) || is(key.right, *dst));
                let (Some(key @ Sum { dst: None, .. }), None, Some(sum)) =
                    (users.next(), users.next(), sum_of(*dst, expr, steps))
                else {
                    break;
                };
                (*key, start) = (sum, Some(position));
            }
            _ => break,
        }
    }
    start.filter(|_| terms == keys).map(|start| (start, sums))
}

/// True if it has changed the procedure, whose blocks are then out of order.
pub fn join(proc: &mut Proc, plans: &[ResourcePlan]) -> bool {
    let has_window = |instr: &Instr| {
        let Instr::Pickup { pred, mask, .. } = instr else { return false };
        let plan = plans.iter().find(|plan| plan.pred == *pred);
        plan.is_some_and(|plan| {
            plan.indexes.iter().position(|own| own == mask).is_some_and(|index| plan.window(index).is_some())
        })
    };
    if !proc.instrs().any(has_window) {
        return false;
    }
    let (liveness, count) = (Liveness::across_sites(proc), proc.blocks.len());
    let is_live = |label: Label, reg| label != Label::FAIL && liveness.at_start(label).contains(reg);
    let mut number = 0;
    while let Some(Block { instrs, cold }) = proc.blocks.get(number) {
        number += 1;
        let mut probes = (0..instrs.len()).filter(|at| !cold && has_window(&instrs[*at]));
        let Some((end, (start, keys))) = probes.find_map(|at| Some((at, sums(&instrs[..=at], &proc.steps, is_live)?)))
        else {
            continue;
        };
        let Instr::Pickup { dst, pred, mask, none, .. } = instrs[end] else { continue };
        let [otherwise, found] = [0, 1].map(|offset| Label(proc.blocks.len() as u32 + offset));
        let instrs = &mut proc.blocks[number - 1].instrs;
        let (rest, mut slow) = (instrs.split_off(end + 1), instrs.split_off(start));
        let checks_plain = slow.iter().any(|instr| matches!(instr, Instr::CheckPlain { .. }));
        instrs.push(Instr::PickupAtSums { dst, pred, mask, keys, checks_plain, otherwise, none });
        instrs.push(Instr::Jump { target: found });
        slow.push(Instr::Jump { target: found });
        proc.blocks.extend([Block { instrs: slow, cold: true }, Block { instrs: rest, cold: false }]);
    }
    proc.blocks.len() > count
}
