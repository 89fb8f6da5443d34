//! What each kind of propagator does.
//!
//! A propagator takes out only values that are in no solution, and fails once its variables are fixed at values that
//! break its constraint. Its own changes wake it again, unless it names itself as their [cause](Solver::cause). Unifying
//! can put one variable in several of its roles.

mod assignment;
mod circuit;
pub mod counting;
pub mod cumulative;
pub mod different;
pub mod function;
mod graph;
pub mod linear;
pub mod lookup;
pub mod operation;
pub mod order;
mod products;
mod quotients;
pub mod ranking;
mod small_sums;
pub mod sum;
pub mod truth;

use super::int;
use super::propagator::{FIRST, Kind, Propagator};
use super::solver::{Outcome, Solver};
use super::variable::Var;
use different::Apart;
use sum::Sum;

/// Tells a propagator that a variable which it watches has changed.
#[inline(always)]
pub fn wake(s: &mut Solver, propagator: Propagator, var: Var) -> Outcome {
    if propagator.is_at_least(Kind::FIRST_QUEUED) {
        s.schedule(propagator);
        return Ok(());
    }
    match propagator.kind() {
        Kind::Apart => Apart(propagator).on_fix(s, var),
        Kind::AllDifferent => different::exclude_value(s, propagator, var),
        Kind::IsValue => truth::is_value(s, propagator),
        Kind::IsAtMost => truth::is_at_most(s, propagator),
        Kind::Logic => truth::logic(s, propagator),
        Kind::Precedes => small_sums::precedes(s, Sum(propagator)),
        Kind::Plus => small_sums::plus(s, Sum(propagator)),
        Kind::IsBefore => small_sums::is_before(s, Sum(propagator)),
        _ => ranking::forget(s, propagator),
    }
}

/// Runs a propagator that has been scheduled.
#[inline(always)]
pub fn run(s: &mut Solver, propagator: Propagator) -> Outcome {
    match propagator.kind() {
        Kind::Equation => small_sums::equation(s, Sum(propagator)),
        Kind::Inequality => small_sums::inequality(s, Sum(propagator), true),
        _ => {
            let handles = int::handles();
            let outcome = run_other(s, propagator);
            int::release(handles);
            outcome
        }
    }
}

#[inline(never)]
fn run_other(s: &mut Solver, propagator: Propagator) -> Outcome {
    match propagator.kind() {
        Kind::Entailed | Kind::AllDifferent => Ok(()),
        Kind::Apart => Apart(propagator).run(s),
        Kind::IsValue => truth::is_value(s, propagator),
        Kind::IsAtMost => truth::is_at_most(s, propagator),
        Kind::Logic => truth::logic(s, propagator),
        Kind::Ranking => ranking::forget(s, propagator),
        Kind::Precedes | Kind::IsBefore | Kind::Plus | Kind::Equation | Kind::Inequality | Kind::Linear => {
            linear::run(s, Sum(propagator))
        }
        Kind::IsMember => truth::is_member(s, propagator),
        Kind::Function => function::run(s, propagator),
        Kind::Compare => order::compare(s, propagator),
        Kind::Lexical => order::lexical(s, propagator),
        Kind::Element => lookup::element(s, propagator),
        Kind::Table => lookup::table(s, propagator),
        Kind::Distinct => counting::distinct(s, propagator.vars(FIRST)),
        Kind::Cardinality => counting::cardinality(s, propagator),
        Kind::Circuit => circuit::run(s, propagator),
        Kind::Cumulative => cumulative::run(s, propagator),
    }
}
