//! The ends of intervals: `support/intervals.pl`, with what is known put in.

use super::agenda::{Entry, Presence, presence};
use super::facts::{Ending, Fact, Key};
use super::run::{Interval, Run, Step, Stop};
use crate::located::Located;
use crate::tokio::clauses::{all, construct, goal, if_then_else, interval, or_else, term};
use crate::{Atom, Span, Term};

/// The condition on which a queue is empty, unless it never is.
pub fn emptiness(queue: &[Entry]) -> Option<Located> {
    match presence(queue, &|_| true) {
        Presence::Never => Some(all(Vec::new())),
        Presence::When(condition) => Some(construct(Atom::NOT, [condition])),
        Presence::Always => None,
    }
}

impl Run<'_> {
    /// An interval that has started at this tick, or else one that has this end.
    pub fn new_interval(&mut self, end: Option<Term>) -> Interval {
        let ending = end.as_ref().map_or(Ending::NEW, |end| Ending::unknown(self.facts.is_bound(end)));
        let interval = Interval { end: end.unwrap_or_else(|| self.fresh()), goes_on: self.fresh_var() };
        self.facts.set(Key::Interval(interval.goes_on), Fact::Ending(ending));
        interval
    }

    fn ending_of(&self, interval: &Interval) -> Ending {
        match self.facts.get(Key::Interval(interval.goes_on)) {
            Some(Fact::Ending(ending)) => ending.clone(),
            _ => Ending::unknown(false),
        }
    }

    fn ending(&self) -> Ending {
        self.ending_of(&self.setting.interval)
    }

    fn set_ending(&mut self, ending: Ending) {
        self.facts.set(Key::Interval(self.setting.interval.goes_on), Fact::Ending(ending));
    }

    fn fields(&self) -> (Term, Term, Term) {
        let Interval { end, goes_on } = &self.setting.interval;
        (self.tick.clone(), end.clone(), Term::Var(*goes_on))
    }

    /// The interval, for general code that may settle its end.
    pub fn expose_interval(&mut self) -> Term {
        if !self.ending().is_settled {
            self.set_ending(Ending::unknown(false));
        }
        let (tick, end, goes_on) = self.fields();
        interval([tick, end, goes_on, self.fresh(), self.fresh()])
    }

    pub fn support(&mut self, name: &str, place: Option<Span>, args: Vec<Term>) -> Step {
        let place = place.map(|span| self.clause().place_term(span));
        match (name, args.first().map(|arg| self.facts.resolve(arg))) {
            ("empty", _) | ("length", Some(Term::Int(0))) => return self.empty(),
            ("not_empty", _) => return self.not_empty(),
            ("skip", _) => return self.end_after(1),
            ("length", Some(Term::Int(length @ 1..))) => return self.end_after(length),
            ("length", _) => {
                let whole = self.expose_interval();
                self.emit(goal(name, [whole].into_iter().chain(place).chain(args)));
                self.settled_by_length();
            }
            _ => {
                // A recording reads the static variables that its signals name.
                let is_star = |part: &Term| matches!(part.callable(), Some((Atom::STAR, [_])));
                if args.iter().any(|arg| arg.subterms().any(is_star)) {
                    self.expose_statics();
                }
                let (tick, end, _) = self.fields();
                let whole = interval([tick, end, self.fresh(), self.probes.clone(), self.fresh()]);
                self.emit(goal(name, [whole].into_iter().chain(place).chain(args)));
            }
        }
        Ok(())
    }

    fn settled_by_length(&mut self) {
        self.set_ending(Ending { is_settled: true, ..self.ending() });
        if let (Term::Var(end), Fact::Unknown) =
            (self.facts.resolve(&self.setting.interval.end), self.facts.status(&self.setting.interval.end))
        {
            // This tells the back end that it is a number.
            let number = self.compute(term("+", [Term::Var(end), Term::Int(0)]), Span::default());
            self.facts.set(Key::Var(end), Fact::Is(number));
        }
    }

    fn empty(&mut self) -> Step {
        let (ending, (tick, end, goes_on)) = (self.ending(), self.fields());
        if ending == Ending::GOES_ON {
            return Err(Stop::Fails);
        }
        if !ending.has_ended {
            if !self.facts.is_fresh(&goes_on) {
                self.emit(goal("var", [goes_on]));
            }
            self.unify(&end, &tick)?;
            self.set_ending(Ending { has_ended: true, ..Ending::unknown(true) });
        }
        Ok(())
    }

    pub fn not_empty(&mut self) -> Step {
        let (ending, (tick, end, goes_on)) = (self.ending(), self.fields());
        let lasts = goal(">", [end.clone(), tick]);
        match ending {
            Ending { has_ended: true, .. } => return Err(Stop::Fails),
            Ending { is_settled: true, if_ended: None, .. } => return Ok(()),
            _ if self.facts.is_fresh(&end) => self.unify(&goes_on, &term("true", []))?,
            _ if self.facts.is_bound(&end) => self.emit(lasts),
            _ => self.emit(if_then_else(goal("var", [end]), goal("=", [goes_on, term("true", [])]), lasts)),
        }
        self.set_ending(Ending::GOES_ON);
        Ok(())
    }

    fn end_after(&mut self, length: i64) -> Step {
        let (tick, end, _) = self.fields();
        let last = self.compute(term("+", [tick, Term::Int(length)]), Span::default());
        self.unify(&end, &last)?;
        self.set_ending(Ending::GOES_ON);
        Ok(())
    }

    /// Step 2 of a tick, for a piece that has started at it.
    pub fn settle_new_piece(&mut self) -> Step {
        let (ending, (_, end, goes_on)) = (self.ending(), self.fields());
        if ending.if_ended.is_none() {
            return self.not_empty();
        }
        if !ending.is_settled {
            self.emit(or_else(goal("nonvar", [end]), goal("=", [goes_on, term("true", [])])));
            self.set_ending(Ending { is_settled: true, ..ending });
        }
        Ok(())
    }

    /// The same for any other interval. If `is_final` holds, it ends without leaving the choice to go on.
    pub fn settle(&mut self, is_final: Option<Located>) -> Step {
        if self.ending().is_settled {
            return Ok(());
        }
        let (tick, end, goes_on) = self.fields();
        let ends = goal("=", [end.clone(), tick]);
        let open = construct(Atom::SEMICOLON, [ends.clone(), goal("=", [goes_on.clone(), term("true", [])])]);
        let open = is_final.into_iter().fold(open, |open, is_final| if_then_else(is_final, ends.clone(), open));
        self.emit(or_else(goal("nonvar", [end]), or_else(goal("nonvar", [goes_on]), open)));
        self.set_ending(Ending::unknown(true));
        Ok(())
    }

    /// Step 3, for an interval that is settled.
    pub fn by_ending(
        &mut self,
        interval: &Interval,
        ends: impl FnOnce(&mut Self) -> Step,
        goes_on: impl FnOnce(&mut Self) -> Step,
    ) -> Step {
        let (ending, key) = (self.ending_of(interval), Key::Interval(interval.goes_on));
        let Some(implied) = ending.if_ended else { return goes_on(self) };
        if ending.has_ended {
            return ends(self);
        }
        let test = if self.facts.is_bound(&interval.end) { "=:=" } else { "==" };
        self.choose_by(
            goal(test, [self.facts.resolve(&interval.end), self.tick.clone()]),
            |run| {
                run.facts.recall(&Vec::from_iter(
                    implied.iter().map(|(var, value)| (Key::Var(*var), Fact::Is(value.clone()))),
                ));
                run.facts.set(key, Fact::Ending(Ending { has_ended: true, ..Ending::unknown(true) }));
                ends(run)
            },
            |run| {
                run.facts.set(key, Fact::Ending(Ending::GOES_ON));
                goes_on(run)
            },
        )
    }
}
