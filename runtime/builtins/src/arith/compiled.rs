//! Arithmetic that compiled code leaves to the runtime: whatever is not small integers all the way.

use super::{Function, Number, Quick, Rules, apply, compare_in, evaluate, linear, quick, wide};
use smallvec::SmallVec;
use tllp_abi::Outcomes;
use tllp_abi::expression::function_of;
use tllp_machine::{Args, Arithmetic, Machine, Result, Word};

type Stack = SmallVec<[Number; 8]>;

/// A deeper expression goes to the general evaluator.
const QUICK_DEPTH: usize = 8;

/// So does a longer one on big integers.
const MOST_HEAP_STEPS: usize = 24;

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
    if let Some([_, value]) = wide::run(m, steps, operands) {
        return wide::to_term(m, value);
    }
    if steps.len() <= MOST_HEAP_STEPS && operands.iter().all(Word::is_integer) {
        return evaluate_on_heap(m, steps, operands);
    }
    finish_in_general(m, steps, operands, &mut Stack::new())
}

#[inline(never)]
fn finish_in_general(m: &mut Machine, steps: &[u64], operands: Args, stack: &mut Stack) -> Result<Word> {
    run_in_general(m, steps, operands, stack)?;
    stack.swap_remove(0).to_term(m)
}

/// Keeps the values as terms, for as long as they are small enough to leave as garbage. The operands are numbers.
#[inline(always)]
fn evaluate_on_heap(m: &mut Machine, steps: &[u64], mut operands: Args) -> Result<Word> {
    let (mut stack, mut depth) = ([Word::ZERO; MOST_HEAP_STEPS], 0);
    for (done, step) in steps.iter().enumerate() {
        let value = match function_of(*step) {
            None => operands.take_first(),
            Some(function) => {
                let arguments = &stack[depth - function.arity()..depth];
                depth -= arguments.len();
                match linear::apply(m, function, arguments) {
                    Some(value) => value?,
                    None => match apply_to_terms(m, function, arguments)? {
                        Number::Big(value) if !linear::is_modest(m, value.as_sign_words().1.len()) => {
                            let mut numbers =
                                Stack::from_iter(stack[..depth].iter().filter_map(|term| Number::of(*term)));
                            numbers.push(Number::Big(value));
                            return finish_in_general(m, &steps[done + 1..], operands, &mut numbers);
                        }
                        value => value.to_term(m)?,
                    },
                }
            }
        };
        stack[depth] = value;
        depth += 1;
    }
    Ok(stack[0])
}

#[inline(always)]
fn apply_to_terms(m: &mut Machine, function: Function, terms: &[Word]) -> Result<Number> {
    let mut numbers = [const { Number::Int(0) }; 3];
    for (number, term) in numbers.iter_mut().zip(terms) {
        *number = Number::of(*term).unwrap_or(Number::Int(0));
    }
    apply(function, m, &mut numbers[..terms.len()])
}

fn compare_code(m: &mut Machine, steps: &[u64], operands: Args, outcomes: Outcomes) -> Result<bool> {
    if let Some(order) = run_quickly(m, steps, operands).and_then(|[left, right]| left.compare(right)) {
        return Ok(outcomes.admits(order));
    }
    compare_in_general(m, steps, operands, outcomes)
}

#[inline(never)]
fn compare_in_general(m: &mut Machine, steps: &[u64], operands: Args, outcomes: Outcomes) -> Result<bool> {
    if steps.len() == 2 && operands.len() == 2 && operands.iter().all(Word::is_integer) {
        return Ok(outcomes.admits(m.compare(operands.get(0), operands.get(1))));
    }
    if let Some([left, right]) = wide::run(m, steps, operands) {
        return Ok(outcomes.admits(left.cmp(&right)));
    }
    let mut stack = Stack::new();
    run_in_general(m, steps, operands, &mut stack)?;
    Ok(compare_in(m.dialect(), &stack[0], &stack[1])
        .map_or(outcomes == Outcomes::UNEQUAL, |order| outcomes.admits(order)))
}
