//! Evaluation in two machine words, for the hashes and random generators whose products just outgrow one.
//!
//! It knows only integers that are not negative. As [`super::quick`] does, it has no effects and gives up on anything else.

use super::Function;
use dashu_int::Sign;
use tllp_abi::expression::function_of;
use tllp_machine::{Args, Machine, Result, Word};

const DEPTH: usize = 8;

/// The last two values that the steps leave, of which the second is the top.
pub(super) fn run(m: &Machine, steps: &[u64], mut operands: Args) -> Option<[u128; 2]> {
    let (mut below, mut top, mut depth) = ([0; DEPTH], 0, 0);
    for step in steps {
        top = match function_of(*step) {
            None => {
                *below.get_mut(depth)? = top;
                depth += 1;
                value_of(operands.take_first())?
            }
            Some(function) => {
                depth = depth.checked_sub(1)?;
                apply(m, function, below[depth], top)?
            }
        };
    }
    Some([below[1], top])
}

#[inline(always)]
fn value_of(term: Word) -> Option<u128> {
    match term.big_digits() {
        None => term.as_int()?.try_into().ok(),
        Some((false, [only])) => Some(u128::from(*only)),
        Some((false, [low, high])) => Some(u128::from(*high) << u64::BITS | u128::from(*low)),
        Some(_) => None,
    }
}

#[inline(always)]
fn apply(m: &Machine, function: Function, a: u128, b: u128) -> Option<u128> {
    match function {
        Function::Add => a.checked_add(b),
        Function::Subtract => a.checked_sub(b),
        Function::Multiply => a.checked_mul(b),
        Function::Quotient | Function::Div => a.checked_div(b),
        Function::Rem | Function::Mod if b.is_power_of_two() => Some(a & (b - 1)),
        Function::Rem | Function::Mod => a.checked_rem(b),
        Function::And => Some(a & b),
        Function::Or => Some(a | b),
        Function::Xor => Some(a ^ b),
        Function::ShiftLeft if b < u128::from(a.leading_zeros()) => Some(a << b),
        Function::ShiftRight => a.checked_shr(b.try_into().ok()?),
        Function::GeneralPower if super::is_strict(m) => None,
        Function::Power | Function::GeneralPower | Function::MixedPower => a.checked_pow(b.try_into().ok()?),
        _ => None,
    }
}

#[inline(always)]
pub(super) fn to_term(m: &mut Machine, value: u128) -> Result<Word> {
    let digits = [value as u64, (value >> u64::BITS) as u64];
    m.integer_of_digits(Sign::Positive, &digits[..(u128::BITS - value.leading_zeros()).div_ceil(u64::BITS) as usize])
}
