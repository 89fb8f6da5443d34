//! The new variables that a loop need not write, because its next round binds them before anything looks.
//!
//! Such a variable is the end of the list that the loop is building. It is written if the loop is left at its entry.

use super::ops::{Body, Op};
use rustc_hash::FxHashSet;
use tllp_wamir::ir::{Cell, Instr, Label, Mode, Operand, Proc, ProcId, Reg};

#[derive(Default)]
pub struct OpenEnds {
    /// The parameters that may refer to a cell which has not been written.
    pub params: Vec<Reg>,
    pub unwritten: FxHashSet<Reg>,
}

fn is(operand: &Operand, wanted: Reg) -> bool {
    matches!(operand, Operand::Reg(reg, _) if *reg == wanted)
}

fn uses(instr: &Instr, wanted: Reg) -> bool {
    let mut found = false;
    instr.for_each_use(|reg| found |= reg == wanted);
    found
}

/// Whether each path binds the parameter, fails, starts over or passes it to the next round, before any other use.
fn is_bound_first(body: &Body, id: ProcId, position: usize, param: Reg) -> bool {
    let (mut pending, mut seen) = (vec![Label::ENTRY], FxHashSet::default());
    while let Some(label) = pending.pop() {
        for op in &body.blocks[label.index()].ops {
            match op {
                Op::Plain(Instr::Bind { var, value }) if is(var, param) && !is(value, param) => break,
                Op::Plain(instr) | Op::Guarded(instr, _) if !uses(instr, param) => {
                    instr.for_each_target(|target| pending.extend(seen.insert(target).then_some(target)));
                }
                Op::Checkpoint(_) | Op::StartOver(_) => {}
                _ if op.next_round(id).is_some_and(|args| is(&args[position], param)) => {}
                _ => return false,
            }
        }
    }
    true
}

/// The variable that a block makes and passes to the next round, if nothing reads the heap in between.
fn passed_on(ops: &[Op], id: ProcId, position: usize) -> Option<Reg> {
    let (last, before) = ops.split_last()?;
    let Operand::Reg(end, _) = last.next_round(id)?[position] else { return None };
    for op in before.iter().rev() {
        match op {
            Op::Plain(Instr::PutStructure { cells, .. })
                if cells.iter().any(|cell| matches!(cell, Cell::Fresh(reg) if *reg == end)) =>
            {
                return Some(end);
            }
            Op::Plain(instr @ (Instr::PutStructure { .. } | Instr::Bind { .. } | Instr::At { .. }))
                if !uses(instr, end) => {}
            _ => break,
        }
    }
    None
}

pub fn of(body: &Body, proc: &Proc, params: &[Reg], id: ProcId) -> OpenEnds {
    let mut ends = OpenEnds::default();
    let modes = proc.signature.passed().map(|position| proc.signature.modes[position]);
    for (position, (param, _)) in params.iter().copied().zip(modes).enumerate().filter(|(_, own)| own.1 == Mode::Free) {
        let made = Vec::from_iter(body.blocks.iter().filter_map(|block| passed_on(&block.ops, id, position)));
        if !made.is_empty() && is_bound_first(body, id, position, param) {
            ends.params.push(param);
            ends.unwritten.extend(made);
        }
    }
    ends
}
