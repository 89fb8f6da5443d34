//! A program that starts its tests in place of its own job.

use tllp_frontend::core::{Goal, Language, PredKey, Program, SourceClause, Startup, StartupKind};
use tllp_frontend::test_units::{module, runs_tests};
use tllp_frontend::{Atom, Span, Term};

/// Whether a start-up goal calls `main/0`, `halt` or the tests themselves.
fn is_main_job(program: &Program, goal: &Startup) -> bool {
    let is_job =
        |name: Atom, arity| matches!((name.name(), arity), ("main", 0) | ("halt", 0 | 1)) || runs_tests(name, arity);
    let mut is_found = goal.kind == StartupKind::Main;
    for clause in program.get(goal.pred).into_iter().flat_map(|own| &own.clauses) {
        program.core_clause(tllp_runtime::library::parsed(), clause).body.visit(&mut |goal| {
            is_found |= matches!(goal, Goal::Call { pred, .. } if is_job(pred.name, pred.arity as usize));
        });
    }
    is_found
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
    program.startup.retain(|goal| !is_main_job(original, goal));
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
