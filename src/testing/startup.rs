//! A program that starts its tests in place of its own job.

use tllp_frontend::core::{Goal, Language, PredKey, Program, SourceClause, Startup, StartupKind};
use tllp_frontend::test_units::{module, runs_tests};
use tllp_frontend::{Atom, Span, Term};

fn body(program: &Program, goal: &Startup) -> Goal {
    let clause = program.get(goal.pred).and_then(|own| own.clauses.first());
    clause.map_or(Goal::TRUE, |clause| program.core_clause(tllp_runtime::library::parsed(), clause).body)
}

/// Whether a start-up goal calls `main/0` or the tests themselves.
fn is_main_job(program: &Program, goal: &Startup) -> bool {
    let is_job =
        |pred: PredKey| (pred.name.name(), pred.arity) == ("main", 0) || runs_tests(pred.name, pred.arity as usize);
    let mut is_found = goal.kind == StartupKind::Main;
    body(program, goal).visit(&mut |goal| is_found |= matches!(goal, Goal::Call { pred, .. } if is_job(*pred)));
    is_found
}

/// Whether it halts on every path that succeeds.
fn must_halt(goal: &Goal) -> bool {
    match goal {
        Goal::Call { pred, .. } => pred.module == Atom::SYSTEM && pred.name.name() == "halt",
        Goal::And(goals) => goals.iter().any(must_halt),
        Goal::Or(goals) => goals.iter().all(must_halt),
        Goal::If(parts) => must_halt(&parts[1]) && must_halt(&parts[2]),
        _ => false,
    }
}

/// The other start-up goals that would keep the tests from running.
pub fn halting(program: &Program) -> impl Iterator<Item = &Startup> {
    program.startup.iter().filter(|goal| !is_main_job(program, goal) && must_halt(&body(program, goal)))
}

/// Defines a start-up goal that calls a predicate of the runner.
fn calling(program: &mut Program, name: &str, args: Vec<Term>, kind: StartupKind) -> Startup {
    let (pred, span) =
        (PredKey { module: Atom::USER, name: Atom::system(&format!("${name}")), arity: 0 }, Span::default());
    let (head, body) = (Term::Atom(pred.name), Term::compound(Atom::new(name), args));
    let clause =
        SourceClause { head, body, var_count: 0, module: module(), language: Language::Prolog, span, body_span: span };
    program.define(pred, span).clauses.push(clause);
    Startup { pred, kind, description: "the tests".into() }
}

pub fn with_main(original: &Program, name: &str, args: Vec<Term>) -> Program {
    let mut program = original.clone();
    program.startup.retain(|goal| !is_main_job(original, goal) && !must_halt(&body(original, goal)));
    let main = calling(&mut program, name, args, StartupKind::Main);
    program.startup.push(main);
    program
}

/// The program with nowhere to write, from before its first directive.
pub fn silenced(mut program: Program) -> Program {
    let first = calling(&mut program, "silence", Vec::new(), StartupKind::Directive);
    program.startup.insert(0, first);
    program
}
