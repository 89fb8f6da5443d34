//! Loops that do so little for each cell of a list that they mostly wait for the address of the next.
//!
//! A list that was built in one go has its cells side by side. While that holds, such a loop takes two cells in a round,
//! and the processor need not wait for the second.

use super::ops::{Body, Op};
use tllp_wamir::ir::{Instr, Key, Label, Operand, ProcId, Reg};

const MOST_OPS: usize = 8;

pub struct Run {
    /// The block that handles a cell and starts the next round.
    pub block: Label,
    /// The register that holds the cell there.
    pub cell: Reg,
    /// Of the list, among the parameters.
    pub position: usize,
}

pub fn of(body: &Body, params: &[Reg], id: ProcId) -> Option<Run> {
    let [Op::Checkpoint(_), Op::Plain(Instr::Switch { dst: cell, src: Operand::Reg(list, _), cases, .. })] =
        &body.blocks[Label::ENTRY.index()].ops[..]
    else {
        return None;
    };
    let (position, block) =
        (params.iter().position(|param| param == list)?, cases.iter().find(|(key, _)| *key == Key::List)?.1);
    let (last, ops) = body.blocks.get(block.index())?.ops.split_last()?;
    let Operand::Reg(passed, _) = last.next_round(id)?[position] else { return None };
    let is_tail = |op: &Op| matches!(op, Op::Plain(Instr::GetArgument { dst, src: Operand::Reg(src, _), index: 1 }) if *dst == passed && src == cell);
    let is_quick = |op: &Op| {
        use Instr::{At, Bind, Deref, Eval, GetArgument, PutStructure};
        matches!(op, Op::Plain(At { .. } | GetArgument { .. } | Deref { .. } | PutStructure { .. } | Bind { .. }))
            || matches!(op, Op::Guarded(Eval { expr, .. }, _) if expr.len() <= 3)
    };
    (ops.len() <= MOST_OPS && ops.iter().all(is_quick) && ops.iter().any(is_tail)).then_some(Run {
        block,
        cell: *cell,
        position,
    })
}
