//! Queries that the model can answer, and what they must print.

use super::generator::{Generator, SHARED, clause, conjunction, evaluation};
use super::goals::HELPERS;
use crate::model::{Answers, End, Interpreter, Term};

const MOST_ANSWERS: usize = 150;
/// After this many queries without an answer, one is taken as it is.
const MOST_ATTEMPTS: usize = 40;

pub struct Query {
    /// One line, with the clause of `query/2` and those that only it calls.
    pub text: String,
    pub output: String,
}

impl Generator {
    pub fn query(&mut self, number: usize, group: &[Term]) -> Query {
        // Most random goals fail, which shows less than an answer does.
        let mut attempts = if self.dice.percent(25) { 0 } else { MOST_ATTEMPTS };
        loop {
            let mut own = Vec::new();
            let goal = self.attempt(number, &mut own);
            let steps = if self.habits.is_crowded { 5000 } else { 1500 };
            let answers = Interpreter::answers(&[group, &own].concat(), &goal, steps);
            let Some(answers) = answers.filter(|answers| answers.states.len() <= MOST_ANSWERS) else { continue };
            if attempts == 0 || !answers.states.is_empty() {
                let own: String = own.iter().map(|clause| format!(" {clause}.")).collect();
                let text = format!("query({number}, {}) :- {goal}.{own}", Term::new("v", SHARED));
                return Query { text, output: show(&answers) };
            }
            attempts -= 1;
        }
    }

    /// `clauses` gets those of the loops that it calls.
    fn attempt(&mut self, number: usize, clauses: &mut Vec<Term>) -> Term {
        let is_crowded = self.habits.is_crowded;
        let depth = if is_crowded { 2 + self.dice.below(2) } else { 3 };
        let mut goal = self.goal(depth, &HELPERS);
        if self.dice.percent(if self.style.erases { 25 } else { 60 }) {
            goal = conjunction([goal, self.draining()]);
        }
        if self.dice.percent(if is_crowded { 85 } else { 45 }) {
            goal = self.erasing(goal);
        }
        let layers = 1 + self.dice.below(if is_crowded { 2 } else { 4 });
        let crowded_layer = self.dice.below(layers);
        for layer in 0..layers {
            let is_crowd = is_crowded && layer == crowded_layer;
            let count = if is_crowd { 20 + self.dice.below(41) } else { 1 + self.dice.below(4) };
            goal = match self.dice.percent(if is_crowd { 75 } else { 20 }) {
                true => self.repeating(&format!("loop{number}_{layer}"), count, goal, clauses),
                false => self.assuming(if is_crowd { count } else { 1 }, goal),
            };
            if self.style.restricts && is_crowd && self.dice.percent(20) {
                let other = self.goal(1, &HELPERS);
                goal = Term::new("&", [goal, self.erasing(other)]);
            }
        }
        goal
    }

    /// The call of a new predicate that makes an addition around its last call `count` times, and then runs `goal`.
    fn repeating(&mut self, name: &str, count: usize, goal: Term, clauses: &mut Vec<Term>) -> Term {
        let call = |left: Term| Term::new(name, [left].into_iter().chain(SHARED));
        let [left, fewer, counter] = [(); 3].map(|()| self.fresh());
        let mut step = vec![
            Term::new(">", [left.clone(), Term::Int(0)]),
            evaluation(&fewer, "-", &left, 1),
            evaluation(&counter, "mod", &left, self.habits.spread as i64),
        ];
        self.counter = Some(counter);
        // A loop that also consumes changes a state, and what it has consumed should leave nothing behind.
        if self.dice.percent(45) {
            let any = self.fresh();
            let taken = if self.dice.percent(50) { self.own("r", [any]) } else { self.use_of_resource() };
            step.push(Term::new(";", [taken, Term::atom("true")]));
        }
        if self.habits.is_crowded || self.dice.percent(70) {
            step.push(Term::atom("!"));
        }
        let mut again = call(fewer);
        if self.style.delays && self.dice.percent(30) {
            again = self.later(again);
        }
        again = self.assuming(1, again);
        if self.style.delays && self.dice.percent(10) {
            again = self.later(again);
        }
        step.push(again);
        self.counter = None;
        clauses.extend([clause(call(left), step), clause(call(Term::Int(0)), [goal])]);
        call(Term::Int(count as i64))
    }
}

fn show(answers: &Answers) -> String {
    let mut line = String::new();
    for state in &answers.states {
        let answer = state.bindings.resolve(&Term::new("v", SHARED));
        let variables = answer.variables();
        let name = |variable| {
            let number = variables.iter().position(|&known| known == variable).unwrap();
            let letter = char::from(b'A' + (number % 26) as u8);
            Term::atom(&if number < 26 { letter.to_string() } else { format!("{letter}{}", number / 26) })
        };
        line += &format!(" {:#}", answer.substitute(&name));
    }
    if answers.end == End::Throw { line + " thrown(ball)" } else { line }
}
