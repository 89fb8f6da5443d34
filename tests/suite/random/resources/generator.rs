//! The generator's state, and the names, keys and delays that goals and formulas are made of.

use super::style::{Habits, Key, Style};
use crate::model::Term;
use crate::random::Dice;

/// The variables that a clause shows to its caller.
pub const SHARED: [Term; 3] = [Term::Var(0), Term::Var(1), Term::Var(2)];
const FAR: i64 = 1_000_000_000_000;

pub struct Generator {
    pub(super) dice: Dice,
    pub(super) style: Style,
    pub(super) habits: Habits,
    /// It ends the names of the group's predicates.
    pub(super) group: usize,
    /// In the step of a loop, a variable whose value is a number for keys.
    pub(super) counter: Option<Term>,
    variables: usize,
}

pub fn conjunction(goals: impl IntoIterator<Item = Term, IntoIter: DoubleEndedIterator>) -> Term {
    goals.into_iter().rev().reduce(|rest, goal| Term::new(",", [goal, rest])).unwrap_or(Term::atom("true"))
}

pub fn clause(head: Term, body: impl IntoIterator<Item = Term, IntoIter: DoubleEndedIterator>) -> Term {
    Term::new(":-", [head, conjunction(body)])
}

pub fn evaluation(result: &Term, operator: &str, left: &Term, right: i64) -> Term {
    Term::new("is", [result.clone(), Term::new(operator, [left.clone(), Term::Int(right)])])
}

impl Generator {
    pub(in crate::random) fn new(dice: Dice, style: Style) -> Self {
        Self { dice, style, habits: Habits::default(), group: 0, counter: None, variables: SHARED.len() }
    }

    /// A call of one of the group's predicates.
    pub(super) fn own(&self, name: &str, args: impl IntoIterator<Item = Term>) -> Term {
        Term::new(&format!("{name}{}", self.group), args)
    }

    pub fn declaration(&self) -> String {
        format!(":- resource r{0}/1, s{0}/2, t{0}/0, w{0}/0.", self.group)
    }

    pub(super) fn fresh(&mut self) -> Term {
        self.variables += 1;
        Term::Var(self.variables)
    }

    /// `argument` makes each of its arguments.
    pub(super) fn atomic(&mut self, mut argument: impl FnMut(&mut Self) -> Term) -> Term {
        let (name, arity) = match (self.dice.below(10), self.style.has_tokens) {
            (0 | 1, _) | (2..7, false) => ("r", 1),
            (6 | 7, true) => ("w", 0),
            (7 | 8, _) => ("s", 2),
            _ => ("t", 0),
        };
        let args: Vec<Term> = (0..arity).map(|_| argument(self)).collect();
        self.own(name, args)
    }

    /// `openness` is the chance, in per cent, that it is a variable.
    pub(super) fn argument(&mut self, openness: usize) -> Term {
        if self.dice.percent(openness) {
            return self.variable();
        }
        let is_partial = self.dice.percent(openness / 4);
        let number = if is_partial { self.variable() } else { self.number() };
        let kind = self.dice.pick(&self.habits.keys);
        match (kind, number) {
            (Key::Sparse, Term::Int(number)) => Term::Int((number - 1) * (number * FAR + 64)),
            (Key::Atom, Term::Int(number)) => Term::atom(&format!("a_{number}")),
            (Key::Small | Key::Sparse | Key::Atom, number) => number,
            (Key::Compound, number) => Term::new("f", [number]),
            (Key::Long, number) => Term::list([vec![Term::atom("a"); 12], vec![number]].concat()),
            (Key::Deep, number) => (0..7).fold(number, |inner, _| Term::new("f", [inner])),
            (Key::Partial, number) => {
                let other = if self.dice.percent(60) { self.fresh() } else { self.number() };
                Term::new("g", if self.dice.percent(70) { [number, other] } else { [other, number] })
            }
        }
    }

    fn variable(&mut self) -> Term {
        if self.dice.percent(70) { self.dice.pick(&SHARED) } else { self.fresh() }
    }

    fn number(&mut self) -> Term {
        match self.counter.clone() {
            Some(counter) if self.dice.percent(85) => counter,
            _ => Term::Int(self.dice.below(self.habits.spread) as i64),
        }
    }

    /// A goal or a formula, some ticks later. `before` gets the goals that compute the delay.
    pub(super) fn delayed(&mut self, term: Term, before: &mut Vec<Term>) -> Term {
        let (variable, literal) = (self.fresh(), Term::Int(self.dice.pick(&[0, 1, 1, 1, 2, 2, 3, FAR])));
        let (computing, delay) = match (self.dice.below(16), self.counter.clone()) {
            (0..5, _) => return Term::new("@", [term]),
            (5..9, Some(counter)) => (None, counter),
            (5..10, _) => (None, literal),
            (10, _) => (None, Term::new("+", [literal, Term::Int(self.dice.below(2) as i64)])),
            (11, _) => (Some(Term::new("=", [variable.clone(), literal])), variable),
            (12, _) => (Some(Term::new("now", [variable.clone()])), variable),
            (13, _) if self.style.lists => (Some(Term::new("next_delay", [variable.clone()])), variable),
            _ => {
                let is_single = self.habits.is_crowded || self.dice.percent(60);
                let row = if is_single { Term::Int(self.dice.below(3) as i64) } else { self.fresh() };
                (Some(self.own("pause", [row, variable.clone()])), variable)
            }
        };
        before.extend(computing);
        Term::new("@+", [term, delay])
    }

    /// The table that computed delays come from.
    pub(super) fn pauses(&self) -> Vec<Term> {
        (0..).zip([1, 0, 2]).map(|(row, ticks)| clause(self.own("pause", [row, ticks].map(Term::Int)), [])).collect()
    }
}
