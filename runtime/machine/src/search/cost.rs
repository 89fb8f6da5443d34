//! What a path costs.

use crate::{Error, Result, View, Word};
use std::cmp::Ordering;

/// Sums of integers are exact.
#[derive(Clone, Copy)]
pub enum Cost {
    Whole(i64),
    Real(f64),
}

fn too_large() -> Error {
    Error::representation("max_cost").with_message("an integer cost must be less than 2^63")
}

impl Cost {
    pub const ZERO: Cost = Cost::Whole(0);

    /// Any number but NaN.
    pub fn of(number: Word) -> Result<Cost> {
        match number.view() {
            View::Int(value) => Ok(Cost::Whole(value)),
            View::Big => number.as_big().and_then(|value| value.try_into().ok()).map(Cost::Whole).ok_or_else(too_large),
            View::Float(value) if !value.is_nan() => Ok(Cost::Real(value)),
            _ => Err(Error::expected("number", number)),
        }
    }

    #[inline(always)]
    fn real(self) -> f64 {
        match self {
            Cost::Whole(value) => value as f64,
            Cost::Real(value) => value,
        }
    }

    #[inline(always)]
    pub fn plus(self, other: Cost) -> Result<Cost> {
        match (self, other) {
            (Cost::Whole(a), Cost::Whole(b)) => a.checked_add(b).map(Cost::Whole).ok_or_else(too_large),
            _ => Ok(Cost::Real(self.real() + other.real())),
        }
    }

    #[inline(always)]
    pub fn compare(self, other: Cost) -> Ordering {
        match (self, other) {
            (Cost::Whole(a), Cost::Whole(b)) => a.cmp(&b),
            _ => self.real().partial_cmp(&other.real()).unwrap_or(Ordering::Equal),
        }
    }

    #[inline(always)]
    pub fn max(self, other: Cost) -> Cost {
        if self.compare(other).is_lt() { other } else { self }
    }
}

impl std::fmt::Display for Cost {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Cost::Whole(value) => value.fmt(f),
            Cost::Real(value) => (*value as i64).fmt(f),
        }
    }
}
