//! Bounds for quotients and remainders. The divisor's domain lacks 0.

use super::products::{EMPTY, corners, hull, keep_magnitudes, magnitudes, product, signed_parts};
use crate::fd::int::Int;
use crate::fd::solver::{Outcome, Solver};
use crate::fd::spans::Span;
use crate::fd::variable::Var;

fn negated((low, high): Span) -> Span {
    (-high, -low)
}

/// `Z = X // Y`, or `Z = X div Y`.
pub fn quotient(s: &mut Solver, x: Var, y: Var, z: Var, is_floored: bool) -> Outcome {
    let divide = |a: Int, b| if is_floored { a.div_floor(b) } else { a.div_rem(b).0 };
    let quotients = |part| corners(x.bounds(), part, |a, b| (divide(a, b), divide(a, b)));
    s.within(z, signed_parts(y).map(quotients).fold(EMPTY, hull))?;
    // Negating both operands keeps the quotient.
    let dividends = |part: Span| match part.0.is_negative() {
        true => negated(dividends(z.bounds(), negated(part), is_floored)),
        false => dividends(z.bounds(), part, is_floored),
    };
    s.within(x, signed_parts(y).map(dividends).fold(EMPTY, hull))?;
    if !x.min().is_negative() && z.min().is_positive() {
        s.within(y, (Int::ONE, x.max().div_floor(z.min())))?;
    }
    if !x.min().is_negative() && y.min().is_positive() && !z.max().is_negative() {
        s.at_least(y, x.min().div_floor(z.max().next()).next())?;
    }
    Ok(())
}

/// What has such a quotient by such a positive divisor.
fn dividends((low, high): Span, divisors: Span, is_floored: bool) -> Span {
    let times = |quotient| product((quotient, quotient), divisors);
    let least = if is_floored || low.is_positive() { times(low).0 } else { times(low.previous()).0.next() };
    (least, if is_floored || !high.is_negative() { times(high.next()).1.previous() } else { times(high).1 })
}

/// `Z = X mod Y`.
pub fn modulo(s: &mut Solver, x: Var, y: Var, z: Var) -> Outcome {
    s.within(z, (y.min().next().min(Int::ZERO), y.max().previous().max(Int::ZERO)))?;
    if z.min().is_positive() {
        s.at_least(y, z.min().next())?;
    } else if z.max().is_negative() {
        s.at_most(y, z.max().previous())?;
    }
    if y.min().is_positive() && !x.min().is_negative() {
        return natural_remainder(s, x, y, z);
    }
    y.value().map_or(Ok(()), |divisor| congruent(s, x, divisor, z))
}

/// `Z = X rem Y`.
pub fn remainder(s: &mut Solver, x: Var, y: Var, z: Var) -> Outcome {
    let limit = magnitudes(y).1.previous();
    s.within(z, (x.min().max(-limit).min(Int::ZERO), x.max().min(limit).max(Int::ZERO)))?;
    if z.min().is_positive() {
        s.at_least(x, z.min())?;
    } else if z.max().is_negative() {
        s.at_most(x, z.max())?;
    }
    keep_magnitudes(s, y, (magnitudes(z).0.next(), Int::SUP))?;
    if y.min().is_positive() && !x.min().is_negative() {
        return natural_remainder(s, x, y, z);
    }
    match y.value() {
        Some(divisor) if !x.max().is_positive() => congruent(s, x, -divisor.abs(), z),
        _ => Ok(()),
    }
}

fn natural_remainder(s: &mut Solver, x: Var, y: Var, z: Var) -> Outcome {
    s.at_most(z, x.max())?;
    s.at_least(x, z.min())?;
    if x.max() < y.min() {
        return s.equalise(x, z);
    } else if x.min() > z.max() {
        s.at_most(y, x.max() - z.min())?;
    }
    y.value().map_or(Ok(()), |divisor| congruent(s, x, divisor, z))
}

/// `Z = X mod Divisor`, where Z is within the range of that function.
fn congruent(s: &mut Solver, x: Var, divisor: Int, z: Var) -> Outcome {
    let ((min, max), period) = (x.bounds(), divisor.abs());
    if min.is_finite() {
        let rest = min.modulo(divisor);
        let next = if rest > z.max() { z.min() + period } else { z.member_from(rest.max(z.min())) };
        s.at_least(x, min + next - rest)?;
    }
    if max.is_finite() {
        let rest = max.modulo(divisor);
        let previous = if rest < z.min() { z.max() - period } else { z.member_until(rest.min(z.max())) };
        s.at_most(x, max + previous - rest)?;
    }
    let (min, max) = x.bounds();
    if x.is_finite() && min.div_floor(divisor) == max.div_floor(divisor) {
        s.within(z, (min.modulo(divisor), max.modulo(divisor)))?;
    }
    Ok(())
}
