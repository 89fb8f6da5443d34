//! Linear constraints in general: reified, negated, unbounded or with big numbers.

use super::small_sums::{self, map_domains};
use super::sum::{FLAGS, IS_SMALL, Relation, SHARES_HOLES, Sum, TERMS};
use crate::Word;
use crate::fd::int::Int;
use crate::fd::propagator::Kind;
use crate::fd::solver::{Outcome, Solver, require};
use crate::fd::spans::Span;
use crate::fd::variable::Var;

pub fn run(s: &mut Solver, sum: Sum) -> Outcome {
    let is_small = sum.has(IS_SMALL) || note_if_small(s, sum);
    let holds = match sum.truth() {
        Some(truth) if !truth.is_fixed() => return test(s, sum, truth),
        truth => truth.is_none_or(|truth| truth.low() == 1),
    };
    match sum.relation() {
        Relation::AtMost if is_small => small_sums::inequality(s, sum, holds),
        Relation::AtMost if holds => at_most(s, sum, Int::ONE, sum.constant()),
        Relation::AtMost => at_most(s, sum, Int::MINUS_ONE, -sum.constant().next()),
        relation if (relation == Relation::Unequal) == holds => differs(s, sum),
        _ if is_small => small_sums::equation(s, sum),
        _ => {
            at_most(s, sum, Int::ONE, sum.constant())?;
            at_most(s, sum, Int::MINUS_ONE, -sum.constant())?;
            small_sums::require_divisible(sum)?;
            if let Some(([Some((a, x)), Some((b, y))], rest)) = sum.last_terms()
                && rest.is_zero()
                && a == -b
            {
                s.unify_owners(x, y)?;
            }
            share_holes(s, sum)
        }
    }
}

pub fn note_if_small(s: &mut Solver, sum: Sum) -> bool {
    let is_small = sum.has_become_small();
    if is_small {
        sum.0.set(s.m, FLAGS, Word::int(sum.0.small(FLAGS) | IS_SMALL));
        s.set_kind(sum.0, sum.best_kind());
    }
    is_small
}

/// For an equation, whatever the size of its domains.
pub fn share_holes(s: &mut Solver, sum: Sum) -> Outcome {
    let has_holes = sum.has(SHARES_HOLES) && (0..sum.len()).any(|index| sum.var(index).may_have_holes());
    match has_holes.then(|| sum.last_terms()).flatten() {
        Some(([Some((a, x)), Some((b, y))], rest)) if a.abs() == Int::ONE && b.abs() == Int::ONE => {
            map_domains(s, x, y, a == b, rest * b)
        }
        _ => Ok(()),
    }
}

#[inline(always)]
fn least(factor: Int, var: Var) -> Int {
    let bound = if factor.is_negative() { var.max() } else { var.min() };
    if bound.is_finite() { factor * bound } else { Int::INF }
}

pub fn bounds_of(terms: impl Iterator<Item = (Int, Var)>) -> Span {
    let add = |(low, high): Span, (factor, var)| (low + least(factor, var), high - least(-factor, var));
    terms.fold((Int::ZERO, Int::ZERO), add)
}

/// Enforces that `sign` times the sum is at most the limit.
fn at_most(s: &mut Solver, sum: Sum, sign: Int, limit: Int) -> Outcome {
    let (mut room, mut unbounded) = (limit, None);
    for (factor, var) in sum.terms() {
        match least(sign * factor, var) {
            least if least.is_finite() => room = room - least,
            _ if unbounded.is_some() => return Ok(()),
            _ => unbounded = Some((sign * factor, var)),
        }
    }
    if let Some((factor, var)) = unbounded {
        return limit_term(s, factor, var, room);
    }
    require(!room.is_negative())?;
    sum.terms().try_for_each(|(factor, var)| limit_term(s, sign * factor, var, room + least(sign * factor, var)))
}

pub fn limit_term(s: &mut Solver, factor: Int, var: Var, limit: Int) -> Outcome {
    if factor.is_negative() { s.at_least(var, limit.div_ceil(factor)) } else { s.at_most(var, limit.div_floor(factor)) }
}

/// The value of a variable that gives its term this value.
pub fn solution(factor: Int, value: Int) -> Option<Int> {
    if factor == Int::ONE {
        return Some(value);
    }
    let (quotient, rest) = value.div_rem(factor);
    rest.is_zero().then_some(quotient)
}

fn differs(s: &mut Solver, sum: Sum) -> Outcome {
    match sum.last_terms() {
        Some(([None, _], rest)) => require(!rest.is_zero()),
        Some(([Some((factor, var)), None], rest)) => {
            s.entail(sum.0)?;
            solution(factor, rest).map_or(Ok(()), |value| s.remove(var, value))
        }
        _ => Ok(()),
    }
}

/// Decides the truth, if the domains do.
fn test(s: &mut Solver, sum: Sum, truth: Var) -> Outcome {
    let (low, high) = if sum.has(IS_SMALL) {
        let extent = small_sums::extent(sum);
        (Int::small(extent.low), Int::small(extent.high))
    } else {
        bounds_of(sum.terms())
    };
    let constant = sum.constant();
    let holds = match sum.relation() {
        Relation::AtMost if low > constant || high <= constant => high <= constant,
        Relation::AtMost => return Ok(()),
        relation if low > constant || high < constant || !may_be_equal(sum) => relation == Relation::Unequal,
        relation if low == high => relation == Relation::Equal,
        _ => return Ok(()),
    };
    s.entail(sum.0)?;
    s.decide(truth, holds)
}

fn may_be_equal(sum: Sum) -> bool {
    match sum.last_terms() {
        Some(([Some((factor, var)), None], rest)) => solution(factor, rest).is_some_and(|value| var.contains(value)),
        Some(([Some((a, x)), Some((b, y))], rest)) if rest.is_zero() && a == -b => x.meets(y),
        _ => true,
    }
}

/// Joins the two terms that have come to have this variable.
pub fn join_terms(s: &mut Solver, sum: Sum, var: Var) -> Outcome {
    let mut cells = (0..sum.len()).filter(|index| sum.var(*index) == var).map(|index| TERMS + 2 * index);
    if let (Some(first), Some(second)) = (cells.next(), cells.next()) {
        let (factor, zero) = (sum.0.int(first) + sum.0.int(second), s.constant(Int::ZERO)?.word());
        let (cell, word) = if factor.is_zero() { (first + 1, zero) } else { (first, s.word(factor)?) };
        sum.0.set(s.m, cell, word);
        sum.0.set(s.m, second + 1, zero);
    }
    // The domain that this variable has is yet to be narrowed.
    sum.0.set(s.m, FLAGS, Word::int(sum.0.small(FLAGS) & !IS_SMALL));
    s.set_kind(sum.0, Kind::Linear);
    Ok(())
}
