//! The functions whose results are floats, and rounding.

use super::number::EXACT_FLOATS;
use super::{Number, float_overflow, integers, is_strict, undefined, wrong_type, zero_divisor};
use dashu_int::ops::{BitTest, DivRem};
use dashu_int::{IBig, UBig};
use tllp_machine::{Machine, Result, c_math};

/// An infinity or a NaN may pass through a function, but making one is an error.
#[inline(always)]
fn checked(result: f64, a: f64, b: f64) -> Result<Number> {
    if result.is_finite() { Ok(Number::Float(result)) } else { not_finite(result, a, b) }
}

#[cold]
fn not_finite(result: f64, a: f64, b: f64) -> Result<Number> {
    if result.is_nan() && !a.is_nan() && !b.is_nan() {
        Err(undefined())
    } else if a.is_finite() && b.is_finite() {
        Err(float_overflow())
    } else {
        Ok(Number::Float(result))
    }
}

#[inline(never)]
pub(super) fn unary(args: &[Number], function: fn(f64) -> f64) -> Result<Number> {
    let x = args[0].to_float()?;
    checked(function(x), x, x)
}

#[inline(always)]
pub(super) fn binary(args: &[Number], function: impl FnOnce(f64, f64) -> f64) -> Result<Number> {
    let (a, b) = (args[0].to_float()?, args[1].to_float()?);
    checked(function(a, b), a, b)
}

pub(super) fn divide(m: &mut Machine, args: &mut [Number]) -> Result<Number> {
    let is_exact = |number: &Number| matches!(number, Number::Int(value) if value.unsigned_abs() <= EXACT_FLOATS);
    if !args.iter().any(Number::is_float) && !args.iter().all(is_exact) {
        return big_ratio(integers::operand(m, &mut args[0])?, integers::operand(m, &mut args[1])?);
    }
    let (a, b) = (args[0].to_float()?, args[1].to_float()?);
    if b == 0.0 && !a.is_nan() {
        return Err(if args[0] == Number::Float(0.0) { undefined() } else { zero_divisor() });
    }
    checked(a / b, a, b)
}

/// The float nearest to a ratio whose sides may be too large for floats themselves.
#[cold]
fn big_ratio(a: IBig, b: IBig) -> Result<Number> {
    const QUOTIENT_BITS: i64 = 64;
    const BEYOND_FLOATS: i64 = 2000;
    const LEAST_BIT: i32 = f64::MIN_EXP - f64::MANTISSA_DIGITS as i32;
    if b.is_zero() {
        return Err(zero_divisor());
    }
    let ((a_sign, a), (b_sign, b)) = (a.into_parts(), b.into_parts());
    let scale = a.bit_len() as i64 - b.bit_len() as i64 - QUOTIENT_BITS;
    let (a, b) = if scale < 0 { (a << -scale as usize, b) } else { (a, b << scale as usize) };
    let (mut quotient, rest) = a.div_rem(b);
    if !rest.is_zero() {
        // Keeps what is just above a tie from being rounded as one.
        quotient.set_bit(0);
    }
    let scale = scale.clamp(-BEYOND_FLOATS, BEYOND_FLOATS) as i32;
    // Below the normal floats there are fewer digits, and rounding first to all of them could make a tie.
    let dropped = LEAST_BIT - scale;
    if dropped > 0 && quotient.bit_len() <= (dropped as u32 + f64::MANTISSA_DIGITS) as usize {
        let dropped = dropped as usize;
        let half = (UBig::ONE << (dropped - 1)) - UBig::from(u8::from(!quotient.bit(dropped)));
        quotient = (quotient + half) >> dropped << dropped;
    }
    let magnitude = quotient.to_f64().value() * 2f64.powi(scale / 2) * 2f64.powi(scale - scale / 2);
    checked(if a_sign == b_sign { magnitude } else { -magnitude }, 0.0, 0.0)
}

pub(super) fn power(args: &[Number]) -> Result<Number> {
    binary(args, |base, exponent| if base == 0.0 && exponent < 0.0 { f64::NAN } else { base.powf(exponent) })
}

pub(super) fn angle(m: &mut Machine, args: &mut [Number]) -> Result<Number> {
    binary(args, |y, x| if y == 0.0 && x == 0.0 && !m.dialect().is_swi() { f64::NAN } else { y.atan2(x) })
}

pub(super) fn cotangent(x: f64) -> f64 {
    if x == 0.0 { f64::NAN } else { x.tan().recip() }
}

pub(super) fn inverse_tanh(x: f64) -> f64 {
    if x.abs() == 1.0 { f64::NAN } else { c_math::atanh(x) }
}

pub(super) fn next_toward(from: f64, to: f64) -> f64 {
    match from.partial_cmp(&to) {
        Some(std::cmp::Ordering::Less) => from.next_up(),
        Some(std::cmp::Ordering::Greater) => from.next_down(),
        Some(std::cmp::Ordering::Equal) => to,
        None => f64::NAN,
    }
}

/// Also for integers beyond the range of floats.
pub(super) fn logarithm(number: &Number, log: fn(f64) -> f64) -> Result<f64> {
    const KEPT_BITS: usize = 1000;
    match number {
        Number::Big(value) if !number.is_negative() && number.to_float().is_err() => {
            let dropped = value.bit_len().saturating_sub(KEPT_BITS);
            Ok(log((&**value >> dropped).to_f64().value()) + dropped as f64 * log(2.0))
        }
        _ if number.is_negative() || number.to_float()? == 0.0 => Err(undefined()),
        _ => number.to_float().map(log),
    }
}

pub(super) fn logarithm_to_base(_: &mut Machine, args: &mut [Number]) -> Result<Number> {
    let (base, x) = (logarithm(&args[0], f64::ln)?, logarithm(&args[1], f64::ln)?);
    if base == 0.0 { Err(undefined()) } else { checked(x / base, x, base) }
}

/// Integers stay as they are.
#[inline]
pub(super) fn to_integer(number: &mut Number, round: fn(f64) -> f64) -> Result<Number> {
    match *number {
        Number::Float(value) if value.is_finite() => Ok(Number::truncated(round(value))),
        Number::Float(_) => Err(undefined()),
        _ => Ok(number.take()),
    }
}

/// The standard defines these functions for floats alone, but programs commonly give them integers.
#[inline]
pub(super) fn float_operand<'a>(m: &mut Machine, args: &'a mut [Number]) -> Result<&'a mut Number> {
    if !args[0].is_float() && is_strict(m) { Err(wrong_type(m, "float", &args[0])) } else { Ok(&mut args[0]) }
}

pub(super) fn integer_part(m: &mut Machine, args: &mut [Number]) -> Result<Number> {
    float_operand(m, args)?;
    unary(args, f64::trunc)
}

pub(super) fn fractional_part(m: &mut Machine, args: &mut [Number]) -> Result<Number> {
    float_operand(m, args)?;
    unary(args, f64::fract)
}
