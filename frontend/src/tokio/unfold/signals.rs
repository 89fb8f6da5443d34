//! Unifying and reading temporal terms: `support/variables.pl`, at compile time.

use super::facts::{Fact, Key};
use super::run::{Run, Step, Stop};
use super::temporal::{Frame, SignalId, Temporal};
use crate::tokio::clauses::{constant, term};
use crate::{Atom, Term};

const LOST: &str = "a head, `<--` or a table binds a signal for good, in a way that only the run will show";

impl Run<'_> {
    pub fn new_signal(&mut self) -> Temporal {
        self.signals.push(Vec::new());
        Temporal::Signal(self.signals.len() - 1)
    }

    pub fn cell(&mut self, signal: SignalId, ahead: usize) -> Step<Term> {
        if matches!(self.facts.get(Key::Signal(signal)), Some(Fact::Lost(cells)) if ahead >= *cells) {
            return self.give_up(LOST);
        }
        Ok(self.raw_cell(signal, ahead))
    }

    /// For a signal that is known not to be lost on the path that the cell is for.
    pub fn raw_cell(&mut self, signal: SignalId, ahead: usize) -> Term {
        while self.signals[signal].len() <= ahead {
            let cell = self.fresh_var();
            self.signals[signal].push(cell);
        }
        Term::Var(self.signals[signal][ahead])
    }

    /// What a signal has been linked to.
    pub fn follow(&self, temporal: &Temporal) -> Temporal {
        let Temporal::Signal(signal) = temporal else { return temporal.clone() };
        match self.facts.get(Key::Signal(*signal)) {
            Some(Fact::Linked(_, target)) => self.follow(target),
            _ => temporal.clone(),
        }
    }

    /// The same at every depth, with what is known of the constants.
    pub fn followed(&self, temporal: &Temporal) -> Temporal {
        match self.follow(temporal) {
            Temporal::Constant(value) => Temporal::Constant(self.facts.resolve(&value)),
            Temporal::Structure(name, parts) => {
                Temporal::Structure(name, parts.iter().map(|part| self.followed(part)).collect())
            }
            signal => signal,
        }
    }

    /// For a signal that is needed at all later ticks.
    pub fn expect_whole(&self, signal: SignalId) -> Step {
        if let Some(Fact::Lost(_)) = self.facts.get(Key::Signal(signal)) { self.give_up(LOST) } else { Ok(()) }
    }

    /// The value some ticks from now, in which functions are terms.
    pub fn term_at(&mut self, temporal: &Temporal, ahead: usize) -> Step<Term> {
        let temporal = self.follow(temporal);
        match &temporal {
            _ if let Some(written) = temporal.written() => self.term_at(written, ahead),
            Temporal::Signal(signal) => self.cell(*signal, ahead),
            Temporal::Constant(value) => Ok(value.clone()),
            Temporal::Structure(name, parts) => {
                self.spend(1)?;
                Ok(Term::compound(*name, parts.iter().map(|part| self.term_at(part, ahead)).collect::<Step<_>>()?))
            }
        }
    }

    fn link(&mut self, signal: SignalId, target: Temporal) -> Step {
        self.expect_whole(signal)?;
        if self.followed(&target).has(&|part| *part == Temporal::Signal(signal) || part.is_function()) {
            return self.give_up("a head unifies a signal with a function, or with a term that holds the signal");
        }
        let cells = self.signals[signal].len();
        for ahead in 0..cells {
            let (cell, value) = (self.cell(signal, ahead)?, self.term_at(&target, ahead)?);
            self.unify(&cell, &value)?;
        }
        self.facts.set(Key::Signal(signal), Fact::Linked(cells, target));
        Ok(())
    }

    /// The arguments of a value that must have this functor.
    fn arguments(&mut self, value: &Term, name: Atom, arity: usize) -> Step<Vec<Term>> {
        match self.facts.resolve(value) {
            Term::Compound(own) if own.name == name && own.args.len() == arity => Ok(own.args.clone()),
            unknown @ Term::Var(_) => {
                let args: Vec<Term> = (0..arity).map(|_| self.fresh()).collect();
                self.unify(&unknown, &Term::compound(name, args.clone())).map(|()| args)
            }
            _ => Err(Stop::Fails),
        }
    }

    pub fn hold(&mut self, temporal: &Temporal, value: &Term) -> Step {
        let temporal = self.follow(temporal);
        match &temporal {
            _ if let Some(written) = temporal.written() => self.hold(written, value),
            Temporal::Signal(signal) => {
                let value = self.named(value.clone())?;
                self.link(*signal, Temporal::Constant(value))
            }
            Temporal::Constant(held) => self.unify(held, value),
            Temporal::Structure(name, parts) => {
                let args = self.arguments(value, *name, parts.len())?;
                parts.iter().zip(&args).try_for_each(|(part, arg)| self.hold(part, arg))
            }
        }
    }

    fn unify_always(&mut self, left: &Temporal, right: &Temporal) -> Step {
        use Temporal::{Constant, Signal, Structure};
        let (left, right) = (self.follow(left), self.follow(right));
        match (&left, &right) {
            _ if left == right => Ok(()),
            // The older one is more likely to be needed after the branch.
            (Signal(one), Signal(other)) => self.link(*one.max(other), Signal(*one.min(other))),
            (Constant(value), other) | (other, Constant(value)) => self.hold(other, value),
            (Signal(signal), other) | (other, Signal(signal)) => self.link(*signal, other.clone()),
            _ if let Some(written) = left.written() => self.unify_always(written, &right),
            _ if let Some(written) = right.written() => self.unify_always(&left, written),
            (Structure(name, parts), Structure(other_name, others))
                if name == other_name && parts.len() == others.len() =>
            {
                parts.iter().zip(others.iter()).try_for_each(|(part, other)| self.unify_always(part, other))
            }
            _ => Err(Stop::Fails),
        }
    }

    /// Head unification.
    pub fn match_pattern(&mut self, temporal: &Temporal, pattern: &Term, frame: &mut Frame) -> Step {
        let pattern = match pattern {
            Term::Var(var) => match frame.insert(*var, temporal.clone()) {
                Some(earlier) => {
                    frame.insert(*var, earlier.clone());
                    return self.unify_always(temporal, &earlier);
                }
                None => return Ok(()),
            },
            Term::Compound(compound) if !pattern.is_ground() => compound,
            _ => return self.hold(temporal, pattern),
        };
        let (mut temporal, name, arity) = (self.follow(temporal), pattern.name, pattern.args.len());
        while let Some(written) = temporal.written() {
            temporal = self.follow(written);
        }
        let parts = match temporal {
            Temporal::Structure(own, parts) if own == name && parts.len() == arity => parts,
            Temporal::Structure(..) => return Err(Stop::Fails),
            Temporal::Constant(value) => {
                self.arguments(&value, name, arity)?.into_iter().map(Temporal::Constant).collect()
            }
            Temporal::Signal(signal) => {
                let parts: std::rc::Rc<[Temporal]> = (0..arity).map(|_| self.new_signal()).collect();
                self.link(signal, Temporal::Structure(name, parts.clone())).map(|()| parts)?
            }
        };
        parts.iter().zip(&pattern.args).try_for_each(|(part, pattern)| self.match_pattern(part, pattern, frame))
    }

    /// The term as general code has it, for a predicate that looks so many ticks ahead or else at all of them.
    pub fn chain(
        &mut self,
        temporal: &Temporal,
        reach: Option<usize>,
        chains: &mut Vec<(SignalId, Term)>,
    ) -> Step<Term> {
        match self.follow(temporal) {
            Temporal::Constant(value) => Ok(constant(self.facts.resolve(&value))),
            Temporal::Structure(name, parts) => {
                Ok(Term::compound(name, parts.iter().map(|part| self.chain(part, reach, chains)).collect::<Step<_>>()?))
            }
            Temporal::Signal(signal) => {
                let known = chains.iter().find(|(own, _)| *own == signal).map(|(_, tail)| tail.clone());
                let tail = known.unwrap_or_else(|| self.fresh());
                chains.push((signal, tail.clone()));
                self.cell(signal, reach.unwrap_or(0))?;
                if reach.is_none() {
                    self.expect_whole(signal)?;
                }
                let cells = self.signals[signal].iter();
                Ok(cells.rfold(tail, |rest, cell| term("$t", [Term::Var(*cell), rest])))
            }
        }
    }
}
