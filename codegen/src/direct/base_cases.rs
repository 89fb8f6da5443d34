//! The cases that a procedure settles with one test, which its callers can do in place of a call. Half of the calls of a
//! recursion that branches end in them.

use super::ops::{Body, Op};
use tllp_wamir::ir::{ExprItem, Instr, Key, Kinds, Label, Operand, Outcomes, ProcId};

const MOST_CASES: usize = 2;

/// Its operands are constants and the procedure's parameters.
pub struct BaseCase {
    /// The words are compared as small integers are.
    pub sides: [Operand; 2],
    pub outcomes: Outcomes,
    pub results: Vec<Operand>,
}

/// Without the instructions that need no code.
fn code(body: &Body, label: Label) -> Vec<&Op> {
    let ops = body.blocks.get(label.index()).into_iter().flat_map(|block| &block.ops);
    ops.filter(|op| !matches!(op, Op::Checkpoint(_) | Op::Plain(Instr::At { .. }))).take(3).collect()
}

pub fn of(body: &Body, id: ProcId) -> Vec<BaseCase> {
    if body.calls().filter(|call| call.callee == id).count() < 2 {
        return Vec::new();
    }
    let returned = |ops: &[&Op]| match ops {
        [Op::Return { results, refused: None }] => Some(results.clone()),
        _ => None,
    };
    let case = |sides, outcomes, ops: &[&Op]| Some(BaseCase { sides, outcomes, results: returned(ops)? });
    match &code(body, Label::ENTRY)[..] {
        [Op::Guarded(Instr::Compare { outcomes, exprs, fail }, _), rest @ ..] => match exprs[..] {
            [ExprItem::Operand(left), ExprItem::Operand(right)] if left.kinds() | right.kinds() == Kinds::INT => {
                let otherwise = || case([left, right], Outcomes(!outcomes.0 & 7), &code(body, *fail));
                Vec::from_iter(case([left, right], *outcomes, rest).or_else(otherwise))
            }
            _ => Vec::new(),
        },
        [Op::Plain(Instr::GetConstant { src, value, .. }), rest @ ..] => {
            Vec::from_iter(case([*src, *value], Outcomes::EQUAL, rest))
        }
        [Op::Plain(Instr::Switch { dst, src, cases, .. })] => {
            let constant = |(key, label): &(Key, Label)| {
                let value = match *key {
                    Key::Int(value) => Operand::Int(value),
                    Key::Atom(name) => Operand::Atom(name),
                    _ => return None,
                };
                let mut found = case([*src, value], Outcomes::EQUAL, &code(body, *label))?;
                let is_dst = |result: &&mut Operand| matches!(result, Operand::Reg(reg, _) if reg == dst);
                found.results.iter_mut().filter(is_dst).for_each(|result| *result = value);
                Some(found)
            };
            cases.iter().filter_map(constant).take(MOST_CASES).collect()
        }
        _ => Vec::new(),
    }
}
