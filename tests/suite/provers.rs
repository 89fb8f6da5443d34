//! The two provers of `examples`, on random problems that a naive method decides too.

use std::fmt::{self, Display};

use fastrand::Rng;

use crate::support::seeds::seeds;
use crate::support::{Outcome, Sandbox, project_root};

const PROBLEMS: u64 = 400;

/// Asks `goal` about each seed's problem `P`, native and emulated, and compares the verdicts.
fn check(example: &str, goal: &str, problem: impl Fn(Rng) -> (String, bool)) {
    let problems: Vec<_> = seeds(0..PROBLEMS).map(Rng::with_seed).map(problem).collect();
    let provable = problems.iter().filter(|(_, verdict)| *verdict).count();
    assert!(
        provable.min(problems.len() - provable) >= problems.len() / 20,
        "{provable} are provable, which tests little"
    );
    let facts: String = problems.iter().map(|(text, _)| format!("random_problem({text}).\n")).collect();
    let sandbox = Sandbox::with_file("problems.tllp", facts);
    let example = project_root().join("examples").join(example);
    let goal = format!("forall(random_problem(P), ({goal} -> writeln(true) ; writeln(false)))");
    for mut command in sandbox.both_engines(&[example.to_str().unwrap(), "problems.tllp", "-g", &goal]) {
        let outcome = Outcome::of(&mut command);
        assert_eq!(outcome.assert_status(0).stdout.lines().count(), problems.len());
        for ((problem, verdict), line) in problems.iter().zip(outcome.stdout.lines()) {
            assert_eq!(line, verdict.to_string(), "{problem}");
        }
    }
}

/// A sign, one of two predicates, and an argument: two constants, or the clause's variable.
type Literal = (bool, usize, usize);

/// Without function symbols, a model gives a truth value to each of four ground atoms.
fn is_satisfiable(clauses: &[Vec<Literal>]) -> bool {
    let holds =
        |model: usize, x: usize, &(sign, name, arg): &Literal| (model >> (2 * name + [0, 1, x][arg]) & 1 == 1) == sign;
    (0..16)
        .any(|model| clauses.iter().all(|clause| (0..2).all(|x| clause.iter().any(|literal| holds(model, x, literal)))))
}

#[test]
fn the_connection_prover_agrees_with_truth_tables() {
    let literal = |rng: &mut Rng| (rng.bool(), rng.usize(..2), rng.usize(..3));
    let set = |rng: &mut Rng| {
        (0..rng.usize(3..7)).map(|_| (0..rng.usize(1..3)).map(|_| literal(rng)).collect()).collect::<Vec<Vec<_>>>()
    };
    let clause_text = |(number, clause): (usize, &Vec<Literal>)| {
        let literals = clause.iter().map(|&(sign, name, arg)| {
            format!("{}{}({})", if sign { "" } else { "-" }, ["p", "q"][name], ["a", "b", &format!("_X{number}")][arg])
        });
        format!("[{}]", literals.collect::<Vec<_>>().join(", "))
    };
    let problem = |mut rng: Rng| {
        // The search starts from the first clause, the negated conjecture, so the axioms must be consistent.
        let clauses = std::iter::repeat_with(|| set(&mut rng)).find(|clauses| is_satisfiable(&clauses[1..])).unwrap();
        let text = clauses.iter().enumerate().map(clause_text).collect::<Vec<_>>().join(", ");
        (format!("[{text}]"), !is_satisfiable(&clauses))
    };
    check("connection_prover.tllp", "refute(P, _)", problem);
}

#[derive(PartialEq)]
enum Formula {
    Leaf(&'static str),
    Binary(Box<Formula>, &'static str, Box<Formula>),
}

use Formula::{Binary, Leaf};

impl Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Leaf(name) => write!(f, "{name}"),
            Binary(left, connective, right) => write!(f, "({left} {connective} {right})"),
        }
    }
}

fn formula(rng: &mut Rng, leaves: usize) -> Formula {
    if leaves == 1 {
        return Leaf(rng.choice(["a", "a", "a", "b", "b", "b", "one", "top", "zero"]).unwrap());
    }
    let (left, connective) = (rng.usize(1..leaves), rng.choice(["*", "&", "+", "-<>"]).unwrap());
    Binary(formula(rng, left).into(), connective, formula(rng, leaves - left).into())
}

fn any_split<'a>(all: &[&'a Formula], works: impl Fn(&[&'a Formula], &[&'a Formula]) -> bool) -> bool {
    let part =
        |mask: usize| (0..all.len()).filter(|index| mask >> index & 1 == 1).map(|index| all[index]).collect::<Vec<_>>();
    (0..1 << all.len()).any(|mask| works(&part(mask), &part(!mask)))
}

/// The sequent calculus as it is written, with every rule and every split tried.
fn follows(context: &[&Formula], goal: &Formula) -> bool {
    let with = |context: &[&Formula], more: &[&Formula], goal| follows(&[context, more].concat(), goal);
    let by_right_rule = match goal {
        Leaf("top") => true,
        Leaf("one") => context.is_empty(),
        Leaf(_) => context == [goal],
        Binary(a, "*", b) => any_split(context, |left, right| follows(left, a) && follows(right, b)),
        Binary(a, "&", b) => follows(context, a) && follows(context, b),
        Binary(a, "+", b) => follows(context, a) || follows(context, b),
        Binary(a, _, b) => with(context, &[a], b),
    };
    let by_left_rule = |index: usize| {
        let rest = &[&context[..index], &context[index + 1..]].concat();
        match context[index] {
            Leaf("zero") => true,
            Leaf("one") => follows(rest, goal),
            Leaf(_) => false,
            Binary(a, "*", b) => with(rest, &[a, b], goal),
            Binary(a, "&", b) => with(rest, &[a], goal) || with(rest, &[b], goal),
            Binary(a, "+", b) => with(rest, &[a], goal) && with(rest, &[b], goal),
            Binary(a, _, b) => any_split(rest, |left, right| follows(left, a) && with(right, &[b], goal)),
        }
    };
    by_right_rule || (0..context.len()).any(by_left_rule)
}

#[test]
fn the_linear_prover_agrees_with_the_sequent_calculus() {
    let problem = |mut rng: Rng| {
        let sizes = [rng.usize(1..6), rng.usize(1..5)];
        let [premise, goal] = sizes.map(|leaves| formula(&mut rng, leaves));
        (format!("({premise} -<> {goal})"), follows(&[&premise], &goal))
    };
    check("linear_prover.tllp", "provable(P)", problem);
}
