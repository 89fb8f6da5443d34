//! Expressions in the emulator: small integers on a little stack, and anything else by the runtime.

use super::R;
use crate::Word;
use crate::memory::Addr;
use tllp_abi::{Function, SCRATCH, expression};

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

#[derive(Clone, Copy)]
pub enum Item {
    Operand(R),
    Apply(Function),
}

pub struct Expression {
    /// None if it has a function that small integers are no shortcut for.
    steps: Option<Vec<Step>>,
    operands: Vec<R>,
    code: Addr,
}

impl Expression {
    /// The items are in postfix order.
    pub(super) fn new(items: &[Item]) -> Expression {
        let mut depth = 0;
        let step = |item: &Item| match *item {
            Item::Operand(register) => {
                depth += 1;
                (depth <= DEEPEST_STACK).then_some(Step::Push(register))
            }
            Item::Apply(function) => {
                depth = depth + 1 - function.arity();
                Some(match function {
                    Function::Add => Step::Add,
                    Function::Subtract => Step::Subtract,
                    Function::Multiply => Step::Multiply,
                    Function::Quotient => Step::Divide,
                    Function::Mod => Step::Modulo,
                    Function::ShiftRight => Step::ShiftRight,
                    Function::And => Step::And,
                    Function::Or => Step::Or,
                    _ => return None,
                })
            }
        };
        Expression {
            steps: items.iter().map(step).collect(),
            operands: items
                .iter()
                .filter_map(|item| if let Item::Operand(register) = item { Some(*register) } else { None })
                .collect(),
            code: Addr::leak(expression::encode(
                items.iter().map(|item| if let Item::Apply(function) = item { Some(*function) } else { None }),
            )),
        }
    }

    /// The first two values that it leaves, if everything on the way fits in 64 bits.
    #[inline(always)]
    pub(super) fn small_values(&self, registers: Addr) -> Option<[i64; 2]> {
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
    pub(super) fn small_value(&self, registers: Addr) -> Option<Word> {
        Word::small(self.small_values(registers)?[0])
    }

    /// Puts the operands in the scratch registers, and gives the code for the runtime.
    pub(super) fn prepare(&self, registers: Addr) -> Addr {
        for (position, register) in self.operands.iter().enumerate() {
            (registers + SCRATCH + position).set((registers + *register as usize).get());
        }
        self.code
    }
}
