//! Arithmetic that compiled code leaves to the runtime: whatever is not small integers all the way.

use super::{Number, Quick, Rules, apply, compare_in, evaluate, quick};
use smallvec::SmallVec;
use tllp_abi::Outcomes;
use tllp_abi::expression::function_of;
use tllp_machine::{Args, Arithmetic, Machine, Result, Word};

type Stack = SmallVec<[Number; 8]>;

/// A deeper expression goes to the general evaluator.
const QUICK_DEPTH: usize = 8;

pub const ARITHMETIC: Arithmetic = Arithmetic { evaluate: evaluate_code, compare: compare_code };

/// The last two values that the steps leave, of which the second is the top.
#[inline(always)]
fn run_quickly(m: &Machine, steps: &[u64], mut operands: Args) -> Option<[Quick; 2]> {
    let rules = Rules::of(m);
    let (mut below, mut top, mut depth) = ([Quick::Int(0); QUICK_DEPTH], Quick::Int(0), 0);
    for step in steps {
        top = match function_of(*step) {
            None => {
                *below.get_mut(depth)? = top;
                depth += 1;
                Quick::of(operands.take_first(), rules)?
            }
            Some(function) => {
                let is_binary = function.arity() == 2;
                depth -= usize::from(is_binary);
                quick::apply(function.shortcut(), if is_binary { *below.get(depth)? } else { top }, top, rules)?
            }
        };
    }
    Some([below[1], top])
}

#[inline(always)]
fn run_in_general(m: &mut Machine, steps: &[u64], mut operands: Args, stack: &mut Stack) -> Result<()> {
    for step in steps {
        let value = match function_of(*step) {
            None => evaluate(m, operands.take_first())?,
            Some(function) => {
                let first = stack.len() - function.arity();
                let value = apply(function, m, &mut stack[first..])?;
                stack.truncate(first);
                value
            }
        };
        stack.push(value);
    }
    Ok(())
}

fn evaluate_code(m: &mut Machine, steps: &[u64], operands: Args) -> Result<Word> {
    match run_quickly(m, steps, operands) {
        Some([_, value]) => Number::from(value).to_term(m),
        None => evaluate_in_general(m, steps, operands),
    }
}

#[inline(never)]
fn evaluate_in_general(m: &mut Machine, steps: &[u64], operands: Args) -> Result<Word> {
    let mut stack = Stack::new();
    run_in_general(m, steps, operands, &mut stack)?;
    stack.swap_remove(0).to_term(m)
}

fn compare_code(m: &mut Machine, steps: &[u64], operands: Args, outcomes: Outcomes) -> Result<bool> {
    if let Some(order) = run_quickly(m, steps, operands).and_then(|[left, right]| left.compare(right)) {
        return Ok(outcomes.admits(order));
    }
    let mut stack = Stack::new();
    run_in_general(m, steps, operands, &mut stack)?;
    Ok(compare_in(m.dialect(), &stack[0], &stack[1])
        .map_or(outcomes == Outcomes::UNEQUAL, |order| outcomes.admits(order)))
}
