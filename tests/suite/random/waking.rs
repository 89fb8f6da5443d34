//! Random programs with `freeze/2`, `dif/2`, quantifiers and resources must give the answers of the plain interpreter.

use super::{Dice, Program, check_program, for_each_seed};
use crate::model::{End, Interpreter, Term};
use crate::support::Mode;
use crate::support::seeds::portion;

const QUERIES: usize = 60;
const PREDICATES: usize = 8;
const VARIABLES: usize = 4;
const MOST_STEPS: usize = 2000;

#[test]
fn woken_goals_give_the_answers_of_the_model() {
    for_each_seed(0..3, |seed, dice| check(&format!("woken_{seed}"), Generator { dice, freezes: true, callable: 0 }));
}

/// These compile to checks that need no call.
#[test]
fn differences_and_quantifiers_give_the_answers_of_the_model() {
    for_each_seed(0..3, |seed, dice| {
        check(&format!("checked_{seed}"), Generator { dice, freezes: false, callable: 0 })
    });
}

fn check(name: &str, mut generator: Generator) -> Result<(), String> {
    let clauses = generator.clauses();
    let predicates = (0..PREDICATES).map(|index| format!("p{index}/2")).collect();
    let mut program = Program { predicates, clauses: vec![":- resource r/1".into()], ..Program::default() };
    program.clauses.extend(clauses.iter().map(Term::to_string));
    let (shown, mut expected) = (Term::new("v", (0..VARIABLES).map(Term::Var)), String::new());
    while program.queries.len() < portion(QUERIES) {
        let query = Term::new(",", [generator.suspension(2), Term::new(",", [generator.goal(2), generator.goal(3)])]);
        let Some(answers) = Interpreter::answers(&clauses, &query, MOST_STEPS) else { continue };
        if answers.states.is_empty() && answers.end == End::Failure && generator.dice.percent(75) {
            continue;
        }
        program.queries.push(format!("{query}, copy_term_nat({shown}, Answer)"));
        let lines = answers.states.iter().map(|state| format!(" {:#}", lettered(&state.bindings.resolve(&shown))));
        expected += &format!("{}:{}\n", program.queries.len(), String::from_iter(lines));
    }
    check_program(&format!("{name}.tllp"), &program.text(), &expected, Mode::ALL)?;
    check_program(
        &format!("{name}_stored.tllp"),
        &program.dynamic_text(),
        &expected,
        &[Mode::Native, Mode::EmulatedGcStress],
    )
}

/// As `numbervars/3` names them.
fn lettered(term: &Term) -> Term {
    let variables = term.variables();
    term.substitute(&|own| {
        let number = variables.iter().position(|variable| *variable == own).unwrap();
        Term::atom(&char::from(b'A' + number as u8).to_string())
    })
}

struct Generator {
    dice: Dice,
    freezes: bool,
    /// How many predicates a goal may call. Each calls only earlier ones.
    callable: usize,
}

impl Generator {
    fn clauses(&mut self) -> Vec<Term> {
        let mut clauses = Vec::new();
        for index in 0..PREDICATES {
            for _ in 0..2 + self.dice.below(3) {
                let head = Term::new(&format!("p{index}"), [self.term(1), self.term(1)]);
                let body = match self.dice.below(5) {
                    0 => Term::atom("true"),
                    1 => Term::atom("!"),
                    2 => Term::new(",", [self.goal(0), Term::atom("!")]),
                    _ => self.goal(2),
                };
                clauses.push(Term::new(":-", [head, body]));
            }
            self.callable += 1;
        }
        clauses
    }

    fn variable(&mut self) -> Term {
        Term::Var(self.dice.below(VARIABLES))
    }

    fn term(&mut self, depth: usize) -> Term {
        match self.dice.below(10) {
            0..5 => self.variable(),
            5 if depth > 0 => Term::new("f", [self.term(depth - 1)]),
            6 if depth > 0 => Term::new("g", [self.term(depth - 1), self.term(depth - 1)]),
            _ => Term::Int(self.dice.below(3) as i64),
        }
    }

    fn suspension(&mut self, depth: usize) -> Term {
        if self.freezes && self.dice.percent(65) {
            Term::new("freeze", [self.variable(), self.goal(depth.min(1))])
        } else {
            Term::new("dif", [self.term(1), self.term(1)])
        }
    }

    fn goal(&mut self, depth: usize) -> Term {
        if depth == 0 || self.dice.percent(15) {
            return self.simple_goal();
        }
        let [a, b, c] = [(); 3].map(|()| self.goal(depth - 1));
        let resource = Term::new("r", [self.term(1)]);
        match self.dice.below(20) {
            0..5 => Term::new(",", [a, b]),
            5..7 => Term::new(";", [Term::new(",", [Term::atom("true"), a]), b]),
            7..9 => Term::new(";", [Term::new(self.dice.pick(&["->", "->", "*->"]), [a, b]), c]),
            9 => Term::new(self.dice.pick(&["\\+", "once", "call"]), [a]),
            10..12 => Term::new(",", [self.suspension(depth - 1), a]),
            12..16 => {
                let scope = Term::new("\\", [self.variable(), Term::new(",", [a, b])]);
                Term::new(self.dice.pick(&["forall", "forall", "exists"]), [scope])
            }
            16 => Term::new("=>", [Term::new(",", [resource, Term::new("r", [self.term(0)])]), a]),
            17 => Term::new("-<>", [resource, Term::new(",", [a, Term::new("r", [self.term(1)])])]),
            18 => Term::new("=>", [Term::new("forall", [Term::new("\\", [self.variable(), resource])]), a]),
            _ => Term::new("@", [a]),
        }
    }

    fn simple_goal(&mut self) -> Term {
        match self.dice.below(20) {
            0..6 => Term::new("=", [self.variable(), self.term(2)]),
            6..12 if self.callable > 0 => {
                Term::new(&format!("p{}", self.dice.below(self.callable)), [self.term(1), self.variable()])
            }
            12 => Term::new("r", [self.term(1)]),
            13 => Term::new(self.dice.pick(&["var", "nonvar"]), [self.variable()]),
            14 => Term::new(self.dice.pick(&["==", "\\==", "\\="]), [self.variable(), self.term(1)]),
            15 => Term::new("now", [self.variable()]),
            16 => Term::new("dif", [self.variable(), self.term(1)]),
            17 => Term::atom("!"),
            _ => {
                let variable = self.variable();
                Term::new(";", [0, 1].map(|value| Term::new("=", [variable.clone(), Term::Int(value)])))
            }
        }
    }
}
