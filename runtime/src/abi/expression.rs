//! Arithmetic that compiled code leaves to the runtime: whatever is not small integers all the way.

use super::SCRATCH;
use crate::arith::{self, Function, Number, Quick};
use crate::memory::Addr;
use crate::{Machine, Result, Word};
use smallvec::SmallVec;
use tllp_wamir::ir::Outcomes;

/// Takes the next operand from the scratch registers. Any other item is a function's index plus one.
const OPERAND: u64 = 0;

type Stack = SmallVec<[Number; 8]>;

/// A deeper expression goes to the general evaluator.
const QUICK_DEPTH: usize = 8;

impl Machine {
    /// The last two values that the code leaves, of which the second is its top.
    #[inline(always)]
    fn run_quickly(&self, code: Addr) -> Option<[Quick; 2]> {
        let (mut operand, is_strict) = (self.x(SCRATCH), self.flags.iso);
        let (mut below, mut top, mut depth) = ([Quick::Int(0); QUICK_DEPTH], Quick::Int(0), 0);
        for item in (code + 1).words(code.get().0 as u32 as usize) {
            top = if *item == OPERAND {
                *below.get_mut(depth)? = top;
                (operand, depth) = (operand + 1, depth + 1);
                Quick::of((operand - 1).get().deref(), is_strict)?
            } else {
                let function = Function::from_index(*item as u32 - 1);
                let is_binary = function.arity() == 2;
                depth -= usize::from(is_binary);
                arith::apply_quickly(
                    function.shortcut(),
                    if is_binary { *below.get(depth)? } else { top },
                    top,
                    is_strict,
                )?
            };
        }
        Some([below[1], top])
    }

    #[inline(always)]
    fn run_expression(&mut self, code: Addr, stack: &mut Stack) -> Result<()> {
        let mut operand = self.x(SCRATCH);
        for item in (code + 1).words(code.get().0 as u32 as usize) {
            let value = if *item == OPERAND {
                operand += 1;
                arith::evaluate(self, (operand - 1).get())?
            } else {
                let function = Function::from_index(*item as u32 - 1);
                let first = stack.len() - function.arity();
                let value = crate::arith::apply(function, self, &mut stack[first..])?;
                stack.truncate(first);
                value
            };
            stack.push(value);
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn evaluate_code(&mut self, code: Addr) -> Result<Word> {
        match self.run_quickly(code) {
            Some([_, value]) => self.number(value.into()),
            None => self.evaluate_in_general(code),
        }
    }

    #[inline(never)]
    fn evaluate_in_general(&mut self, code: Addr) -> Result<Word> {
        let mut stack = Stack::new();
        self.run_expression(code, &mut stack)?;
        self.number(stack.swap_remove(0))
    }

    pub(crate) fn compare_code(&mut self, code: Addr, outcomes: Outcomes) -> Result<bool> {
        if let Some(order) = self.run_quickly(code).and_then(|[left, right]| left.compare(right)) {
            return Ok(outcomes.admits(order));
        }
        let mut stack = Stack::new();
        self.run_expression(code, &mut stack)?;
        Ok(arith::compare(&stack[0], &stack[1]).map_or(outcomes == Outcomes::UNEQUAL, |order| outcomes.admits(order)))
    }
}
