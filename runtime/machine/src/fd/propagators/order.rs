//! `zcompare/3`, and the lexicographic order of two rows.

use crate::Word;
use crate::fd::int::Int;
use crate::fd::propagator::{FIRST, Propagator};
use crate::fd::solver::{Outcome, Solver, require};
use crate::fd::variable::Var;

fn precede(s: &mut Solver, x: Var, y: Var, gap: Int) -> Outcome {
    require(x != y || gap.is_zero())?;
    s.at_most(x, y.max() - gap)?;
    s.at_least(y, x.min() + gap)
}

/// Its arguments are the order and the two integers.
pub fn compare(s: &mut Solver, comparison: Propagator) -> Outcome {
    let [order, x, y] = [0, 1, 2].map(|index| comparison.var(FIRST + index));
    if x == y || x.min() >= y.max() {
        s.at_least(order, Int::ZERO)?;
    }
    if x == y || x.max() <= y.min() {
        s.at_most(order, Int::ZERO)?;
    }
    if !x.meets(y) {
        s.remove(order, Int::ZERO)?;
    }
    match (order.low(), order.high()) {
        (0, 0) if x == y => s.entail(comparison),
        (0, 0) => s.equalise(x, y),
        (_, 0) | (0, _) | (-1, 1) => Ok(()),
        (sign, _) => {
            let (less, greater) = if sign < 0 { (x, y) } else { (y, x) };
            if less.max() < greater.min() { s.entail(comparison) } else { precede(s, less, greater, Int::ONE) }
        }
    }
}

/// The cell of the first pair that is not known to be equal.
pub const UNDECIDED: usize = FIRST;
/// From here on, each member of the lesser row is followed by that of the other.
pub const PAIRS: usize = FIRST + 1;

pub fn lexical(s: &mut Solver, rows: Propagator) -> Outcome {
    let pair = |cell| (rows.var(cell), rows.var(cell + 1));
    let pairs_from = |cell| (cell..rows.len()).step_by(2);
    let is_equal = |(x, y): (Var, Var)| x == y || x.is_fixed() && x.value() == y.value();
    let start = rows.small(UNDECIDED) as usize;
    let Some(first) = pairs_from(start).find(|cell| !is_equal(pair(*cell))) else { return s.entail(rows) };
    if first != start {
        rows.set(s.m, UNDECIDED, Word::int(first as i64));
    }
    let (x, y) = pair(first);
    if x.max() < y.min() {
        return s.entail(rows);
    }
    // If the rest is greater even at best, this pair must differ.
    let deciding = pairs_from(first + 2).map(pair).find(|(x, y)| x != y && x.min() != y.max());
    precede(s, x, y, Int::small(i64::from(deciding.is_some_and(|(x, y)| x.min() > y.max()))))
}
