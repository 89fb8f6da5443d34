//! The functions that are not linear, and their values.

use crate::fd::int::Int;
use crate::{Error, Machine, Result};
use dashu_int::IBig;
use dashu_int::ops::UnsignedAbs;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    Times,
    Quotient,
    Floor,
    Rem,
    Mod,
    Min,
    Max,
    Power,
    ShiftLeft,
    ShiftRight,
    And,
    Or,
    Xor,
    // These ignore their second operand.
    Abs,
    Msb,
    Lsb,
    Popcount,
}

use Operation::*;

/// In the order of their numbers.
pub const OPERATIONS: [(Operation, &str); 17] = [
    (Times, "*"),
    (Quotient, "//"),
    (Floor, "div"),
    (Rem, "rem"),
    (Mod, "mod"),
    (Min, "min"),
    (Max, "max"),
    (Power, "^"),
    (ShiftLeft, "<<"),
    (ShiftRight, ">>"),
    (And, "/\\"),
    (Or, "\\/"),
    (Xor, "xor"),
    (Abs, "abs"),
    (Msb, "msb"),
    (Lsb, "lsb"),
    (Popcount, "popcount"),
];

impl Operation {
    pub fn arity(self) -> usize {
        if matches!(self, Abs | Msb | Lsb | Popcount) { 1 } else { 2 }
    }

    pub fn divides(self) -> bool {
        matches!(self, Quotient | Floor | Rem | Mod)
    }

    /// The value for finite operands, if there is one.
    pub fn apply(self, m: &Machine, x: Int, y: Int) -> Result<Option<Int>> {
        Ok(Some(match self {
            _ if self.divides() && y.is_zero() => return Ok(None),
            Msb | Lsb if !x.is_positive() => return Ok(None),
            Popcount if x.is_negative() => return Ok(None),
            Times if x.is_small() && y.is_small() => x * y,
            Times => ensure_bits(m, x.bit_length() + y.bit_length()).map(|()| x * y)?,
            Quotient => x.div_rem(y).0,
            Floor => x.div_floor(y),
            Rem => x.div_rem(y).1,
            Mod => x.modulo(y),
            Min => x.min(y),
            Max => x.max(y),
            Power if x.abs() == Int::ONE => {
                if y.modulo(Int::small(2)).is_zero() {
                    Int::ONE
                } else {
                    x
                }
            }
            Power if y.is_negative() => return Ok(None),
            Power if x.is_zero() => Int::small(i64::from(y.is_zero())),
            Power => ensure_bits(m, bits_of_power(x, y)).map(|()| power(x, y.saturated() as usize))?,
            ShiftLeft => shift(m, x, y)?,
            ShiftRight => shift(m, x, -y)?,
            And => Int::from(x.to_big() & y.to_big()),
            Or => Int::from(x.to_big() | y.to_big()),
            Xor => Int::from(x.to_big() ^ y.to_big()),
            Abs => x.abs(),
            Msb => Int::count(x.bit_length() - 1),
            Lsb => Int::count(x.to_big().trailing_zeros().unwrap_or(0)),
            Popcount => Int::count(x.to_big().unsigned_abs().count_ones()),
        }))
    }
}

fn ensure_bits(m: &Machine, bits: usize) -> Result<()> {
    // The operands, the result and its copy on the heap are held at once.
    if bits / 16 > m.words_left() { Err(Error::memory()) } else { Ok(()) }
}

/// At least as many as the power has.
pub fn bits_of_power(base: Int, exponent: Int) -> usize {
    base.bit_length().saturating_mul(exponent.saturated() as usize)
}

pub fn power(base: Int, exponent: usize) -> Int {
    if exponent == 2 { base * base } else { Int::from(base.to_big().pow(exponent)) }
}

fn shift(m: &Machine, value: Int, left: Int) -> Result<Int> {
    let distance = left.saturated().unsigned_abs() as usize;
    let shifted: IBig = if left.is_negative() || value.is_zero() {
        value.to_big() >> distance.min(value.bit_length() + 1)
    } else {
        ensure_bits(m, value.bit_length() + distance)?;
        value.to_big() << distance
    };
    Ok(shifted.into())
}
