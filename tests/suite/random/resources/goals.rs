//! Goals, and the clauses that a group's goals call.

use super::generator::{Generator, SHARED, clause, conjunction, evaluation};
use super::style::Habits;
use crate::model::Term;

/// Each may call those before it.
pub const HELPERS: [&str; 3] = ["p", "q", "u"];

impl Generator {
    /// Turns to new predicates with habits of their own, and gives the clauses that queries may call.
    pub fn begin_group(&mut self) -> Vec<Term> {
        self.group += 1;
        self.habits = Habits::new(&mut self.dice, self.style);
        let mut clauses = [self.pauses(), self.drain()].concat();
        if self.style.builds {
            // Through this clause, formulas and goals reach the run-time system as terms.
            let [formula, goal, _] = SHARED;
            let built = Term::new("-<>", [formula.clone(), Term::new("call", [goal.clone()])]);
            clauses.push(clause(self.own("add", [formula, goal]), [built]));
        }
        if self.dice.percent(60) {
            // A predicate with both resources and a clause.
            clauses.push(clause(self.own("s", [Term::atom("a"), Term::Int(1)]), []));
        }
        for (level, name) in HELPERS.into_iter().enumerate() {
            for _ in 0..2 {
                clauses.push(clause(self.own(name, SHARED), [self.goal(2, &HELPERS[..level])]));
            }
        }
        clauses
    }

    /// `drain(Most, Keys)` consumes what it can of `r/1`, and lists the keys and the delays between them.
    fn drain(&self) -> Vec<Term> {
        let [most, fewer, item, rest] = [0, 1, 2, 3].map(Term::Var);
        let head = self.own("drain", [most.clone(), Term::new(".", [item.clone(), rest.clone()])]);
        let (goes_on, cut) = (Term::new(">", [most.clone(), Term::Int(0)]), Term::atom("!"));
        let (count, again) = (evaluation(&fewer, "-", &most, 1), self.own("drain", [fewer, rest]));
        let take = [goes_on.clone(), self.own("r", [item.clone()]), cut.clone(), count.clone(), again.clone()];
        let wait = [goes_on, Term::new("next_delay", [item.clone()]), cut, count, Term::new("@+", [again, item])];
        let mut clauses = vec![clause(head.clone(), take)];
        clauses.extend((self.style.lists && self.style.delays).then(|| clause(head, wait)));
        clauses.push(clause(self.own("drain", [most, Term::atom("[]")]), []));
        clauses
    }

    /// A goal with an answer, which one of the shared variables then takes.
    fn showing(&mut self, goal: impl FnOnce(&Self, Term) -> Term) -> Term {
        // A shared variable may hold what is no list, for which a built-in may raise an error.
        let answer = self.fresh();
        conjunction([goal(self, answer.clone()), Term::new("=", [self.dice.pick(&SHARED), answer])])
    }

    pub(super) fn draining(&mut self) -> Term {
        let most = Term::Int(if self.habits.is_crowded { self.dice.pick(&[5, 25, 90]) } else { 8 });
        self.showing(|generator, keys| generator.own("drain", [most, keys]))
    }

    pub(super) fn goal(&mut self, depth: usize, helpers: &[&str]) -> Term {
        if depth == 0 || self.dice.percent(10) {
            return self.simple_goal(helpers);
        }
        let [a, b] = [(); 2].map(|()| self.goal(depth - 1, helpers));
        let restricts = self.style.restricts;
        match self.dice.below(36) {
            0..3 => Term::new(";", [a, b]),
            3..7 if restricts => Term::new("&", [a, b]),
            7 if restricts => Term::new("&", [self.erasing(a), self.erasing(b)]),
            8 | 9 if restricts => Term::new(",", [Term::new("!", [a]), b]),
            10 if restricts => Term::new("!", [self.assuming(1, a)]),
            11..16 if self.style.delays => self.later(a),
            16..21 => self.assuming(1, a),
            21 => Term::new("\\+", [a]),
            22 | 23 => {
                let guarded = Term::new(self.dice.pick(&["->", "->", "*->"]), [a, b]);
                Term::new(";", [guarded, self.goal(depth - 1, helpers)])
            }
            24 => conjunction([a, Term::atom("!"), b]),
            25 | 26 => Term::new(self.dice.pick(&["call", "once"]), [a]),
            27 => self.showing(|_, list| Term::new("findall", [Term::atom("x"), a, list])),
            28 | 29 => {
                let throw = Term::new("throw", [Term::atom("ball")]);
                let attempt =
                    Term::new(self.dice.pick(&[",", ",", ";", if restricts { "&" } else { "," }]), [a, throw]);
                Term::new("catch", [attempt, Term::atom("ball"), b])
            }
            _ => Term::new(",", [a, b]),
        }
    }

    pub(super) fn later(&mut self, goal: Term) -> Term {
        let mut goals = Vec::new();
        let delayed = self.delayed(goal, &mut goals);
        conjunction(goals.into_iter().chain([delayed]))
    }

    /// The goal, and an `erase` at the same tick or a later one.
    pub(super) fn erasing(&mut self, goal: Term) -> Term {
        let erase = Term::atom("erase");
        match self.dice.below(6) {
            _ if !self.style.erases => goal,
            0 if self.style.delays => conjunction([goal, self.later(erase)]),
            1 => conjunction([erase, goal]),
            _ => conjunction([goal, erase]),
        }
    }

    pub(super) fn simple_goal(&mut self, helpers: &[&str]) -> Term {
        match self.dice.below(100) {
            0..18 if self.style.erases => Term::atom("erase"),
            18..23 => Term::new("=", [self.dice.pick(&SHARED), self.argument(30)]),
            23..33 if !helpers.is_empty() => {
                let helper = self.dice.pick(helpers);
                self.own(helper, SHARED)
            }
            33..37 if !helpers.is_empty() => self.draining(),
            37 => Term::new("throw", [Term::atom("ball")]),
            38 | 39 => Term::atom("!"),
            40..43 => Term::new("now", [self.dice.pick(&SHARED)]),
            43..46 if self.style.lists => Term::new("next_delay", [self.dice.pick(&SHARED)]),
            46..50 if self.style.lists => self.listing(),
            23..56 => Term::atom("true"),
            _ => self.use_of_resource(),
        }
    }

    pub(super) fn use_of_resource(&mut self) -> Term {
        let openness = if self.habits.is_crowded { 30 } else { 60 };
        if !self.style.has_tokens {
            return self.atomic(|generator| generator.argument(openness));
        }
        let length = 1 + self.dice.below(3);
        let row = conjunction(Vec::from_iter((0..length).map(|_| self.atomic(|own| own.argument(openness / 4)))));
        if self.habits.commits { Term::new("once", [row]) } else { row }
    }

    fn listing(&mut self) -> Term {
        let formal = Term::new("domain_error", [Term::atom("resource_fact"), self.fresh()]);
        let error = Term::new("error", [formal, self.fresh()]);
        // In a rule that is used twice, the second error must not meet the bindings of the first.
        let is_error = Term::new(
            "catch",
            [
                conjunction([Term::new("current_resources", [self.fresh()]), Term::atom("fail")]),
                error,
                Term::atom("true"),
            ],
        );
        self.showing(|_, list| {
            let refused = Term::new("=", [list.clone(), Term::atom("rules")]);
            let test = Term::new("\\+", [is_error]);
            Term::new(";", [Term::new("->", [test, Term::new("current_resources", [list])]), refused])
        })
    }
}
