//! What one tick leaves to the next, with all that is known of it written in.

use super::agenda::Entry;
use super::facts::Fact;
use super::run::{Run, Step};
use super::temporal::{SignalId, Temporal};
use crate::tokio::tree::Goal;
use crate::{Atom, Span, Term, Var};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// A value, and its [status](super::facts::Facts::status).
pub type Held = (Term, Fact);

pub enum Part {
    /// With the statuses of its cells from the next tick on.
    Signal(SignalId, Vec<Fact>),
    Constant(Held),
    Structure(Atom, Vec<Part>),
}

pub struct Pending<'a> {
    pub goal: &'a Goal,
    pub span: Span,
    pub frame: Vec<(Var, Part)>,
    pub piece: Option<(Held, Vec<Left<'a>>)>,
}

pub enum Left<'a> {
    Task(Pending<'a>),
    /// The largest case is first. `extent` has the numbers of the occurrences of signals in the cases.
    Choice {
        selector: Term,
        cases: Vec<(i64, Vec<Left<'a>>)>,
        extent: Range<usize>,
    },
}

pub struct Leftovers<'a> {
    /// What the loop itself keeps.
    pub registers: Vec<Held>,
    pub watched: Vec<Part>,
    pub queue: Vec<Left<'a>>,
    /// From each signal's first occurrence to its last.
    pub extents: FxHashMap<SignalId, Range<usize>>,
}

struct Taker<'r, 'a> {
    run: &'r mut Run<'a>,
    extents: FxHashMap<SignalId, Range<usize>>,
    occurrences: usize,
}

fn size(queue: &[Left]) -> usize {
    let own = |left: &Left| match left {
        Left::Task(task) => 1 + task.piece.as_ref().map_or(0, |(_, pending)| size(pending)),
        Left::Choice { cases, .. } => cases.iter().map(|(_, queue)| size(queue)).sum(),
    };
    queue.iter().map(own).sum()
}

impl<'a> Leftovers<'a> {
    pub fn take(run: &mut Run<'a>, registers: &[Term], watched: &[Temporal], queue: &[Entry<'a>]) -> Step<Self> {
        let mut taker = Taker { run, extents: FxHashMap::default(), occurrences: 0 };
        let registers = registers.iter().map(|value| taker.held(value)).collect();
        let watched = watched.iter().map(|temporal| taker.part(temporal)).collect::<Step<_>>()?;
        let queue = taker.queue(queue)?;
        Ok(Leftovers { registers, watched, queue, extents: taker.extents })
    }
}

impl<'a> Taker<'_, 'a> {
    fn held(&self, value: &Term) -> Held {
        (self.run.facts.resolve(value), self.run.facts.status(value))
    }

    fn part(&mut self, temporal: &Temporal) -> Step<Part> {
        self.run.spend(1)?;
        Ok(match self.run.follow(temporal) {
            Temporal::Constant(value) => Part::Constant(self.held(&value)),
            Temporal::Structure(name, parts) => {
                Part::Structure(name, parts.iter().map(|part| self.part(part)).collect::<Step<_>>()?)
            }
            Temporal::Signal(signal) => {
                self.run.expect_whole(signal)?;
                self.extents.entry(signal).or_insert(self.occurrences..0).end = self.occurrences + 1;
                self.occurrences += 1;
                let mut cells: Vec<Term> =
                    self.run.signals[signal].iter().skip(1).map(|cell| Term::Var(*cell)).collect();
                while cells.pop_if(|cell| self.run.facts.is_fresh(cell)).is_some() {}
                Part::Signal(signal, cells.iter().map(|cell| self.run.facts.status(cell)).collect())
            }
        })
    }

    fn queue(&mut self, entries: &[Entry<'a>]) -> Step<Vec<Left<'a>>> {
        entries.iter().map(|entry| self.entry(entry)).collect()
    }

    fn entry(&mut self, entry: &Entry<'a>) -> Step<Left<'a>> {
        self.run.spend(1)?;
        match entry {
            Entry::Task(task) => {
                self.run.setting.span = task.span;
                let frame =
                    task.frame.iter().map(|(var, temporal)| Ok((*var, self.part(temporal)?))).collect::<Step<_>>()?;
                let piece =
                    task.piece.as_ref().map(|(end, pending)| Ok((self.held(end), self.queue(pending)?))).transpose()?;
                Ok(Left::Task(Pending { goal: task.goal, span: task.span, frame, piece }))
            }
            Entry::Choice(selector, cases) => {
                let (first, mut taken) = (self.occurrences, Vec::new());
                for case in cases.iter() {
                    let mark = self.run.facts.mark();
                    self.run.facts.recall(&case.changes);
                    taken.push((case.number, self.queue(&case.entries)?));
                    self.run.facts.undo(mark);
                }
                taken.sort_by_cached_key(|(_, queue)| std::cmp::Reverse(size(queue)));
                Ok(Left::Choice { selector: selector.clone(), cases: taken, extent: first..self.occurrences })
            }
        }
    }
}
