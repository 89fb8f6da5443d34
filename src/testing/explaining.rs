//! Running the tests that had no answer again, under the observer.

use super::journal::Record;
use super::startup;
use crate::{Failure, observe};
use tllp_frontend::Term;
use tllp_frontend::core::Program;

/// How long a test may take.
const MOST_SECONDS: i64 = 20;
/// The starts of the names by which one test can leave something for the next.
const LASTING: &[&str] = &["assert", "retract", "abolish", "record", "erase", "nb_", "g_", "flag", "set_prolog_flag"];

fn has_state(program: &Program) -> bool {
    let clauses = program.predicates.iter().flat_map(|own| &own.clauses).filter(|written| written.span.file != 0);
    let mut goals = clauses.flat_map(|clause| clause.body.subterms()).filter_map(Term::callable);
    goals.any(|(name, args)| !args.is_empty() && LASTING.iter().any(|start| name.name().starts_with(start)))
}

/// Adds what the observer says to their problems. `first` is the test before which none has run.
pub fn explain(program: &Program, failed: &mut [Record], first: Option<usize>, argv: &[String]) -> Result<(), Failure> {
    let wanted = Vec::from_iter(failed.iter_mut().filter(|record| record.can_be_explained()));
    let (mut left, mut explanations) = (&wanted[..], Vec::new());
    while !left.is_empty() {
        let tests = Term::list(left.iter().map(|record| Term::Int(record.test as i64)), Term::NIL);
        let rerun = startup::silenced(startup::with_main(program, "rerun", vec![tests, Term::Int(MOST_SECONDS)]));
        let mut watched = observe::explain_tests(rerun, argv.to_vec())?;
        explanations.append(&mut watched.explanations);
        // One may have halted.
        left =
            &left[left.iter().position(|record| Some(record.test) == watched.latest).map_or(left.len(), |at| at + 1)..];
    }
    let has_state = has_state(program);
    for Record { test, problems, .. } in wanted {
        let mut own = explanations.iter().filter(|(explained, _)| explained == test).map(|(_, text)| text);
        let caveat = if has_state && first != Some(*test) {
            "That run lacked what the tests that passed have left behind."
        } else {
            ""
        };
        for problem in problems.iter_mut().filter(|problem| problem.can_be_explained) {
            let otherwise = format!("It did not fail again when it was watched, for up to {MOST_SECONDS} seconds.");
            let lines = own.next().unwrap_or(&otherwise).lines().chain(caveat.lines());
            problem.text.extend(lines.map(|line| format!("  {line}\n")));
        }
    }
    Ok(())
}
