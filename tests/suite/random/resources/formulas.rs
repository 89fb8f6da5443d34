//! Resource formulas, and the goals that add them.

use super::generator::{Generator, conjunction};
use super::style::Class;
use crate::model::Term;

/// The goals that go with a formula.
#[derive(Default)]
struct Companions {
    /// They compute its delays.
    before: Vec<Term>,
    /// They bind its keys once it has been added.
    after: Vec<Term>,
}

/// A rule. In a formula that is data, `now(T) -<> r` could also be a goal, and would make `now/1` the program's own.
fn arrow(name: &str, body: Term, head: Term) -> Term {
    let text = body.to_string();
    match name {
        _ if !["now(", "next_delay(", "current_resources("].iter().any(|goal| text.contains(goal)) => {
            Term::new(name, [body, head])
        }
        "=>" => Term::new(":-", [head, Term::new("!", [body])]),
        _ => Term::new(":-", [head, body]),
    }
}

impl Generator {
    /// A goal that adds `count` formulas at once and runs `goal`.
    pub(super) fn assuming(&mut self, count: usize, goal: Term) -> Term {
        let mut companions = Companions::default();
        let is_unlimited = count == 1 && self.dice.pick(&self.habits.classes) == Class::Always && self.dice.percent(50);
        let part = |_| if is_unlimited { self.choice(&mut companions) } else { self.formula(&mut companions) };
        let formula = conjunction((0..count).map(part).collect::<Vec<_>>());
        let parts = [formula, conjunction(companions.after.into_iter().chain([goal]))];
        let addition = match is_unlimited {
            true => Term::new("=>", parts),
            false if self.style.builds && self.dice.percent(15) => self.own("add", parts),
            false => Term::new("-<>", parts),
        };
        conjunction(companions.before.into_iter().chain([addition]))
    }

    fn formula(&mut self, companions: &mut Companions) -> Term {
        let mut formula = match self.dice.pick(&self.habits.classes) {
            _ if self.dice.percent(12) => Term::new(",", [self.formula(companions), self.formula(companions)]),
            Class::Always => return Term::new("!", [self.choice(companions)]),
            Class::From => Term::new("#", [self.choice(companions)]),
            Class::Exact => self.choice(companions),
        };
        while self.style.delays && !self.habits.commits && self.dice.percent(30) {
            formula = self.delayed(formula, &mut companions.before);
        }
        formula
    }

    /// How much rarer anything but a plain fact is.
    fn rarity(&self) -> usize {
        if self.habits.is_crowded && self.counter.is_none() { 3 } else { 1 }
    }

    fn choice(&mut self, companions: &mut Companions) -> Term {
        if self.habits.has_rules && self.dice.percent(18 / self.rarity()) {
            return Term::new("&", [self.rule(companions), self.choice(companions)]);
        }
        self.rule(companions)
    }

    fn rule(&mut self, companions: &mut Companions) -> Term {
        let has_rules = self.habits.has_rules;
        match self.dice.below(16 * self.rarity()) {
            0 | 1 if has_rules => arrow("-<>", self.goal(1, &[]), self.head(companions)),
            2 if has_rules => Term::new(":-", [self.head(companions), self.simple_goal(&[])]),
            3 if has_rules && self.style.restricts => arrow("=>", self.simple_goal(&[]), self.head(companions)),
            4..7 if self.habits.has_forall => self.quantified(),
            _ => self.head(companions),
        }
    }

    fn quantified(&mut self) -> Term {
        let (local, key) = (self.fresh(), self.argument(0));
        let mut resource = match self.dice.below(5) {
            0 => self.own("r", [local.clone()]),
            1 => self.own("r", [Term::new("g", [key, local.clone()])]),
            2 => self.own("s", [key, local.clone()]),
            _ => self.own("s", [local.clone(), local.clone()]),
        };
        if self.habits.has_rules && resource.parts().1.len() == 2 && self.dice.percent(50) {
            resource = Term::new("-<>", [self.own("r", [local.clone()]), resource]);
        }
        Term::new("forall", [Term::new("\\", [local, resource])])
    }

    fn head(&mut self, companions: &mut Companions) -> Term {
        self.atomic(|generator| match generator.habits.has_open_facts {
            true if generator.dice.percent(20) => {
                let late = generator.fresh();
                companions.after.push(Term::new("=", [late.clone(), generator.argument(0)]));
                late
            }
            true => generator.argument(15 / generator.rarity()),
            false => generator.argument(0),
        })
    }
}
