//! The functions that give an integer for integers and a float for floats.

use super::integers::{self, BigOperation};
use super::{Number, compare, floats, is_strict, undefined, zero_divisor};
use dashu_int::IBig;
use std::cmp::Ordering;
use tllp_machine::{Machine, Result};

#[inline(always)]
fn binary(
    m: &mut Machine,
    args: &mut [Number],
    small: impl FnOnce(i64, i64) -> Option<i64>,
    big: BigOperation,
    float: impl FnOnce(f64, f64) -> f64,
) -> Result<Number> {
    match args {
        [Number::Float(_), _] | [_, Number::Float(_)] => floats::binary(args, float),
        _ => integers::binary(m, args, small, big),
    }
}

pub(super) fn add(m: &mut Machine, args: &mut [Number]) -> Result<Number> {
    binary(m, args, i64::checked_add, |_, a, b| Ok(a + b), |a, b| a + b)
}

pub(super) fn subtract(m: &mut Machine, args: &mut [Number]) -> Result<Number> {
    binary(m, args, i64::checked_sub, |_, a, b| Ok(a - b), |a, b| a - b)
}

pub(super) fn multiply(m: &mut Machine, args: &mut [Number]) -> Result<Number> {
    binary(m, args, i64::checked_mul, integers::big_product, |a, b| a * b)
}

pub(super) fn negate(_: &mut Machine, args: &mut [Number]) -> Result<Number> {
    Ok(match args[0].take() {
        Number::Int(value) => value.checked_neg().map_or_else(|| Number::from(-IBig::from(value)), Number::Int),
        Number::Big(value) => Number::from(-*value),
        Number::Float(value) => Number::Float(-value),
    })
}

pub(super) fn absolute(m: &mut Machine, args: &mut [Number]) -> Result<Number> {
    match args[0] {
        Number::Float(value) => Ok(Number::Float(value.abs())),
        _ if args[0].is_negative() => negate(m, args),
        _ => Ok(args[0].take()),
    }
}

pub(super) fn sign(_: &mut Machine, args: &mut [Number]) -> Result<Number> {
    Ok(match args[0] {
        Number::Int(value) => Number::Int(value.signum()),
        Number::Big(_) => Number::Int(if args[0].is_negative() { -1 } else { 1 }),
        Number::Float(value) => Number::Float(if value == 0.0 { value } else { value.signum() }),
    })
}

/// The operand that lies further in the direction, with its own type. A float wins a tie, and a NaN always wins.
pub(super) fn extreme(args: &mut [Number], direction: Ordering) -> Result<Number> {
    let first_wins = match (compare(&args[0], &args[1]), &*args) {
        (Some(Ordering::Equal), [Number::Float(a), Number::Float(b)]) => a.total_cmp(b) == direction,
        (Some(Ordering::Equal), _) => args[0].is_float(),
        (Some(order), _) => order == direction,
        (None, _) => matches!(args[0], Number::Float(value) if value.is_nan()),
    };
    Ok(args[usize::from(!first_wins)].take())
}

/// `^`.
pub(super) fn power(m: &mut Machine, args: &mut [Number]) -> Result<Number> {
    if args.iter().any(Number::is_float) { floats::power(args) } else { integers::power(m, args) }
}

/// `**`. The standard makes every result a float, but programs for unbounded integers expect `2**100` to be exact.
pub(super) fn general_power(m: &mut Machine, args: &mut [Number]) -> Result<Number> {
    if is_strict(m) || args[1].is_negative() { floats::power(args) } else { power(m, args) }
}

/// `/` in the `swi` dialect.
pub(super) fn exact_divide(m: &mut Machine, args: &mut [Number]) -> Result<Number> {
    let are_integers = !args.iter().any(Number::is_float);
    if are_integers && integers::remainder(m, &mut [args[0].clone(), args[1].clone()])? == Number::Int(0) {
        return integers::quotient(m, args);
    }
    if args[1] == Number::Float(0.0) && args[0] == Number::Int(0) { Err(undefined()) } else { floats::divide(m, args) }
}

/// `^` and `**` in the `swi` dialect. A result that the exponent 0 or the integers 0 and 1 decide is an integer.
pub(super) fn mixed_power(m: &mut Machine, args: &mut [Number]) -> Result<Number> {
    let is_zero = |number: &Number| *number == Number::Int(0) || *number == Number::Float(0.0);
    match args {
        [base, exponent] if is_zero(exponent) || *base == Number::Int(1) => Ok(Number::Int(1)),
        [base, exponent] if is_zero(base) && exponent.is_negative() => Err(zero_divisor()),
        [Number::Int(0), _] => Ok(Number::Int(0)),
        [base, exponent] if exponent.is_negative() && *base != Number::Int(-1) => floats::power(args),
        _ => power(m, args),
    }
}

/// `copysign` in the `swi` dialect.
pub(super) fn with_sign(m: &mut Machine, args: &mut [Number]) -> Result<Number> {
    let is_negative = if let Number::Float(sign) = args[1] { sign.is_sign_negative() } else { args[1].is_negative() };
    match args[0] {
        Number::Float(_) => floats::binary(args, f64::copysign),
        _ if args[0].is_negative() == is_negative => Ok(args[0].take()),
        _ => negate(m, args),
    }
}
