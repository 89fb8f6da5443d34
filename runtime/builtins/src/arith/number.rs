//! Numbers off the heap, and their comparison.

use super::float_overflow;
use dashu_int::{IBig, Sign};
use std::cmp::Ordering;
use tllp_abi::tag;
use tllp_machine::{Machine, Result, Word};
use tllp_syntax::Dialect;

#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Int(i64),
    /// Always outside the range of `i64`.
    Big(Box<IBig>),
    Float(f64),
}

/// Integers up to this magnitude are floats exactly.
pub(super) const EXACT_FLOATS: u64 = 1 << f64::MANTISSA_DIGITS;

impl Number {
    /// The value of a dereferenced term, if it is a number.
    #[inline]
    pub fn of(term: Word) -> Option<Number> {
        match term.tag() {
            tag::INT => Some(Number::Int(term.int_value())),
            tag::BOX => term.as_float().map(Number::Float).or_else(|| term.as_big().map(Number::from)),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn to_term(self, m: &mut Machine) -> Result<Word> {
        match self {
            Number::Int(value) => Ok(m.integer(value)),
            Number::Float(value) => Ok(m.float(value)),
            Number::Big(value) => m.big_integer(&value),
        }
    }

    /// The integer part of a finite float.
    #[inline]
    pub(super) fn truncated(value: f64) -> Number {
        if value.abs() < i64::MAX as f64 {
            return Number::Int(value as i64);
        }
        const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
        let bits = value.abs().to_bits();
        let mantissa = bits & ((1 << FRACTION_BITS) - 1) | 1 << FRACTION_BITS;
        let exponent = (bits >> FRACTION_BITS) as usize - (f64::MAX_EXP as usize - 1) - FRACTION_BITS as usize;
        let magnitude = IBig::from(mantissa) << exponent;
        Number::from(if value < 0.0 { -magnitude } else { magnitude })
    }

    #[inline]
    pub fn is_float(&self) -> bool {
        matches!(self, Number::Float(_))
    }

    pub fn is_negative(&self) -> bool {
        match self {
            Number::Int(value) => *value < 0,
            Number::Big(value) => value.sign() == Sign::Negative,
            Number::Float(value) => *value < 0.0,
        }
    }

    /// The nearest float.
    #[inline]
    pub fn to_float(&self) -> Result<f64> {
        match self {
            Number::Float(value) => Ok(*value),
            Number::Int(value) => Ok(*value as f64),
            Number::Big(value) => big_to_float(value),
        }
    }

    /// Moves the value out of an operand that will not be used again.
    #[inline]
    pub(super) fn take(&mut self) -> Number {
        std::mem::replace(self, Number::Int(0))
    }
}

#[cold]
fn big_to_float(value: &IBig) -> Result<f64> {
    Some(value.to_f64().value()).filter(|value| value.is_finite()).ok_or_else(float_overflow)
}

impl From<IBig> for Number {
    fn from(value: IBig) -> Number {
        i64::try_from(&value).map_or_else(|_| Number::Big(Box::new(value)), Number::Int)
    }
}

/// Compares by exact value, never rounding an integer. A NaN has no order.
#[inline]
pub fn compare(a: &Number, b: &Number) -> Option<Ordering> {
    match (a, b) {
        (Number::Int(a), Number::Int(b)) => Some(a.cmp(b)),
        (Number::Float(a), Number::Float(b)) => a.partial_cmp(b),
        _ => compare_mixed(a, b),
    }
}

/// What `=:=` and its kin find. SWI-Prolog rounds an integer that it compares with a float.
#[inline]
pub fn compare_in(dialect: Dialect, a: &Number, b: &Number) -> Option<Ordering> {
    if dialect.is_swi()
        && a.is_float() != b.is_float()
        && let (Ok(a), Ok(b)) = (a.to_float(), b.to_float())
    {
        return a.partial_cmp(&b);
    }
    compare(a, b)
}

/// The standard order of terms, except that numbers go by value at any depth. A float precedes an equal integer.
pub fn compare_by_value(a: Word, b: Word) -> Ordering {
    tllp_machine::compare_with(a, b, |a, b| compare(&Number::of(a)?, &Number::of(b)?))
}

fn compare_mixed(a: &Number, b: &Number) -> Option<Ordering> {
    match (a, b) {
        (Number::Float(a), Number::Int(b)) if b.unsigned_abs() <= EXACT_FLOATS => a.partial_cmp(&(*b as f64)),
        (Number::Float(a), _) if !a.is_finite() => a.partial_cmp(&0.0),
        // The integer is so large that a float with a fraction is nowhere near it.
        (Number::Float(a), _) => compare(&Number::truncated(*a), b),
        (Number::Big(a), Number::Big(b)) => Some(a.cmp(b)),
        (Number::Big(_), Number::Int(_)) => Some(if a.is_negative() { Ordering::Less } else { Ordering::Greater }),
        _ => compare(b, a).map(Ordering::reverse),
    }
}
