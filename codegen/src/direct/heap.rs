//! Which checkpoints look at the heap's limit: those after which the heap may grow before the next.

use super::context::Context;
use super::ops::{Body, Call, Convention, Op, Passing, Then};
use crate::tree::Attempts;
use tllp_wamir::ir::{Effect, Instr, Label, Operand};

pub fn place_checks(context: &Context, own: &Convention, body: &mut Body) {
    let mut grows: Vec<bool> =
        body.blocks.iter().map(|block| block.ops.iter().any(|op| takes_heap(context, own, body, op))).collect();
    let mut sources = vec![Vec::new(); grows.len()];
    for (index, block) in body.blocks.iter().enumerate() {
        block.ops.iter().for_each(|op| for_each_target(op, |target| sources[target.index()].push(index)));
    }
    let mut pending = Vec::from_iter((0..grows.len()).filter(|index| grows[*index]));
    while let Some(index) = pending.pop() {
        let block = &mut body.blocks[index];
        block.checks_heap = block.ops.iter().any(|op| matches!(op, Op::Checkpoint(_)));
        if !block.checks_heap {
            pending.extend(sources[index].iter().filter(|source| !std::mem::replace(&mut grows[**source], true)));
        }
    }
}

fn for_each_target(op: &Op, mut visit: impl FnMut(Label)) {
    match op {
        Op::Plain(instr) | Op::Guarded(instr, _) => instr.for_each_target(visit),
        Op::Call(Call { then: Then::Return { next, .. }, .. }) if *next != Label::FAIL => visit(*next),
        _ => {}
    }
}

fn takes_heap(context: &Context, own: &Convention, body: &Body, op: &Op) -> bool {
    let boxes = |operands: &[Operand], passing: &[Passing]| {
        operands.iter().zip(passing).any(|(operand, passing)| {
            *passing != Passing::Float && matches!(operand, Operand::Reg(reg, _) if body.unboxed.contains(reg))
        })
    };
    match op {
        Op::Guarded(Instr::Eval { dst, expr }, _) => {
            !body.unboxed.contains(dst) && Attempts::of(expr, context.has_floats).on_floats
        }
        Op::Plain(Instr::Move { dst, .. }) if body.unboxed.contains(dst) => false,
        Op::Plain(instr) => {
            let mut takes = instr.has(Effect::TakesHeap);
            instr.for_each_use(|reg| takes |= body.unboxed.contains(&reg));
            takes
        }
        Op::Call(call) => boxes(&call.args, &context.conventions[call.callee.index()].params),
        Op::Return { results, .. } => boxes(results, &own.results),
        _ => false,
    }
}
