//! A goal or formula means the same written out, built at run time and asserted, and is ill formed in all or in none.

use std::collections::BTreeSet;

use super::{Dice, check_program, for_each_seed};
use crate::support::seeds::{is_light, portion};
use crate::support::{Mode, Sandbox};
use serde_json::Value;

const GOALS: usize = 300;

/// It prints each goal whose three forms do not agree. A goal that the compiler has refused must raise an error.
const COMPARISON: &str = "
:- resource a/0, b/0, p/1, r/0, s/1, m:c/0.
:- dynamic stored/1, is_refused/1.
cut(!).
outcome(Goal, Text-Ending) :-
    with_output_to(atom(Text), catch(forall(limit(9, Goal), write(;)), error(Formal, _), true)),
    ( var(Formal) -> Ending = none ; functor(Formal, Ending, _) ).
store(N, Goal) :- assertz((stored(N) :- Goal)), stored(N).
agrees(N, Goal) :-
    outcome(Goal, Built), outcome(store(N, Goal), Stored),
    (   is_refused(N) -> Built \\= _-none, Stored \\= _-none
    ;   outcome(written(N), Written), Built == Written, Stored == Written
    ).
main :- forall(( built(N, Goal), \\+ agrees(N, Goal) ), ( print(N:Goal), nl )).
";

#[test]
fn goals_and_formulas_agree_written_out_and_built() {
    for_each_seed(0..4, |seed, dice| {
        let mut writer = Writer { dice, variables: 0 };
        let goals: Vec<String> = (0..portion(GOALS)).map(|_| writer.query()).collect();
        let clauses = |text: &dyn Fn(usize, &str) -> Option<String>| -> String {
            goals.iter().zip(1..).filter_map(|(goal, number)| text(number, goal)).collect()
        };
        let refused = refused_lines(&clauses(&|number, goal| Some(format!("written({number}) :- {goal}.\n"))));
        assert!(
            is_light() || (GOALS / 20..GOALS / 2).contains(&refused.len()),
            "{} goals are ill formed",
            refused.len()
        );
        let program = [
            clauses(&|number, goal| (!refused.contains(&number)).then(|| format!("written({number}) :- {goal}.\n"))),
            clauses(&|number, _| refused.contains(&number).then(|| format!("is_refused({number}).\n"))),
            clauses(&|number, goal| Some(format!("built({number}, {goal}).\n"))),
            COMPARISON.to_owned(),
        ];
        let modes = &[Mode::Native, Mode::Emulated, Mode::Observed];
        check_program(&format!("written_and_built_{seed}.tllp"), &program.concat(), "", modes)
    });
}

fn refused_lines(program: &str) -> BTreeSet<usize> {
    let outcome = Sandbox::with_file("p.tllp", program).tllp(&["check", "p.tllp", "--message-format", "json"]);
    let messages = outcome.stdout.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    messages
        .filter(|found| found["severity"] == "error")
        .map(|found| found["line"].as_u64().unwrap() as usize)
        .collect()
}

struct Writer {
    dice: Dice,
    variables: usize,
}

/// Where a goal or formula stands.
#[derive(Clone, Copy)]
struct Place {
    depth: usize,
    /// Only a fault that is sure to be reached can be compared.
    may_be_faulty: bool,
    /// A rule's body calls no rule, so that every goal ends.
    is_in_rule: bool,
}

impl Place {
    fn inside(self) -> Place {
        Place { depth: self.depth.saturating_sub(1), ..self }
    }

    fn sound(self) -> Place {
        Place { may_be_faulty: false, ..self }
    }
}

impl Writer {
    fn query(&mut self) -> String {
        let place = Place { depth: 3, may_be_faulty: self.dice.percent(30), is_in_rule: false };
        let (arrow, ending) = (self.dice.pick(&["-<>", "-<>", "=>"]), self.dice.pick(&["erase", "true"]));
        format!("{arrow}({}, ({}, {ending}))", self.formula(place, arrow == "=>"), self.goal(place))
    }

    fn variable(&mut self) -> String {
        self.variables += 1;
        format!("_{}", self.variables)
    }

    fn goal(&mut self, place: Place) -> String {
        if place.depth == 0 || self.dice.percent(15) {
            return self.simple_goal(place);
        }
        let shapes = [
            "(A, B)",
            "(A, B)",
            "(A ; B)",
            "'|'(A, B)",
            "(A -> B)",
            "(A *-> B)",
            "((A -> B) ; C)",
            "'|'((A -> B), C)",
            "((A *-> B) ; C)",
            "&(A, B)",
            "@(A)",
            "@(A, B)",
            "@+(A, N)",
            "@+(A, N)",
            "call(@+, A, N)",
            "!(A)",
            "!(A, B)",
            "user:(A, B)",
            "\\+(A)",
            "call(A)",
            "call(;, A, B)",
            "call(@, A)",
            "once(A)",
            "-<>(F, A)",
            "=>(F, A)",
        ];
        let shape = self.dice.pick(&shapes);
        // The goal of a call is not looked at before it runs.
        let inner = if shape.starts_with(['\\', 'c', 'o']) { place.inside().sound() } else { place.inside() };
        self.fill(shape, inner, |writer| writer.formula(inner.sound(), shape.starts_with("=>")))
    }

    fn simple_goal(&mut self, place: Place) -> String {
        match self.dice.below(20) {
            0 if place.may_be_faulty => "1".into(),
            // A rule's second use would find the variable bound.
            1 | 2 if !place.is_in_rule => {
                let (cut, module) = (self.variable(), self.dice.pick(&["", "user:"]));
                format!("(cut({cut}), {module}{cut})")
            }
            3..7 if !place.is_in_rule => self.dice.pick(&["r", "s(1)", "s(2)"]).into(),
            11 | 12 => {
                let (looks, seen) = (self.dice.pick(&["now", "now", "next_delay"]), self.variable());
                format!("\\+ \\+ ({looks}({seen}), write({seen}))")
            }
            7..11 => format!("(write({}) ; write(or))", self.dice.below(100)),
            _ => self.dice.pick(&["a", "a", "b", "p(1)", "m:c", "!", "true", "false", "erase", "top"]).into(),
        }
    }

    /// One that is an error is so only when it is reached.
    fn delay(&mut self) -> String {
        let delays: &[&str] =
            if self.dice.percent(6) { &["-1", "0.5", "_", "soon"] } else { &["0", "1", "1", "2", "3 - 2", "1 << 40"] };
        self.dice.pick(delays).into()
    }

    /// The level that says when resources are usable. A `+` among the prefixes stands for `@+`.
    fn formula(&mut self, place: Place, is_unlimited: bool) -> String {
        let prefixes: &[&str] = match place.may_be_faulty {
            true => &["", "", "", "@", "#", "!", "@#", "#@", "!@", "!#", "##", "+", "+#", "#+", "!+"],
            false if is_unlimited => &["", "!"],
            false => &["", "", "", "@", "#", "!", "@#", "@@", "#!", "@!", "!!", "+", "+#", "@+", "++", "+!"],
        };
        let (prefix, mut formula) = (self.dice.pick(prefixes), self.resource(place, false));
        while self.dice.percent(30) {
            formula = format!("{formula}, {}", self.resource(place, false));
        }
        // Several operands mean their conjunction.
        if prefix.is_empty() || self.dice.percent(50) {
            formula = format!("({formula})");
        }
        formula = prefix.chars().rfold(formula, |inner, name| match name {
            '+' => format!("@+(({inner}), {})", self.delay()),
            _ => format!("{name}({inner})"),
        });
        match self.dice.below(6) {
            0 if place.depth > 0 => format!("({formula}, {})", self.formula(place.inside(), is_unlimited)),
            1 => format!("user:({formula})"),
            _ => formula,
        }
    }

    fn resource(&mut self, place: Place, has_body: bool) -> String {
        if place.may_be_faulty && self.dice.percent(8) {
            let faults = [
                "1",
                "_",
                "true",
                "(a ; b)",
                "'|'(a, b)",
                "!",
                "erase",
                "write(_)",
                "\\+(a)",
                "1:a",
                "_:a",
                "forall(a)",
                "forall(_)",
                "\\(_, a)",
                "(a, b)",
                "!(a)",
                "@(a)",
                "#(a)",
                "@+(a, 1)",
            ];
            return self.dice.pick(&faults).into();
        }
        let inner = place.inside();
        match self.dice.below(12) {
            0 | 1 if place.depth > 0 => {
                format!("&({}, {})", self.resource(inner, has_body), self.resource(inner, has_body))
            }
            2..5 if place.depth > 0 => {
                let shape = self.dice.pick(&["-<>(A, F)", "=>(A, F)", ":-(F, A)"]);
                self.fill(shape, Place { is_in_rule: true, ..inner }, |writer| writer.resource(inner, true))
            }
            5 if place.depth > 0 => format!("user:({})", self.resource(inner, has_body)),
            6 => format!("forall(\\({0}, s({0})))", self.variable()),
            _ if has_body => self.dice.pick(&["r", "s(1)"]).into(),
            _ => self.dice.pick(&["a", "a", "b", "p(1)", "m:c"]).into(),
        }
    }

    /// Puts a formula for `F` in the shape, a delay for `N`, and a goal for every other capital.
    fn fill(&mut self, shape: &str, place: Place, formula: impl Fn(&mut Writer) -> String) -> String {
        let part = |c: char| match c {
            'F' => formula(self),
            'N' => self.delay(),
            'A'..='C' => self.goal(place),
            _ => c.to_string(),
        };
        shape.chars().map(part).collect()
    }
}
