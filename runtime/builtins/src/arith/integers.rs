//! The functions of integers. Each tries machine arithmetic first, and refuses a result too large to hold before
//! computing it.

use super::{Number, Random, undefined, wrong_type, zero_divisor};
use crate::long;
use dashu_int::monty::MontgomeryRepr;
use dashu_int::ops::{BitTest, EstimatedLog2, Gcd, UnsignedAbs};
use dashu_int::{IBig, Sign, UBig};
use tllp_abi::small;
use tllp_machine::{Error, Machine, Result, Word};

pub(super) type BigOperation = fn(&Machine, IBig, IBig) -> Result<IBig>;

/// Multiplication and powers need this many times their result's size while they work.
const WORKSPACE: usize = 4;

/// Takes the value of an operand that must be an integer.
pub(super) fn operand(m: &mut Machine, number: &mut Number) -> Result<IBig> {
    match number.take() {
        Number::Int(value) => Ok(IBig::from(value)),
        Number::Big(value) => Ok(*value),
        float => Err(wrong_type(m, "integer", &float)),
    }
}

/// `small` gives nothing where it overflows or has an error to raise.
#[inline(always)]
pub(super) fn binary(
    m: &mut Machine,
    args: &mut [Number],
    small: impl FnOnce(i64, i64) -> Option<i64>,
    big: BigOperation,
) -> Result<Number> {
    if let [Number::Int(a), Number::Int(b)] = *args
        && let Some(result) = small(a, b)
    {
        return Ok(Number::Int(result));
    }
    binary_big(m, args, big)
}

#[inline(never)]
pub(super) fn binary_big(m: &mut Machine, args: &mut [Number], big: BigOperation) -> Result<Number> {
    let (a, b) = (operand(m, &mut args[0])?, operand(m, &mut args[1])?);
    big(m, a, b).map(Number::from)
}

fn ensure_bits(m: &Machine, bits: usize) -> Result<()> {
    let words = bits / u64::BITS as usize;
    if words < Word::MAX_ARITY && words * WORKSPACE <= m.words_left() { Ok(()) } else { Err(Error::memory()) }
}

fn divisor(value: IBig) -> Result<IBig> {
    if value.is_zero() { Err(zero_divisor()) } else { Ok(value) }
}

pub(super) fn big_product(m: &Machine, a: IBig, b: IBig) -> Result<IBig> {
    ensure_bits(m, a.bit_len() + b.bit_len())?;
    Ok(long::product(a, b))
}

pub(super) fn quotient(m: &mut Machine, args: &mut [Number]) -> Result<Number> {
    binary(m, args, i64::checked_div, |_, a, b| Ok(long::quotient(a, divisor(b)?)))
}

pub(super) fn remainder(m: &mut Machine, args: &mut [Number]) -> Result<Number> {
    binary(m, args, i64::checked_rem, |_, a, b| Ok(long::remainder(a, &divisor(b)?)))
}

pub(super) fn floored_quotient(m: &mut Machine, args: &mut [Number]) -> Result<Number> {
    binary(m, args, small::floored_quotient, |_, a, b| {
        let b = divisor(b)?;
        // Moving the dividend away from zero by all but one of the divisor makes truncation round down.
        Ok(if a.sign() == b.sign() { long::quotient(a, b) } else { long::quotient(a - &b + b.signum(), b) })
    })
}

pub(super) fn modulo(m: &mut Machine, args: &mut [Number]) -> Result<Number> {
    binary(m, args, small::modulo, |_, a, b| {
        let b = divisor(b)?;
        let rest = long::remainder(a, &b);
        Ok(if !rest.is_zero() && rest.sign() != b.sign() { rest + b } else { rest })
    })
}

pub(super) fn shift_left(m: &mut Machine, args: &mut [Number]) -> Result<Number> {
    binary(m, args, small::shift_left, big_shift_left)
}

pub(super) fn shift_right(m: &mut Machine, args: &mut [Number]) -> Result<Number> {
    binary(m, args, small::shift_right, |m, a, by| big_shift_left(m, a, -by))
}

fn big_shift_left(m: &Machine, value: IBig, by: IBig) -> Result<IBig> {
    let (direction, distance) = by.into_parts();
    let distance = usize::try_from(distance).unwrap_or(usize::MAX);
    if direction == Sign::Negative || value.is_zero() {
        let distance = distance.min(value.bit_len() + 1);
        return Ok(value >> distance);
    }
    ensure_bits(m, value.bit_len().saturating_add(distance))?;
    Ok(value << distance)
}

pub(super) fn complement(m: &mut Machine, args: &mut [Number]) -> Result<Number> {
    match args[0] {
        Number::Int(value) => Ok(Number::Int(!value)),
        _ => Ok(Number::from(!operand(m, &mut args[0])?)),
    }
}

pub(super) fn successor(m: &mut Machine, args: &mut [Number]) -> Result<Number> {
    binary(m, &mut [args[0].take(), Number::Int(1)], i64::checked_add, |_, a, b| Ok(a + b))
}

pub(super) fn gcd(m: &mut Machine, args: &mut [Number]) -> Result<Number> {
    binary(m, args, small::gcd, |_, a, b| Ok(big_gcd(&a, &b)))
}

pub(super) fn lcm(m: &mut Machine, args: &mut [Number]) -> Result<Number> {
    let small = |a: i64, b: i64| a.checked_div(small::gcd(a, b)?)?.checked_mul(b)?.checked_abs();
    binary(m, args, small, |m, a, b| {
        let common = big_gcd(&a, &b).max(IBig::ONE);
        Ok(big_product(m, a / common, b)?.unsigned_abs().into())
    })
}

fn big_gcd(a: &IBig, b: &IBig) -> IBig {
    if a.is_zero() && b.is_zero() { IBig::ZERO } else { a.gcd(b).into() }
}

/// An integer raised to an integer.
pub(super) fn power(m: &mut Machine, args: &mut [Number]) -> Result<Number> {
    if args[1].is_negative() && !matches!(args[0], Number::Int(-1 | 1)) {
        if args[0] == Number::Int(0) {
            return Err(undefined());
        }
        return Err(wrong_type(m, "float", &args[0]).with_message("a negative power of an integer is not an integer"));
    }
    binary(m, args, |base, exponent| base.checked_pow(exponent.try_into().ok()?), big_power)
}

fn big_power(m: &Machine, base: IBig, exponent: IBig) -> Result<IBig> {
    if (IBig::NEG_ONE..=IBig::ONE).contains(&base) {
        return Ok(if exponent.unsigned_abs().bit(0) { base } else { base.unsigned_abs().into() });
    }
    let exponent = usize::try_from(exponent).map_err(|_| Error::memory())?;
    ensure_bits(m, (f64::from(base.log2_bounds().1) * exponent as f64) as usize)?;
    Ok(long::power(base, exponent))
}

/// Takes the value of an operand that must be an integer of at least `least`, which is 0 or 1.
fn at_least(m: &mut Machine, number: &mut Number, least: u8) -> Result<UBig> {
    let value = operand(m, number)?;
    if value < IBig::from(least) {
        let expected = if least == 0 { "not_less_than_zero" } else { "not_less_than_one" };
        return Err(wrong_type(m, expected, &value.into()));
    }
    Ok(value.unsigned_abs())
}

pub(super) fn highest_bit(m: &mut Machine, args: &mut [Number]) -> Result<Number> {
    Ok(Number::Int(at_least(m, &mut args[0], 1)?.bit_len() as i64 - 1))
}

pub(super) fn lowest_bit(m: &mut Machine, args: &mut [Number]) -> Result<Number> {
    Ok(Number::Int(at_least(m, &mut args[0], 1)?.trailing_zeros().unwrap_or(0) as i64))
}

pub(super) fn count_bits(m: &mut Machine, args: &mut [Number]) -> Result<Number> {
    Ok(Number::Int(at_least(m, &mut args[0], 0)?.count_ones() as i64))
}

pub(super) fn get_bit(m: &mut Machine, args: &mut [Number]) -> Result<Number> {
    let (value, position) = (at_least(m, &mut args[0], 0)?, at_least(m, &mut args[1], 0)?);
    Ok(Number::Int(usize::try_from(position).is_ok_and(|position| value.bit(position)).into()))
}

pub(super) fn modular_power(m: &mut Machine, args: &mut [Number]) -> Result<Number> {
    let (base, exponent) = (at_least(m, &mut args[0], 0)?, at_least(m, &mut args[1], 0)?);
    let modulus = at_least(m, &mut args[2], 1)?;
    if modulus.bit(0) && !modulus.is_one() {
        return Ok(IBig::from(MontgomeryRepr::new(modulus).reduce(base).pow(&exponent).residue()).into());
    }
    let (base, mut result) = (base % &modulus, UBig::ONE % &modulus);
    for position in (0..exponent.bit_len()).rev() {
        result = result.sqr() % &modulus;
        if exponent.bit(position) {
            result = result * &base % &modulus;
        }
    }
    Ok(IBig::from(result).into())
}

pub(super) fn random(m: &mut Machine, args: &mut [Number]) -> Result<Number> {
    if let Number::Int(bound @ 1..) = args[0] {
        return Ok(Number::Int(m.extension_mut::<Random>().below(bound as u64) as i64));
    }
    let bound = operand(m, &mut args[0])?;
    let bound = bound.as_ubig().filter(|bound| !bound.is_zero()).ok_or_else(undefined)?;
    Ok(IBig::from(m.extension_mut::<Random>().below_big(bound)).into())
}
