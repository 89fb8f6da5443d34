//! Bounds for products and powers.

use super::operation::{bits_of_power, power};
use crate::fd::int::Int;
use crate::fd::solver::{Failed, Outcome, Solver};
use crate::fd::spans::{ALL, Span, Spans};
use crate::fd::variable::Var;
use dashu_int::ops::UnsignedAbs;

/// A power with more bits is not worked out merely as a bound.
const LARGEST_BOUND_BITS: usize = 1 << 16;
const TWO: Int = Int::small(2);

pub const EMPTY: Span = (Int::SUP, Int::INF);

#[inline(always)]
pub fn hull(a: Span, b: Span) -> Span {
    (a.0.min(b.0), a.1.max(b.1))
}

/// The hull of a function's values at the corners of a box.
#[inline(always)]
pub fn corners(x: Span, y: Span, value: impl Fn(Int, Int) -> Span) -> Span {
    hull(hull(value(x.0, y.0), value(x.0, y.1)), hull(value(x.1, y.0), value(x.1, y.1)))
}

pub fn product(x: Span, y: Span) -> Span {
    if !x.0.is_negative() && !y.0.is_negative() { (x.0 * y.0, x.1 * y.1) } else { corners(x, y, |a, b| (a * b, a * b)) }
}

/// The bounds of the negative members and of the positive ones, where there are any.
pub fn signed_parts(var: Var) -> impl Iterator<Item = Span> {
    let (min, max) = var.bounds();
    let negative = min.is_negative().then(|| (min, var.member_until(max.min(Int::MINUS_ONE))));
    negative.into_iter().chain(max.is_positive().then(|| (var.member_from(min.max(Int::ONE)), max)))
}

/// The least and the greatest absolute value.
pub fn magnitudes(var: Var) -> Span {
    let zero = if var.contains(Int::ZERO) { (Int::ZERO, Int::ZERO) } else { EMPTY };
    signed_parts(var)
        .fold(zero, |all, (low, high)| hull(all, if low.is_negative() { (-high, -low) } else { (low, high) }))
}

pub fn keep_magnitudes(s: &mut Solver, var: Var, (least, greatest): Span) -> Outcome {
    if !least.is_positive() {
        s.within(var, (-greatest, greatest))
    } else if var.min() > -least {
        s.within(var, (least, greatest))
    } else {
        s.keep(var, &Spans::from((least, greatest)).symmetric())
    }
}

pub fn times(s: &mut Solver, x: Var, y: Var, z: Var) -> Outcome {
    if x == y {
        return fixed_power(s, x, TWO, z);
    }
    for (factor, other) in [(x, y), (y, x)] {
        if factor == z && !z.contains(Int::ZERO) {
            s.fix(other, Int::ONE)?;
        }
        if other.value() == Some(Int::ONE) {
            return s.equalise(factor, z);
        }
    }
    s.within(z, product(x.bounds(), y.bounds()))?;
    narrow_factor(s, x, y, z)?;
    narrow_factor(s, y, x, z)
}

fn narrow_factor(s: &mut Solver, factor: Var, other: Var, product: Var) -> Outcome {
    let (low, high) = product.bounds();
    if other.min().is_positive() && !low.is_negative() {
        return s.within(
            factor,
            (low.div_ceil(other.max()).max(Int::small(i64::from(low.is_positive()))), high.div_floor(other.min())),
        );
    }
    if !product.contains(Int::ZERO) {
        s.remove(factor, Int::ZERO)?;
    } else if other.contains(Int::ZERO) {
        return Ok(());
    }
    let quotients = |part| corners((low, high), part, |a, b| (a.div_ceil(b), a.div_floor(b)));
    s.within(factor, signed_parts(other).map(quotients).fold(EMPTY, hull))
}

/// Bounds of a power of a base and an exponent that are not negative.
fn power_bounds(base: Int, exponent: Int) -> Span {
    if exponent.is_zero() || base <= Int::ONE {
        let value = if exponent.is_zero() { Int::ONE } else { base };
        (value, value)
    } else if base.is_finite() && bits_of_power(base, exponent) <= LARGEST_BOUND_BITS {
        let value = power(base, exponent.saturated() as usize);
        (value, value)
    } else {
        (base, Int::SUP)
    }
}

/// The greatest integer whose power is at most the value, which is not negative.
fn root_floor(value: Int, exponent: Int) -> Int {
    match value.as_small() {
        _ if !value.is_finite() || value.is_zero() => value,
        Some(small) if exponent == TWO => Int::small(small.isqrt()),
        _ if exponent >= Int::count(value.bit_length()) => Int::ONE,
        _ => Int::from(dashu_int::IBig::from(value.to_big().unsigned_abs().nth_root(exponent.saturated() as usize))),
    }
}

fn root_ceil(value: Int, exponent: Int) -> Int {
    if value.is_positive() { root_floor(value.previous(), exponent).next() } else { Int::ZERO }
}

/// For an exponent of at least 1.
fn fixed_power(s: &mut Solver, x: Var, exponent: Int, z: Var) -> Outcome {
    if exponent.modulo(TWO).is_zero() {
        let (least, greatest) = magnitudes(x);
        s.within(z, (power_bounds(least, exponent).0, power_bounds(greatest, exponent).1))?;
        return keep_magnitudes(s, x, (root_ceil(z.min(), exponent), root_floor(z.max(), exponent)));
    }
    let below =
        |base: Int| if base.is_negative() { -power_bounds(-base, exponent).1 } else { power_bounds(base, exponent).0 };
    s.within(z, (below(x.min()), -below(-x.max())))?;
    let root =
        |value: Int| if value.is_negative() { -root_floor(-value, exponent) } else { root_ceil(value, exponent) };
    s.within(x, (root(z.min()), -root(-z.max())))
}

/// The greatest exponent that takes a base of at least 2 no higher than the value, or -1.
fn log_floor(value: Int, base: Int) -> Int {
    if !value.is_finite() || !value.is_positive() {
        return if value.is_positive() { value } else { Int::MINUS_ONE };
    }
    Int::count(value.to_big().unsigned_abs().ilog(&base.to_big().unsigned_abs()))
}

pub fn raised(s: &mut Solver, x: Var, y: Var, z: Var) -> Outcome {
    if !x.contains(Int::ONE) && !x.contains(Int::MINUS_ONE) {
        s.at_least(y, Int::ZERO)?;
    }
    if !z.contains(Int::ONE) {
        s.remove(y, Int::ZERO)?;
    }
    match y.value() {
        Some(exponent) if exponent.is_positive() => return fixed_power(s, x, exponent, z),
        Some(exponent) if exponent.is_zero() => return s.fix(z, Int::ONE),
        _ => {}
    }
    let units = Spans::from((Int::ONE, Int::ONE)).symmetric();
    if y.max().is_negative() {
        s.keep(x, &units)?;
    }
    let ((least, greatest), lowest) = (magnitudes(x), y.min().max(Int::ZERO));
    let highest = power_bounds(greatest, y.max().max(Int::ZERO)).1.max(Int::ONE);
    keep_magnitudes(s, z, (if least.is_zero() { least } else { power_bounds(least, lowest).0 }, highest))?;
    s.within(z, if x.min().is_negative() { ALL } else { (Int::ZERO, Int::SUP) })?;
    let (smallest, largest) = magnitudes(z);
    if lowest.is_positive() {
        keep_magnitudes(s, x, (Int::ZERO, root_floor(largest, lowest)))?;
    }
    if least >= TWO {
        s.at_most(y, log_floor(largest, least))?;
    }
    match greatest {
        _ if smallest < TWO => Ok(()),
        _ if greatest < TWO => Err(Failed),
        _ if greatest.is_finite() => s.at_least(y, log_floor(smallest.previous(), greatest).next()),
        _ => s.at_least(y, Int::ONE),
    }
}
