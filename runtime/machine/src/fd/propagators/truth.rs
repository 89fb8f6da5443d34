//! Constraints whose truth is a variable in `0..1`.

use crate::fd::block::Block;
use crate::fd::propagator::{FIRST, Propagator};
use crate::fd::solver::{Outcome, Solver, require};
use crate::fd::spans::Spans;

// A test of one variable.

/// An integer, or the ends of a set's spans.
pub const OPERAND: usize = FIRST;
/// The value that the truth has if the test passes.
pub const IF_PASSED: usize = FIRST + 1;
pub const SUBJECT: usize = FIRST + 2;
pub const TRUTH: usize = FIRST + 3;

#[inline(always)]
fn required_result(test: Propagator) -> Option<bool> {
    let truth = test.var(TRUTH);
    if truth.is_fixed() { Some(truth.low() == test.small(IF_PASSED)) } else { None }
}

#[inline(always)]
fn conclude(s: &mut Solver, test: Propagator, has_passed: bool) -> Outcome {
    s.entail(test)?;
    s.decide(test.var(TRUTH), has_passed == (test.small(IF_PASSED) == 1))
}

#[inline(always)]
pub fn is_value(s: &mut Solver, test: Propagator) -> Outcome {
    let (var, value) = (test.var(SUBJECT), test.int(OPERAND));
    match required_result(test) {
        Some(true) => s.entail(test).and_then(|()| s.fix(var, value)),
        Some(false) => s.entail(test).and_then(|()| s.remove(var, value)),
        None if !var.contains(value) => conclude(s, test, false),
        None if var.is_fixed() => conclude(s, test, true),
        None => Ok(()),
    }
}

#[inline(always)]
pub fn is_at_most(s: &mut Solver, test: Propagator) -> Outcome {
    let (var, limit) = (test.var(SUBJECT), test.int(OPERAND));
    match required_result(test) {
        Some(true) => s.entail(test).and_then(|()| s.at_most(var, limit)),
        Some(false) => s.entail(test).and_then(|()| s.at_least(var, limit.next())),
        None if var.min() > limit => conclude(s, test, false),
        None if var.max() <= limit => conclude(s, test, true),
        None => Ok(()),
    }
}

pub fn stored_set(ends: Block) -> Spans {
    let mut set = Spans::default();
    (0..ends.len() / 2).for_each(|span| set.push(ends.int(2 * span), ends.int(2 * span + 1)));
    set
}

pub fn is_member(s: &mut Solver, test: Propagator) -> Outcome {
    let (var, set) = (test.var(SUBJECT), stored_set(test.block(OPERAND)));
    if let Some(is_member) = required_result(test) {
        s.entail(test)?;
        return s.keep(var, &if is_member { set } else { set.complement() });
    }
    let members = var.spans();
    let common = members.intersection(&set);
    if common.is_empty() || common == members { conclude(s, test, !common.is_empty()) } else { Ok(()) }
}

// A connective.

/// A bit for each pair of operands, at `2 * Left + Right`, which is the result for that pair.
pub const RESULTS: usize = FIRST;
/// The left operand, the right one and the result.
pub const OPERANDS: usize = FIRST + 1;

pub mod connective {
    pub const AND: u8 = 0b1000;
    pub const OR: u8 = 0b1110;
    pub const IMPLIES: u8 = 0b1011;
    pub const IMPLIED: u8 = 0b1101;
    pub const EQUIVALENT: u8 = 0b1001;

    pub const fn not(results: u8) -> u8 {
        !results & 0b1111
    }
}

#[inline(always)]
pub fn logic(s: &mut Solver, gate: Propagator) -> Outcome {
    // For each of the three variables, the pairs in which it is 1.
    let ones = [0b1100, 0b1010, gate.small(RESULTS)];
    let mut pairs = 0b1111;
    for (index, ones) in ones.iter().enumerate() {
        let var = gate.var(OPERANDS + index);
        pairs &= (-var.high() & ones) | ((var.low() - 1) & !ones);
    }
    require(pairs != 0)?;
    let mut combinations = 1;
    for (index, ones) in ones.iter().enumerate() {
        if pairs & ones == 0 || pairs & !ones == 0 {
            s.decide(gate.var(OPERANDS + index), pairs & ones != 0)?;
        } else {
            combinations *= 2;
        }
    }
    // With one variable left, both its values are allowed.
    if combinations <= 2 { s.entail(gate) } else { Ok(()) }
}
