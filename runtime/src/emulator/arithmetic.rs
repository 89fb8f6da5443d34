//! Expressions in the emulator: small integers on a little stack, and anything else by the runtime.

use super::op::R;
use crate::Word;
use crate::abi::SCRATCH;
use crate::memory::Addr;
use crate::memory::lasting::keep;
use tllp_abi::{Division, OnIntegers};
use tllp_wamir::ir::{ExprItem, Operand};

const DEEPEST_STACK: usize = 8;

#[derive(Clone, Copy)]
enum Step {
    Push(R),
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    ShiftRight,
    And,
    Or,
}

pub struct Expression {
    /// None if it has a function that small integers are no shortcut for.
    steps: Option<Vec<Step>>,
    operands: Vec<R>,
    code: Addr,
}

impl Expression {
    pub fn new(items: &[ExprItem], mut register: impl FnMut(Operand) -> R) -> &'static Expression {
        let (mut operands, mut depth) = (Vec::new(), 0);
        let steps: Vec<Option<Step>> = items
            .iter()
            .map(|item| match item {
                ExprItem::Operand(operand) => {
                    operands.push(register(*operand));
                    depth += 1;
                    operands.last().copied().map(Step::Push).filter(|_| depth <= DEEPEST_STACK)
                }
                ExprItem::Apply(function) => {
                    depth = depth + 1 - function.arity();
                    match function.on_integers()? {
                        OnIntegers::Add => Some(Step::Add),
                        OnIntegers::Subtract => Some(Step::Subtract),
                        OnIntegers::Multiply => Some(Step::Multiply),
                        OnIntegers::Divide(Division::Quotient) => Some(Step::Divide),
                        OnIntegers::Divide(Division::Modulo) => Some(Step::Modulo),
                        OnIntegers::ShiftRight => Some(Step::ShiftRight),
                        OnIntegers::And => Some(Step::And),
                        OnIntegers::Or => Some(Step::Or),
                        _ => None,
                    }
                }
            })
            .collect();
        let (steps, code) = (steps.into_iter().collect(), Addr::leak(ExprItem::encode(items)));
        keep(Expression { steps, operands, code })
    }

    /// The first two values that it leaves, if everything on the way fits in 64 bits.
    #[inline(always)]
    pub fn small_values(&self, registers: Addr) -> Option<[i64; 2]> {
        let (mut stack, mut depth) = ([0i64; DEEPEST_STACK], 0usize);
        for step in self.steps.as_ref()? {
            if let Step::Push(register) = step {
                stack[depth % DEEPEST_STACK] = (registers + *register as usize).get().as_int()?;
                depth += 1;
                continue;
            }
            depth -= 1;
            let (left, right) = (stack[(depth - 1) % DEEPEST_STACK], stack[depth % DEEPEST_STACK]);
            stack[(depth - 1) % DEEPEST_STACK] = match step {
                Step::Add => left.checked_add(right)?,
                Step::Subtract => left.checked_sub(right)?,
                Step::Multiply => left.checked_mul(right)?,
                Step::Divide => left.checked_div(right)?,
                Step::Modulo => (right > 0).then(|| left.rem_euclid(right))?,
                Step::ShiftRight => left.checked_shr(u32::try_from(right).ok()?)?,
                Step::And => left & right,
                Step::Or | Step::Push(_) => left | right,
            };
        }
        Some([stack[0], stack[1]])
    }

    #[inline(always)]
    pub fn small_value(&self, registers: Addr) -> Option<Word> {
        Word::small(self.small_values(registers)?[0])
    }

    /// Puts the operands in the scratch registers, and gives the code for the runtime.
    pub fn prepare(&self, registers: Addr) -> Addr {
        for (position, register) in self.operands.iter().enumerate() {
            (registers + SCRATCH + position).set((registers + *register as usize).get());
        }
        self.code
    }
}
