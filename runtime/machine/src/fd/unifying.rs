//! What it means to unify a variable that has a domain.

use super::int::Int;
use super::propagation::{propagate, value_term};
use super::propagator::{FIRST, Kind};
use super::propagators::{linear, sum::Sum};
use super::solver::{Failed, Outcome, Solver, require};
use super::variable::{ORDERS, Sort, Var};
use super::watchers::Watch;
use crate::{Error, Machine, Result, Word};

/// The machine calls it for each variable with a record that has been bound.
pub fn on_binding(m: &mut Machine, record: Word, value: Word) -> Result<bool> {
    let solved = Solver::run(m, |s| {
        bind(s, Var::of(record), value.deref())?;
        propagate(s)
    });
    solved.map(|solved| solved.is_some())
}

fn bind(s: &mut Solver, var: Var, value: Word) -> Outcome {
    if value.is_var() {
        return match s.m.domain_of(value).map(Var::of) {
            Some(other) if other == var => Ok(()),
            _ if var.is_fixed() => require(s.m.unify(value, value_term(var))),
            Some(other) if other.is(Sort::Order) != var.is(Sort::Order) => Err(Failed),
            Some(other) if has_more_watchers(var, other) => {
                merge(s, other, var).and_then(|()| s.adopt(value, var)).map(drop)
            }
            Some(other) => merge(s, var, other),
            None => s.adopt(value, var).map(drop),
        };
    }
    if var.is(Sort::Order) {
        let position = ORDERS.iter().position(|order| value == (*order).into()).ok_or(Failed)?;
        s.fix(var, Int::count(position).previous())
    } else if value.is_integer() {
        s.fix(var, Int::of(value))
    } else {
        Err(if var.is(Sort::Natural) { Failed } else { s.raise(Error::wrong_type("integer", value)) })
    }
}

fn has_more_watchers(var: Var, other: Var) -> bool {
    let count = |var: Var| Watch::ALL.iter().map(|watch| var.count_watchers(*watch)).sum::<usize>();
    count(var) > count(other)
}

/// Gives one variable's propagators and domain to another. Neither is fixed, and the first is not used again.
pub fn merge(s: &mut Solver, old: Var, heir: Var) -> Outcome {
    for watch in Watch::ALL {
        for propagator in old.watchers(watch).filter(|propagator| !propagator.is_entailed()) {
            for cell in FIRST..propagator.len() {
                if propagator.get(cell) == old.word() {
                    propagator.set(s.m, cell, heir.word());
                } else if propagator.get(cell) == heir.word() {
                    require(propagator.kind() != Kind::AllDifferent)?;
                }
            }
            if propagator.kind().is_linear() {
                linear::join_terms(s, Sum(propagator), heir)?;
            }
            s.watch(heir, watch, propagator)?;
            s.schedule(propagator);
        }
    }
    s.keep(heir, &old.spans())
}
