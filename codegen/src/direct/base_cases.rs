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

fn code(body: &Body, label: Label) -> &[Op] {
    body.blocks.get(label.index()).map_or(&[], |block| skip_blanks(&block.ops))
}

/// From the first that needs code.
fn skip_blanks(ops: &[Op]) -> &[Op] {
    &ops[ops.iter().take_while(|op| matches!(op, Op::Checkpoint(_) | Op::Plain(Instr::At { .. }))).count()..]
}

fn case(sides: [Operand; 2], outcomes: Outcomes, ops: &[Op]) -> Option<BaseCase> {
    match skip_blanks(ops) {
        [Op::Return { results, refused: None }] => Some(BaseCase { sides, outcomes, results: results.clone() }),
        _ => None,
    }
}

/// The case that the first of these settles, and what runs otherwise.
fn by_test<'a>(body: &'a Body, ops: &'a [Op]) -> Option<(BaseCase, &'a [Op])> {
    let (sides, outcomes, passed, failed) = match ops {
        [Op::Guarded(Instr::Compare { outcomes, exprs, fail }, _), rest @ ..] => match exprs[..] {
            [ExprItem::Operand(left), ExprItem::Operand(right)] if left.kinds() | right.kinds() == Kinds::INT => {
                ([left, right], *outcomes, skip_blanks(rest), code(body, *fail))
            }
            _ => return None,
        },
        [Op::Plain(Instr::GetConstant { src, value, fail }), rest @ ..] if !src.kinds().overlaps(Kinds::VAR) => {
            ([*src, *value], Outcomes::EQUAL, skip_blanks(rest), code(body, *fail))
        }
        _ => return None,
    };
    let otherwise = || Some((case(sides, Outcomes(!outcomes.0 & 7), failed)?, passed));
    case(sides, outcomes, passed).map(|found| (found, failed)).or_else(otherwise)
}

fn by_switch(body: &Body, ops: &[Op]) -> Vec<BaseCase> {
    let [Op::Plain(Instr::Switch { dst, src, cases, .. })] = ops else { return Vec::new() };
    let constant = |(key, label): &(Key, Label)| {
        let value = match *key {
            Key::Int(value) => Operand::Int(value),
            Key::Atom(name) => Operand::Atom(name),
            _ => return None,
        };
        let mut found = case([*src, value], Outcomes::EQUAL, code(body, *label))?;
        let is_dst = |result: &&mut Operand| matches!(result, Operand::Reg(reg, _) if reg == dst);
        found.results.iter_mut().filter(is_dst).for_each(|result| *result = value);
        Some(found)
    };
    cases.iter().filter_map(constant).collect()
}

/// In the order that they must be tried.
pub fn of(body: &Body, id: ProcId) -> Vec<BaseCase> {
    if body.calls().filter(|call| call.callee == id).count() < 2 {
        return Vec::new();
    }
    let entry = code(body, Label::ENTRY);
    let tested = std::iter::successors(by_test(body, entry), |(_, rest)| by_test(body, rest)).map(|(found, _)| found);
    tested.chain(by_switch(body, entry)).take(MOST_CASES).collect()
}
