//! Random TLLP programs must give the answers of the model, in its order.

use super::{Dice, check_program, for_each_seed, print_answers};
use crate::model::{Answers, End, Interpreter, Term};
use crate::support::Mode;

const QUERIES: usize = 100;
const HELPERS: [&str; 3] = ["p", "q", "u"];
/// The variables that a clause shows to its caller. All others occur in one place, or under one `forall`.
pub const SHARED: [Term; 3] = [Term::Var(0), Term::Var(1), Term::Var(2)];

#[test]
fn answers_agree_with_the_model() {
    for_each_seed(0..8, |seed, dice| {
        let (program, expected) = Generator::new(dice).program();
        check_program(&format!("resources_{seed}.tllp"), &program, &expected, Mode::ALL)
    });
}

#[test]
fn observed_answers_agree_with_the_model() {
    for_each_seed(0..8, |seed, dice| {
        let (program, expected) = Generator::new(dice).program();
        check_program(&format!("observed_{seed}.tllp"), &program, &expected, &[Mode::Observed])
    });
}

/// One rule or open fact sends a predicate down the general path for good, so the compiled probes need programs with none.
#[test]
fn plain_facts_agree_with_the_model() {
    for_each_seed(0..6, |seed, dice| {
        let plain = Some([Plain::Exact, Plain::From, Plain::Always][seed as usize % 3]);
        let (program, expected) = Generator { plain, ..Generator::new(dice) }.program();
        check_program(&format!("plain_{seed}.tllp"), &program, &expected, Mode::ALL)
    });
}

/// The one class of a program whose resources are all ground facts.
#[derive(Clone, Copy, PartialEq)]
enum Plain {
    Exact,
    From,
    Always,
}

pub struct Generator {
    dice: Dice,
    plain: Option<Plain>,
    variables: usize,
}

impl Generator {
    pub fn new(dice: Dice) -> Self {
        Self { dice, plain: None, variables: SHARED.len() }
    }

    /// Those that queries may call.
    pub fn clauses(&mut self) -> Vec<Term> {
        let clause = |head, body| Term::new(":-", [head, body]);
        let [formula, goal, _] = SHARED;
        // Through this clause, formulas and goals reach the run-time system as terms.
        let built = Term::new("-<>", [formula.clone(), Term::new("call", [goal.clone()])]);
        let mut clauses = vec![clause(Term::new("add", [formula, goal]), built)];
        // A predicate with both resources and a clause.
        clauses.push(clause(Term::new("s", [Term::atom("a"), Term::atom("2")]), Term::atom("true")));
        for (level, name) in HELPERS.into_iter().enumerate() {
            for _ in 0..2 {
                clauses.push(clause(Term::new(name, SHARED), self.goal(2, &HELPERS[..level])));
            }
        }
        clauses
    }

    /// The source text and what it prints.
    fn program(&mut self) -> (String, String) {
        let clauses = self.clauses();
        let mut text = String::from(":- resource r/1, s/2, t/0.\n");
        text.extend(clauses.iter().map(|clause| format!("{clause}.\n")));

        let mut expected = String::new();
        for number in 1..=QUERIES {
            let (query, answers) = self.query(&clauses);
            text += &format!("query({number}, {}) :- {query}.\n", Term::new("v", SHARED));
            expected += &format!("{number}:{}\n", show(&answers));
        }
        (text + &print_answers(QUERIES), expected)
    }

    pub fn query(&mut self, clauses: &[Term]) -> (Term, Answers) {
        // Most random goals fail, which shows less than an answer does.
        let may_fail = self.dice.percent(35);
        loop {
            let mut query = self.goal(3, &HELPERS);
            if self.dice.percent(40) {
                query = Term::new(",", [query, Term::atom("erase")]);
            }
            for _ in 0..=self.dice.below(4) {
                query = Term::new("-<>", [self.formula(), query]);
            }
            match Interpreter::answers(clauses, &query) {
                Some(answers) if may_fail || !answers.states.is_empty() => return (query, answers),
                _ => {}
            }
        }
    }

    fn goal(&mut self, depth: usize, helpers: &[&'static str]) -> Term {
        if depth == 0 || self.dice.percent(10) {
            return self.simple_goal(helpers);
        }
        let [a, b, c] = [(); 3].map(|()| self.goal(depth - 1, helpers));
        match self.dice.below(32) {
            0..7 => Term::new(",", [a, b]),
            7..11 => Term::new(";", [a, b]),
            11..15 => Term::new("&", [a, b]),
            15..18 => Term::new("@", [a]),
            18..21 => Term::new("-<>", [self.formula(), a]),
            21 if self.plain.is_none() => Term::new("=>", [self.choice(), a]),
            21 | 22 => Term::new("add", [self.formula(), a]),
            23 => Term::new("!", [a]),
            24 => Term::new("\\+", [a]),
            25 | 26 => Term::new(";", [Term::new(self.dice.pick(&["->", "->", "*->"]), [a, b]), c]),
            27 => Term::new(",", [a, Term::new(",", [Term::atom("!"), b])]),
            28 => Term::new(self.dice.pick(&["call", "once"]), [a]),
            29 => {
                // A shared variable may hold what is no list, for which findall/3 raises an error.
                let list = self.fresh();
                let keep = Term::new("=", [self.dice.pick(&SHARED), list.clone()]);
                Term::new(",", [Term::new("findall", [Term::atom("x"), a, list]), keep])
            }
            _ => {
                let throw = Term::new("throw", [Term::atom("ball")]);
                let attempt = Term::new(self.dice.pick(&[",", ",", ";", "&"]), [a, throw]);
                Term::new("catch", [attempt, Term::atom("ball"), b])
            }
        }
    }

    fn simple_goal(&mut self, helpers: &[&'static str]) -> Term {
        match self.dice.below(100) {
            0..50 => self.atomic(65),
            50..72 => Term::atom("erase"),
            72..77 => Term::new("=", [self.dice.pick(&SHARED), self.argument(30)]),
            77..89 if !helpers.is_empty() => Term::new(self.dice.pick(helpers), SHARED),
            89 => Term::new("throw", [Term::atom("ball")]),
            90 | 91 => Term::atom("!"),
            _ => Term::atom("true"),
        }
    }

    fn formula(&mut self) -> Term {
        let mut formula = match (self.dice.below(20), self.plain) {
            (1 | 2, _) | (3..7, Some(_)) => Term::new(",", [self.formula(), self.formula()]),
            (0, None) | (_, Some(Plain::Always)) => return Term::new("!", [self.choice()]),
            (3..9, None) | (_, Some(Plain::From)) => Term::new("#", [self.choice()]),
            _ => self.choice(),
        };
        while self.dice.percent(25) && !contains_bang(&formula) {
            formula = Term::new("@", [formula]);
        }
        formula
    }

    fn choice(&mut self) -> Term {
        if self.plain.is_some() {
            return std::iter::repeat_with(|| self.atomic(0)).find(|fact| fact.variables().is_empty()).unwrap();
        }
        if self.dice.percent(18) { Term::new("&", [self.rule(), self.choice()]) } else { self.rule() }
    }

    fn rule(&mut self) -> Term {
        let head = self.atomic(15);
        match self.dice.below(24) {
            0 | 1 => Term::new("-<>", [self.goal(1, &[]), head]),
            2 => Term::new(":-", [head, self.simple_goal(&[])]),
            3 => Term::new("=>", [self.simple_goal(&[]), head]),
            4 | 5 => {
                let local = self.fresh();
                let fact = Term::new("s", [local.clone(), local.clone()]);
                let rule = Term::new("-<>", [Term::new("r", [local.clone()]), fact.clone()]);
                Term::new("forall", [Term::new("\\", [local, self.dice.pick(&[fact, rule])])])
            }
            _ => head,
        }
    }

    /// `openness` is the chance, in per cent, that an argument is a variable.
    fn atomic(&mut self, openness: usize) -> Term {
        match self.dice.below(10) {
            0..7 => Term::new("r", [self.argument(openness)]),
            7..9 => Term::new("s", [self.argument(openness), self.argument(openness)]),
            _ => Term::atom("t"),
        }
    }

    fn argument(&mut self, openness: usize) -> Term {
        if self.dice.percent(openness) {
            return if self.dice.percent(70) { self.dice.pick(&SHARED) } else { self.fresh() };
        }
        match self.dice.below(8) {
            0 => Term::new("f", [Term::atom(self.dice.pick(&["1", "2"]))]),
            1 => Term::new("f", [self.fresh()]),
            _ => Term::atom(self.dice.pick(&["1", "1", "1", "2", "a"])),
        }
    }

    fn fresh(&mut self) -> Term {
        self.variables += 1;
        Term::Var(self.variables)
    }
}

/// Whether the formula has an unlimited part, for which a delay means nothing.
fn contains_bang(formula: &Term) -> bool {
    match formula.parts() {
        (",", parts) => parts.iter().any(contains_bang),
        (name, _) => name == "!",
    }
}

fn show(answers: &Answers) -> String {
    let mut line = String::new();
    for state in &answers.states {
        let answer = state.bindings.resolve(&Term::new("v", SHARED));
        let variables = answer.variables();
        let name = |variable| Term::atom(["A", "B", "C"][variables.iter().position(|&v| v == variable).unwrap()]);
        line += &format!(" {}", answer.substitute(&name));
    }
    if answers.end == End::Throw { line + " thrown(ball)" } else { line }
}
