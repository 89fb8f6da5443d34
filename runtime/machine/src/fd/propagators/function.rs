//! `Z = f(X, Y)`, for a function that is not linear.

use super::operation::{OPERATIONS, Operation};
use super::{products, quotients};
use crate::fd::int::Int;
use crate::fd::propagator::{FIRST, Propagator};
use crate::fd::solver::{Failed, Outcome, Solver, require};
use crate::fd::spans::Spans;
use crate::fd::variable::Var;

const OPERATION: usize = FIRST;
const OPERANDS: usize = FIRST + 1;

/// How many values at each end of a domain are tried in one run, where there is no rule for the bounds.
const TRIED_VALUES: usize = 64;

pub fn parts(function: Propagator) -> (Operation, [Var; 3]) {
    let vars = [function.var(OPERANDS), function.var(OPERANDS + 1), function.var(OPERANDS + 2)];
    (OPERATIONS[function.small(OPERATION) as usize].0, vars)
}

pub fn run(s: &mut Solver, function: Propagator) -> Outcome {
    let (operation, [x, y, z]) = parts(function);
    if let (Some(x), Some(y)) = (x.value(), y.value()) {
        let value = s.on_heap(|m| operation.apply(m, x, y))?.ok_or(Failed)?;
        s.entail(function)?;
        return s.fix(z, value);
    }
    if operation.divides() {
        s.remove(y, Int::ZERO)?;
        require(y != z || matches!(operation, Operation::Quotient | Operation::Floor))?;
    }
    match operation {
        Operation::Times => products::times(s, x, y, z),
        Operation::Power => products::raised(s, x, y, z),
        Operation::Quotient | Operation::Floor => quotients::quotient(s, x, y, z, operation == Operation::Floor),
        Operation::Mod => quotients::modulo(s, x, y, z).and_then(|()| try_ends(s, operation, y, x, z)),
        Operation::Rem => quotients::remainder(s, x, y, z).and_then(|()| try_ends(s, operation, y, x, z)),
        Operation::Abs => absolute(s, x, z),
        Operation::Min => minimum(s, x, y, z),
        Operation::Max => maximum(s, x, y, z),
        Operation::Msb | Operation::Lsb | Operation::Popcount => {
            s.at_least(x, Int::small(i64::from(operation != Operation::Popcount)))?;
            s.within(z, (Int::ZERO, if x.is_finite() { Int::count(x.max().bit_length()) } else { Int::SUP }))
        }
        Operation::And | Operation::Or | Operation::Xor => bitwise(s, x, y, z),
        Operation::ShiftLeft | Operation::ShiftRight => Ok(()),
    }
}

/// Once the left operand is fixed, drops values from the ends of the right one that give no member of Z.
fn try_ends(s: &mut Solver, operation: Operation, y: Var, x: Var, z: Var) -> Outcome {
    let Some(left) = x.value().filter(|_| z.is_fixed() && y.size() <= Int::count(TRIED_VALUES)) else { return Ok(()) };
    for end in [Var::min, Var::max] {
        while !s.on_heap(|m| operation.apply(m, left, end(y)))?.is_some_and(|value| z.contains(value)) {
            s.remove(y, end(y))?;
        }
    }
    Ok(())
}

fn absolute(s: &mut Solver, x: Var, z: Var) -> Outcome {
    s.within(z, products::magnitudes(x))?;
    if !x.may_have_holes() && !z.may_have_holes() {
        return products::keep_magnitudes(s, x, z.bounds());
    } else if x.fits_window() && z.fits_window() {
        let (mut members, mut kept, mut reached) = (x.window(), 0, 0);
        let (results, least) = (z.window(), z.low());
        while members != 0 {
            let bit = members.trailing_zeros();
            let result = 1u64 << ((x.low() + i64::from(bit)).abs() - least).cast_unsigned().min(63);
            (kept, reached) = (kept | u64::from(results & result != 0) << bit, reached | result);
            members &= members - 1;
        }
        s.keep_window(x, kept)?;
        // If they are one variable, its window has just moved.
        return if x == z { Ok(()) } else { s.keep_window(z, reached) };
    }
    s.keep(z, &x.spans().symmetric())?;
    s.keep(x, &z.spans().symmetric())
}

/// The result is one of the operands.
fn either(s: &mut Solver, x: Var, y: Var, z: Var) -> Outcome {
    match (x.meets(z), y.meets(z)) {
        (false, _) => s.equalise(y, z),
        (_, false) => s.equalise(x, z),
        _ if x.may_have_holes() && y.may_have_holes() => {
            s.keep(z, &Spans::union_of(&mut [&x.spans()[..], &y.spans()].concat()))
        }
        _ => Ok(()),
    }
}

fn minimum(s: &mut Solver, x: Var, y: Var, z: Var) -> Outcome {
    s.within(z, (x.min().min(y.min()), x.max().min(y.max())))?;
    s.at_least(x, z.min())?;
    s.at_least(y, z.min())?;
    either(s, x, y, z)
}

fn maximum(s: &mut Solver, x: Var, y: Var, z: Var) -> Outcome {
    s.within(z, (x.min().max(y.min()), x.max().max(y.max())))?;
    s.at_most(x, z.max())?;
    s.at_most(y, z.max())?;
    either(s, x, y, z)
}

fn bitwise(s: &mut Solver, x: Var, y: Var, z: Var) -> Outcome {
    if x.min().is_negative() || y.min().is_negative() { Ok(()) } else { s.within(z, (Int::ZERO, x.max() + y.max())) }
}
