//! Evaluation in machine words, for the common functions on small integers and finite floats.
//!
//! It has no effects, and gives up on anything else. The general evaluator then starts afresh, and so decides every error.

use super::number::EXACT_FLOATS;
use super::{Function, Number};
use std::cmp::Ordering;
use tllp_abi::Shortcut;
use tllp_machine::{Machine, Word};
use tllp_syntax::Dialect;

/// Expressions that are terms are followed to this depth.
const MAX_DEPTH: u32 = 24;

/// It travels in registers, which a [`Number`] does not.
#[derive(Clone, Copy)]
pub enum Quick {
    Int(i64),
    /// The bits of a finite float.
    Float(u64),
}

/// What decides the meaning of an expression beside its terms.
#[derive(Clone, Copy)]
pub struct Rules {
    is_strict: bool,
    dialect: Dialect,
}

impl Rules {
    #[inline(always)]
    pub fn of(m: &Machine) -> Rules {
        Rules { is_strict: m.flags.iso, dialect: m.dialect() }
    }
}

#[inline(always)]
fn finite(value: f64) -> Option<Quick> {
    value.is_finite().then(|| Quick::Float(value.to_bits()))
}

impl Quick {
    /// The value of a dereferenced term.
    #[inline(always)]
    pub fn of(term: Word, rules: Rules) -> Option<Quick> {
        Quick::at_depth(term, rules, 0)
    }

    #[inline(always)]
    fn at_depth(term: Word, rules: Rules, depth: u32) -> Option<Quick> {
        match (term.as_int(), term.as_float()) {
            (Some(value), _) => Some(Quick::Int(value)),
            (_, Some(value)) => finite(value),
            _ => Quick::of_compound(term, rules, depth),
        }
    }

    fn of_compound(term: Word, rules: Rules, depth: u32) -> Option<Quick> {
        let (name, args) = term.as_compound().filter(|(_, args)| matches!(args.len(), 1 | 2) && depth < MAX_DEPTH)?;
        let shortcut = Function::find(name, args.len())?.in_dialect(rules.dialect).shortcut();
        let first = Quick::at_depth(args.get(0), rules, depth + 1)?;
        let last = if args.len() == 2 { Quick::at_depth(args.get(1), rules, depth + 1)? } else { first };
        apply(shortcut, first, last, rules)
    }

    /// Only an integer that a float holds exactly is converted.
    #[inline(always)]
    fn to_float(self) -> Option<f64> {
        match self {
            Quick::Int(value) => (value.unsigned_abs() <= EXACT_FLOATS).then_some(value as f64),
            Quick::Float(bits) => Some(f64::from_bits(bits)),
        }
    }

    #[inline(always)]
    pub fn compare(self, other: Quick) -> Option<Ordering> {
        match (self, other) {
            (Quick::Int(a), Quick::Int(b)) => Some(a.cmp(&b)),
            _ => self.to_float()?.partial_cmp(&other.to_float()?),
        }
    }
}

impl From<Quick> for Number {
    #[inline(always)]
    fn from(quick: Quick) -> Number {
        match quick {
            Quick::Int(value) => Number::Int(value),
            Quick::Float(bits) => Number::Float(f64::from_bits(bits)),
        }
    }
}

/// A function of one operand gets it twice.
#[inline(always)]
pub fn apply(shortcut: Shortcut, first: Quick, last: Quick, rules: Rules) -> Option<Quick> {
    if let (Quick::Int(a), Quick::Int(b)) = (first, last) {
        let result = match shortcut {
            Shortcut::Add => a.checked_add(b),
            Shortcut::Subtract => a.checked_sub(b),
            Shortcut::Multiply => a.checked_mul(b),
            Shortcut::Negate => a.checked_neg(),
            Shortcut::Absolute => a.checked_abs(),
            Shortcut::Least => Some(a.min(b)),
            Shortcut::Greatest => Some(a.max(b)),
            Shortcut::Power { keeps_integers } if keeps_integers || !rules.is_strict => {
                a.checked_pow(b.try_into().ok()?)
            }
            Shortcut::OfIntegers(function) => function(a, b),
            Shortcut::Rounding(_) if !rules.is_strict => Some(a),
            Shortcut::MixedPower => a.checked_pow(b.try_into().ok()?),
            Shortcut::ExactDivide if a.checked_rem(b)? == 0 => Some(a / b),
            Shortcut::Divide | Shortcut::ExactDivide | Shortcut::Real(_) => return on_floats(shortcut, first, last),
            _ => None,
        };
        return result.map(Quick::Int);
    }
    on_floats(shortcut, first, last)
}

#[inline(always)]
fn on_floats(shortcut: Shortcut, first: Quick, last: Quick) -> Option<Quick> {
    let (a, b) = (first.to_float()?, last.to_float()?);
    finite(match shortcut {
        Shortcut::Add => a + b,
        Shortcut::Subtract => a - b,
        Shortcut::Multiply => a * b,
        Shortcut::Divide | Shortcut::ExactDivide => a / b,
        Shortcut::Negate => -a,
        Shortcut::Absolute => a.abs(),
        Shortcut::Least if a != b => return Some(if a < b { first } else { last }),
        Shortcut::Greatest if a != b => return Some(if a > b { first } else { last }),
        Shortcut::Power { .. } => a.powf(b),
        Shortcut::MixedPower if b != 0.0 && a != 0.0 && a != 1.0 => a.powf(b),
        Shortcut::Real(function) => function(a),
        Shortcut::Rounding(round) if a.abs() < EXACT_FLOATS as f64 => return Some(Quick::Int(round(a) as i64)),
        _ => return None,
    })
}
