//! The layout of a linear constraint: the sum of its terms stands in a relation to a constant.
//!
//! No variable that is not fixed occurs in two terms, and no coefficient is 0.

use crate::Word;
use crate::fd::int::Int;
use crate::fd::propagator::{FIRST, Kind, Propagator};
use crate::fd::variable::Var;

/// The variable that tells whether the constraint holds, or 0 if it must.
pub const TRUTH: usize = FIRST;
pub const FLAGS: usize = FIRST + 1;
pub const CONSTANT: usize = FIRST + 2;
/// From here on, each coefficient is followed by its variable.
pub const TERMS: usize = FIRST + 3;

/// A longer sum becomes a tree of partial sums, so that a change costs its depth and not its length.
pub const LONGEST_SUM: usize = 32;

const RELATION_MASK: i64 = 3;
/// No sum of the terms can overflow a word. Domains only shrink, so it stays true.
pub const IS_SMALL: i64 = 4;
/// Once only two variables are left, and their coefficients are 1 or -1, each takes over the other's holes.
pub const SHARES_HOLES: i64 = 8;

/// A coefficient and its variable.
type Term = (Int, Var);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Relation {
    Equal,
    Unequal,
    AtMost,
}

#[derive(Clone, Copy)]
pub struct Sum(pub Propagator);

impl Sum {
    #[inline(always)]
    pub fn has(self, flag: i64) -> bool {
        self.0.small(FLAGS) & flag != 0
    }

    #[inline(always)]
    pub fn relation(self) -> Relation {
        match self.0.small(FLAGS) & RELATION_MASK {
            0 => Relation::Equal,
            1 => Relation::Unequal,
            _ => Relation::AtMost,
        }
    }

    #[inline(always)]
    pub fn truth(self) -> Option<Var> {
        (self.0.get(TRUTH) != Word::ZERO).then(|| self.0.var(TRUTH))
    }

    #[inline(always)]
    pub fn constant(self) -> Int {
        self.0.int(CONSTANT)
    }

    #[inline(always)]
    pub fn terms(self) -> impl Iterator<Item = (Int, Var)> + Clone {
        (0..self.len()).map(move |index| (self.0.int(TERMS + 2 * index), self.var(index)))
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        (self.0.len() - TERMS) / 2
    }

    #[inline(always)]
    pub fn var(self, index: usize) -> Var {
        self.0.var(TERMS + 2 * index + 1)
    }

    /// A term of a sum that [is small](IS_SMALL).
    #[inline(always)]
    pub fn small_term(self, index: usize) -> (i64, Var) {
        (self.0.small(TERMS + 2 * index), self.var(index))
    }

    pub fn has_become_small(self) -> bool {
        let mut total = self.constant().abs();
        for (factor, var) in self.terms() {
            if !var.is_small() || !factor.is_small() {
                return false;
            }
            total = total + factor.abs() * Int::small(var.low()).abs().max(Int::small(var.high()).abs());
        }
        total.is_small()
    }

    /// The quickest way to run a sum that is small.
    pub fn best_kind(self) -> Kind {
        let has_factors = |factors: &[i64]| (0..self.len()).map(|at| self.small_term(at).0).eq(factors.iter().copied());
        match self.relation() {
            Relation::AtMost if self.truth().is_some() && has_factors(&[1, -1]) => Kind::IsBefore,
            _ if self.truth().is_some() => Kind::Linear,
            Relation::Equal if has_factors(&[1, 1, -1]) => Kind::Plus,
            Relation::Equal => Kind::Equation,
            Relation::AtMost if has_factors(&[1, -1]) => Kind::Precedes,
            Relation::AtMost => Kind::Inequality,
            Relation::Unequal => Kind::Linear,
        }
    }

    /// The terms that are not fixed, if there are at most two, and the constant without the others.
    #[inline(always)]
    pub fn last_terms(self) -> Option<([Option<Term>; 2], Int)> {
        let (mut open, mut count, mut rest) = ([None; 2], 0, self.constant());
        for (factor, var) in self.terms() {
            if var.is_fixed() {
                rest = rest - factor * var.min();
            } else {
                *open.get_mut(count)? = Some((factor, var));
                count += 1;
            }
        }
        Some((open, rest))
    }
}
