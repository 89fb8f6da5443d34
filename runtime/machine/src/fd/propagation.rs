//! Running propagators until none has anything left to do.

use super::propagator::Propagator;
use super::propagators;
use super::solver::{Outcome, Solver, event};
use super::variable::{ORDERS, Sort, Var, field};
use super::watchers::Watch;
use crate::memory::Addr;
use crate::{Error, Word, os};
use rustc_hash::FxHashSet;

/// Bounds may close in one value at a time, so a run pauses after this many steps, or this many words of trail.
const STEPS_BETWEEN_PAUSES: usize = 1 << 14;
const TRAIL_BETWEEN_PAUSES: usize = 1 << 18;

/// Fewer entailed watchers are not worth a new array.
const LEAST_DROPPED: usize = 8;
/// A round with more propagators than this goes on before their events are heard. Each would start a wave of its own.
const LONG_ROUND: usize = 32;

struct Pace {
    steps: usize,
    /// The trail's top when the run began.
    trail: Addr,
    trail_limit: Addr,
}

impl Pace {
    #[inline(always)]
    fn step(&mut self, s: &mut Solver) -> Outcome {
        self.steps -= 1;
        if self.steps == 0 || s.m.tr > self.trail_limit { self.pause(s) } else { Ok(()) }
    }

    /// Such a propagator may look at each value of each variable, so it counts as many steps.
    #[inline(always)]
    fn take_costly(&mut self, s: &mut Solver) -> Option<Propagator> {
        let propagator = s.work.costly.pop()?;
        self.steps = self.steps.saturating_sub(propagator.len().saturating_pow(2)).max(1);
        Some(propagator)
    }

    #[cold]
    fn pause(&mut self, s: &mut Solver) -> Outcome {
        self.steps = STEPS_BETWEEN_PAUSES;
        if s.m.tr > self.trail_limit {
            let kept = keep_first_changes(self.trail, s.m.tr);
            s.m.tr = self.trail + kept;
            self.trail_limit = s.m.tr + TRAIL_BETWEEN_PAUSES.max(4 * kept).min(s.m.limit() / 4);
            if s.m.usage().trail > s.m.limit() {
                return Err(s.raise(Error::memory()));
            }
        }
        s.on_heap(|m| os::interrupt::poll().and_then(|()| m.heed_alarm(0)))
    }
}

/// Drops all but the first entry for each cell from a part of the trail that has no choice point. Gives its new length.
fn keep_first_changes(start: Addr, end: Addr) -> usize {
    let (mut seen, mut kept) = (FxHashSet::default(), 0);
    for entry in (0..end.words_above(start)).step_by(2).map(|offset| start + offset) {
        if seen.insert(entry.get()) {
            (start + kept).copy_from(entry, 2);
            kept += 2;
        }
    }
    kept
}

pub fn propagate(s: &mut Solver) -> Outcome {
    let trail_limit = s.m.tr + TRAIL_BETWEEN_PAUSES.min(s.m.limit() / 4);
    let mut pace = Pace { steps: STEPS_BETWEEN_PAUSES, trail: s.m.tr, trail_limit };
    loop {
        if s.work.cheap.left_in_round() <= LONG_ROUND
            && let Some(var) = s.work.changed.pop()
        {
            announce(s, var)?;
        } else if let Some(propagator) = s.work.cheap.pop().or_else(|| pace.take_costly(s)) {
            propagator.set_queued(false);
            propagators::run(s, propagator)?;
        } else {
            break;
        }
        pace.step(s)?;
    }
    while let Some(var) = s.work.fixed.pop() {
        bind_owner(s, var);
    }
    Ok(())
}

#[inline(always)]
fn announce(s: &mut Solver, var: Var) -> Outcome {
    let pending = var.0.get(field::PENDING).0;
    var.0.init(field::PENDING, Word::ZERO);
    let mut watch = match pending & event::FIX {
        event::FIX => Watch::Fix,
        event::BOUNDS => Watch::Bounds,
        _ => Watch::Domain,
    };
    if watch == Watch::Fix && var.0.get(field::OWNER) != Word::ZERO {
        s.work.fixed.push(var);
    }
    loop {
        let mut entailed = 0;
        for propagator in var.watchers(watch) {
            if propagator.is_entailed() {
                entailed += 1;
            } else if propagator.address() != pending & !event::FIX {
                propagators::wake(s, propagator, var)?;
            }
        }
        if entailed >= LEAST_DROPPED && 2 * entailed > var.count_watchers(watch) && !var.is_fixed() {
            s.on_heap(|m| var.renew_watchers(m, watch, |live| live))?;
        }
        watch = match watch {
            Watch::Fix => Watch::Bounds,
            Watch::Bounds => Watch::Domain,
            Watch::Domain => return Ok(()),
        };
    }
}

/// The term that a fixed variable stands for.
#[inline(always)]
pub fn value_term(var: Var) -> Word {
    let value = var.0.get(field::MIN);
    if var.is(Sort::Order) { ORDERS[(var.low() + 1) as usize].into() } else { value }
}

/// An owner that a unification has bound already is left to the check that is due for it.
#[inline(always)]
fn bind_owner(s: &mut Solver, var: Var) {
    let owner = var.0.get(field::OWNER).deref();
    if s.m.domain_of(owner) == Some(var.word()) {
        s.m.bind_solved(owner, value_term(var));
    }
}
