//! Random programs that print one line for each query, compared with an independent source of answers.
//!
//! A program that fails its test stays under Cargo's `target/tmp`, with its expected output beside it.

mod analysis;
mod constraints;
mod control;
mod datalog;
mod deep_recursion;
mod designs;
mod determinate;
mod intervals;
mod llp;
mod mutation;
mod nets;
mod properties;
mod resources;
mod round_trip;
mod volatile;
mod waking;
mod written_and_built;

use std::fs;
use std::ops::Range;
use std::path::Path;

use fastrand::Rng;

use crate::support::{Case, Mode, Sandbox, seeds};

fn for_each_seed(default: Range<u64>, check: impl Fn(u64, Dice) -> Result<(), String> + Sync) {
    seeds::for_each_seed(default, |seed| check(seed, Dice(Rng::with_seed(seed))));
}

struct Dice(Rng);

impl Dice {
    fn below(&mut self, limit: usize) -> usize {
        self.0.u32(0..limit as u32) as usize
    }

    fn percent(&mut self, chance: usize) -> bool {
        self.below(100) < chance
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }
}

/// Checks that `program` prints `expected`. Line N of the output must belong to the clause `query(N, ...)`.
fn check_program(name: &str, program: &str, expected: &str, modes: &'static [Mode]) -> Result<(), String> {
    let source = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    fs::create_dir_all(source.parent().unwrap()).unwrap();
    fs::write(&source, program).unwrap();
    let Err(fault) = (Case { modes: seeds::modes_for(program, modes), ..Case::new(&source, expected.into()) }).check()
    else {
        fs::remove_file(source).unwrap();
        return Ok(());
    };
    fs::write(source.with_extension("out"), expected).unwrap();
    let number = fault.lines().find_map(|line| line.trim().strip_prefix("line ")).unwrap_or_default();
    let query = program.lines().find(|clause| clause.contains(&format!("query({number},"))).unwrap_or_default();
    Err(format!("{fault}\n  {query}"))
}

/// A `main/0` that prints the answers of `query(N, Answer)` for N from 1 to `count`, and the exception that ends them.
fn print_answers(count: usize) -> String {
    format!(
        "main :- between(1, {count}, N), write(N), write(:), catch(answers(N), Ball, thrown(Ball)), nl, fail.
main.
answers(N) :- query(N, Answer), show(Answer), fail.
answers(_).
thrown(Ball) :- ( Ball = error(Formal, _) -> show(error(Formal)) ; show(thrown(Ball)) ).
show(Term) :- write(' '), ( acyclic_term(Term) -> numbervars(Term, 0, _), writeq(Term) ; write(cyclic) ).
"
    )
}

/// Checks that compiled clauses give the same answers as they do when they are dynamic, and hence interpreted.
fn check_against_interpreter(name: &str, program: &Program, modes: &'static [Mode]) -> Result<(), String> {
    check_program(name, &program.text(), &program.interpreted_output(name)?, modes)
}

/// A Prolog program: clauses, and queries that bind the variable `Answer`.
#[derive(Default)]
struct Program {
    /// Each as `name/arity`.
    predicates: Vec<String>,
    clauses: Vec<String>,
    queries: Vec<String>,
}

impl Program {
    fn all_clauses(&self) -> impl Iterator<Item = String> {
        let queries = self.queries.iter().zip(1..).map(|(body, number)| format!("query({number}, Answer) :- {body}"));
        self.clauses.iter().cloned().chain(queries)
    }

    fn text(&self) -> String {
        self.all_clauses().map(|clause| clause + ".\n").collect::<String>() + &print_answers(self.queries.len())
    }

    fn dynamic_text(&self) -> String {
        format!(":- dynamic(({}, query/2)).\n{}", self.predicates.join(", "), self.text())
    }

    fn interpreted_output(&self, name: &str) -> Result<String, String> {
        let text = self.dynamic_text();
        let outcome = Sandbox::with_file(name, &text).tllp(&["run", name]);
        if outcome.status == Some(0) && outcome.stdout.lines().count() == self.queries.len() {
            return Ok(outcome.stdout);
        }
        let kept = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("dynamic_{name}"));
        fs::write(&kept, text).unwrap();
        let (reached, complaint) = (outcome.stdout.lines().count(), outcome.stderr.lines().last().unwrap_or_default());
        Err(format!("{} ended with {:?} at query {reached}: {complaint}", kept.display(), outcome.status))
    }
}
