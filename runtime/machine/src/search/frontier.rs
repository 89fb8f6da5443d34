//! The states that wait for a visit, cheapest first.
//!
//! An estimate can be made only in its state. So a state first waits with the bound of the one that it came from, and
//! goes back to wait if its own turns out to be higher.

use super::cost::Cost;
use crate::Result;
use std::cmp::Ordering;
use std::collections::BinaryHeap;

struct Waiting {
    /// No plan through this path costs less.
    bound: Cost,
    cost: Cost,
    arrival: u64,
    state: u32,
}

impl Ord for Waiting {
    /// Of two with the same bound, the one that has come further is nearer to a goal.
    #[inline(always)]
    fn cmp(&self, other: &Waiting) -> Ordering {
        other
            .bound
            .compare(self.bound)
            .then_with(|| self.cost.compare(other.cost))
            .then(other.arrival.cmp(&self.arrival))
    }
}

impl PartialOrd for Waiting {
    #[inline(always)]
    fn partial_cmp(&self, other: &Waiting) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Waiting {
    fn eq(&self, other: &Waiting) -> bool {
        self.arrival == other.arrival
    }
}

impl Eq for Waiting {}

pub struct Frontier {
    waiting: BinaryHeap<Waiting>,
    arrivals: u64,
    /// For each state, the cost of the best path to it, and its estimate.
    best: Vec<(Cost, Option<Cost>)>,
    /// Of the state that is being visited.
    pub bound: Cost,
}

impl Frontier {
    pub fn new() -> Frontier {
        Frontier { waiting: BinaryHeap::new(), arrivals: 0, best: Vec::new(), bound: Cost::ZERO }
    }

    pub fn bytes(&self) -> usize {
        self.waiting.len() * size_of::<Waiting>() + size_of_val(&self.best[..])
    }

    #[inline(always)]
    pub fn cost(&self, state: usize) -> Cost {
        self.best[state].0
    }

    /// False if the path is no better than a known one.
    #[inline(always)]
    pub fn offer(&mut self, state: usize, cost: Cost) -> Result<bool> {
        match self.best.get_mut(state) {
            Some((known, _)) if known.compare(cost).is_le() => return Ok(false),
            Some((known, _)) => *known = cost,
            None => self.best.push((cost, None)),
        }
        self.wait(state, self.bound_of(state)?);
        Ok(true)
    }

    fn bound_of(&self, state: usize) -> Result<Cost> {
        let (cost, rest) = self.best[state];
        Ok(cost.plus(rest.unwrap_or(Cost::ZERO))?.max(self.bound))
    }

    fn wait(&mut self, state: usize, bound: Cost) {
        self.arrivals += 1;
        self.waiting.push(Waiting { bound, cost: self.cost(state), arrival: self.arrivals, state: state as u32 });
    }

    pub fn next(&mut self) -> Option<usize> {
        loop {
            let Waiting { bound, cost, state, .. } = self.waiting.pop()?;
            if cost.compare(self.cost(state as usize)).is_eq() {
                self.bound = bound;
                return Some(state as usize);
            }
        }
    }

    pub fn has_estimate(&self, state: usize) -> bool {
        self.best[state].1.is_some()
    }

    /// False if the state has to wait again.
    pub fn estimate(&mut self, state: usize, rest: Cost) -> Result<bool> {
        self.best[state].1 = Some(rest);
        let bound = self.bound_of(state)?;
        let is_due = bound.compare(self.bound).is_le();
        if !is_due {
            self.wait(state, bound);
        }
        Ok(is_due)
    }
}
