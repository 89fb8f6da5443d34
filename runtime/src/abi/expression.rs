//! Arithmetic that compiled code leaves to the runtime: whatever is not small integers all the way.

use super::SCRATCH;
use crate::arith::{self, Function, Number};
use crate::memory::Addr;
use crate::{Machine, Result, Word};
use smallvec::SmallVec;
use tllp_wamir::ir::{ExprItem, Outcomes};

/// Takes the next operand from the scratch registers. Any other item is a function's index plus one.
const OPERAND: u64 = 0;

/// The number of items, and then the items.
pub fn encode(items: &[ExprItem]) -> Vec<u64> {
    let encoded = items.iter().map(|item| match item {
        ExprItem::Operand(_) => OPERAND,
        ExprItem::Apply(name, arity) => match Function::find(*name, *arity as usize) {
            Some(function) => u64::from(function.index()) + 1,
            None => unreachable!("only evaluable functors are applied"),
        },
    });
    [items.len() as u64].into_iter().chain(encoded).collect()
}

type Stack = SmallVec<[Number; 8]>;

impl Machine {
    #[inline(always)]
    fn run_expression(&mut self, code: Addr, stack: &mut Stack) -> Result<()> {
        let mut operand = self.x(SCRATCH);
        for item in (code + 1).words(code.get().0 as usize) {
            let value = if *item == OPERAND {
                operand += 1;
                arith::evaluate(self, (operand - 1).get())?
            } else {
                let function = Function::from_index(*item as u32 - 1);
                let first = stack.len() - function.arity();
                let value = function.apply(self, &mut stack[first..])?;
                stack.truncate(first);
                value
            };
            stack.push(value);
        }
        Ok(())
    }

    pub(crate) fn evaluate_code(&mut self, code: Addr) -> Result<Word> {
        let mut stack = Stack::new();
        self.run_expression(code, &mut stack)?;
        self.number(stack.swap_remove(0))
    }

    pub(crate) fn compare_code(&mut self, code: Addr, outcomes: Outcomes) -> Result<bool> {
        let mut stack = Stack::new();
        self.run_expression(code, &mut stack)?;
        Ok(arith::compare(&stack[0], &stack[1]).map_or(outcomes == Outcomes::UNEQUAL, |order| outcomes.admits(order)))
    }
}
