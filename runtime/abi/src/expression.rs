//! Arithmetic that compiled code leaves to the runtime: a header word, and then the steps in postfix order.

use crate::function::Function;

/// Takes the next operand. Any other step is a function's index plus one.
const OPERAND: u64 = 0;

/// Each step applies a function, or else takes the next operand.
pub fn encode(steps: impl ExactSizeIterator<Item = Option<Function>>) -> Vec<u64> {
    let mut words = vec![steps.len() as u64];
    words.extend(steps.map(|step| step.map_or(OPERAND, |function| u64::from(function.index()) + 1)));
    words[0] |= (words[1..].iter().filter(|step| **step == OPERAND).count() as u64) << u32::BITS;
    words
}

/// The numbers of steps and of operands.
#[inline(always)]
pub fn sizes(header: u64) -> (usize, usize) {
    (header as u32 as usize, (header >> u32::BITS) as usize)
}

#[inline(always)]
pub fn function_of(step: u64) -> Option<Function> {
    (step != OPERAND).then(|| Function::from_index(step as u32 - 1))
}
