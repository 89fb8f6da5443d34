//! Linear constraints whose sums fit a word. Most of a search's time goes here.
//!
//! One pass leaves nothing for a second, unless a bound was rounded or fell in a hole. Only then does a propagator wake
//! itself.

use super::sum::{CONSTANT, SHARES_HOLES, Sum, TRUTH};
use crate::fd::int::Int;
use crate::fd::solver::{Outcome, Solver, require};
use crate::fd::variable::Var;

/// Domains with more words of holes share them only when the constraint is posted, since it takes a pass over both.
const HEAVIEST_SHARED: usize = 256;
/// Terms that vary less than this close in quickly enough without a look at their divisors.
const WIDEST_UNDIVIDED: i64 = 1 << 20;

#[inline(always)]
fn limit_difference(s: &mut Solver, x: Var, y: Var, most: i64) -> Outcome {
    if x.high() > y.high() + most {
        s.lower_high(x, y.high() + most)?;
    }
    if y.low() < x.low() - most { s.raise_low(y, x.low() - most) } else { Ok(()) }
}

/// `X - Y =< Constant`.
#[inline(always)]
pub fn precedes(s: &mut Solver, sum: Sum) -> Outcome {
    s.cause = sum.0.address();
    limit_difference(s, sum.var(0), sum.var(1), sum.0.small(CONSTANT))?;
    s.cause = 0;
    Ok(())
}

/// The same with a truth.
#[inline(always)]
pub fn is_before(s: &mut Solver, sum: Sum) -> Outcome {
    let (x, y, constant, truth) = (sum.var(0), sum.var(1), sum.0.small(CONSTANT), sum.0.var(TRUTH));
    let holds = x.high() - y.low() <= constant;
    if holds || x.low() - y.high() > constant {
        s.entail(sum.0)?;
        return s.decide(truth, holds);
    } else if !truth.is_fixed() {
        return Ok(());
    }
    let (x, y, most) = if truth.low() == 1 { (x, y, constant) } else { (y, x, -constant - 1) };
    s.cause = sum.0.address();
    limit_difference(s, x, y, most)?;
    s.cause = 0;
    Ok(())
}

/// Narrows to these bounds, and notes if it has gone further.
#[inline(always)]
fn clamp(s: &mut Solver, var: Var, low: i64, high: i64, is_exact: &mut bool) -> Outcome {
    if low > var.low() {
        s.raise_low(var, low)?;
        *is_exact &= var.low() == low;
    }
    if high < var.high() {
        s.lower_high(var, high)?;
        *is_exact &= var.high() == high;
    }
    Ok(())
}

/// `X + Y - Z = Constant`.
#[inline(always)]
pub fn plus(s: &mut Solver, sum: Sum) -> Outcome {
    let (x, y, z, constant) = (sum.var(0), sum.var(1), sum.var(2), sum.0.small(CONSTANT));
    let mut is_exact = true;
    s.cause = sum.0.address();
    clamp(s, z, x.low() + y.low() - constant, x.high() + y.high() - constant, &mut is_exact)?;
    let (low, high) = (z.low() + constant, z.high() + constant);
    clamp(s, x, low - y.high(), high - y.low(), &mut is_exact)?;
    clamp(s, y, low - x.high(), high - x.low(), &mut is_exact)?;
    if !is_exact {
        s.schedule(sum.0);
    } else if sum.has(SHARES_HOLES) {
        if x.is_fixed() {
            share_holes(s, y, z, false)?;
        } else if y.is_fixed() {
            share_holes(s, x, z, false)?;
        } else if z.is_fixed() {
            share_holes(s, x, y, true)?;
        }
    }
    s.cause = 0;
    Ok(())
}

/// For domains of one width, whose values correspond in order or in reverse.
#[inline(always)]
fn share_holes(s: &mut Solver, x: Var, y: Var, is_reversed: bool) -> Outcome {
    let has_holes = x.may_have_holes() || y.may_have_holes();
    if has_holes && x.high() - x.low() > 1 { share_existing_holes(s, x, y, is_reversed) } else { Ok(()) }
}

fn share_existing_holes(s: &mut Solver, x: Var, y: Var, is_reversed: bool) -> Outcome {
    if x.fits_window() {
        let unused = 63 - (x.high() - x.low());
        let image = |bits: u64| if is_reversed { bits.reverse_bits() >> unused } else { bits };
        let (of_x, of_y) = (x.window(), image(y.window()));
        if of_x != of_y {
            s.keep_window(x, of_y)?;
            s.keep_window(y, image(of_x))?;
        }
        return Ok(());
    }
    let offset = if is_reversed { y.min() + x.max() } else { y.min() - x.min() };
    if x.weight().max(y.weight()) > HEAVIEST_SHARED { Ok(()) } else { map_domains(s, x, y, is_reversed, offset) }
}

/// Enforces `Y = Offset + X`, or `Y = Offset - X`, on whole domains.
pub fn map_domains(s: &mut Solver, x: Var, y: Var, is_reversed: bool, offset: Int) -> Outcome {
    s.keep(y, &if is_reversed { x.spans().negated() } else { x.spans() }.shifted(offset))?;
    let members = y.spans().shifted(-offset);
    s.keep(x, &if is_reversed { members.negated() } else { members })
}

/// The least and the greatest value of a sum, and the most that one term can vary.
pub struct Extent {
    pub low: i64,
    pub high: i64,
    widest: i64,
    /// A bit for each term that is not fixed. No sum is too long for that.
    open: u64,
}

#[inline(always)]
pub fn extent(sum: Sum) -> Extent {
    let mut extent = Extent { low: 0, high: 0, widest: 0, open: 0 };
    for index in 0..sum.len() {
        let (factor, var) = sum.small_term(index);
        let (from, to) = (factor * var.low(), factor * var.high());
        let (low, high) = if factor < 0 { (to, from) } else { (from, to) };
        extent.low += low;
        extent.high += high;
        extent.widest = extent.widest.max(high - low);
        extent.open |= u64::from(low != high) << index;
    }
    extent
}

#[inline(always)]
fn positions(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = std::num::NonZero::new(bits)?.trailing_zeros();
        bits &= bits - 1;
        Some(position as usize)
    })
}

/// How far a variable may move, if its term may move by `room`.
#[inline(always)]
fn steps(room: i64, factor: i64) -> i64 {
    if factor.abs() == 1 { room } else { room / factor.abs() }
}

pub fn equation(s: &mut Solver, sum: Sum) -> Outcome {
    let (Extent { low, high, widest, mut open }, constant) = (extent(sum), sum.0.small(CONSTANT));
    // How far the terms may rise above their least values, and fall below their greatest.
    let (rise, fall) = (constant - low, high - constant);
    require(rise >= 0 && fall >= 0)?;
    let (tightest, mut is_exact) = (rise.min(fall), true);
    s.cause = if sum.truth().is_none() { sum.0.address() } else { 0 };
    for index in positions(if widest > tightest { open } else { 0 }) {
        let (factor, var) = sum.small_term(index);
        if factor.abs() * (var.high() - var.low()) > tightest {
            let (up, down) = if factor < 0 { (fall, rise) } else { (rise, fall) };
            clamp(s, var, var.high() - steps(down, factor), var.low() + steps(up, factor), &mut is_exact)?;
            is_exact &= factor.abs() == 1;
            open ^= u64::from(var.is_fixed()) << index;
        }
    }
    if !is_exact {
        s.schedule(sum.0);
        if widest > WIDEST_UNDIVIDED {
            require_divisible(sum)?;
        }
    } else if sum.has(SHARES_HOLES) && (open & open.wrapping_sub(1)).is_power_of_two() {
        let ((a, x), (b, y)) = (sum.small_term(open.trailing_zeros() as usize), sum.small_term(open.ilog2() as usize));
        if a.abs() == b.abs() {
            share_holes(s, x, y, a == b)?;
        }
    }
    s.cause = 0;
    Ok(())
}

/// The common divisor of the open terms must divide the rest. Bounds would find that out only step by step.
pub fn require_divisible(sum: Sum) -> Outcome {
    let (mut divisor, mut rest) = (Int::ZERO, sum.constant());
    for (factor, var) in sum.terms() {
        match var.value() {
            Some(value) => rest = rest - factor * value,
            None if factor.abs() == Int::ONE => return Ok(()),
            None => divisor = divisor.gcd(factor),
        }
    }
    require(divisor.is_zero() || rest.div_rem(divisor).1.is_zero())
}

/// Enforces that the sum is at most the constant, or else that it is greater.
pub fn inequality(s: &mut Solver, sum: Sum, holds: bool) -> Outcome {
    let (Extent { low, high, widest, open }, constant) = (extent(sum), sum.0.small(CONSTANT));
    let room = if holds { constant - low } else { high - constant - 1 };
    require(room >= 0)?;
    if room >= high - low {
        return s.entail(sum.0);
    }
    s.cause = if sum.truth().is_none() { sum.0.address() } else { 0 };
    for index in positions(if widest > room { open } else { 0 }) {
        let (factor, var) = sum.small_term(index);
        if factor.abs() * (var.high() - var.low()) > room {
            match (factor > 0) == holds {
                true => s.lower_high(var, var.low() + steps(room, factor))?,
                false => s.raise_low(var, var.high() - steps(room, factor))?,
            }
        }
    }
    s.cause = 0;
    Ok(())
}
