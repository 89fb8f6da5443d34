//! One loader serves the compiler and `consult/1`, so a file does the same whichever of them loads it.

use std::path::Path;

use tllp_frontend::core::Language;

use crate::file_cases::{all_cases, opening_comments};
use crate::source_text::{PRINTED, variants};
use crate::support::{Case, Mode, Outcome, Sandbox, TLLP, check_all};

/// It has no predicates, so the consulted file may define any.
const CONSULTER: &str = ":- getenv('FILE', File), consult(File), getenv('GOAL', Goal), call(Goal).\n";

/// A running program cannot change its dialect, so a case with this line needs a consulter that has it too.
const IN_SWI: &str = ":- expects_dialect(swi).";

/// The program that consults files of each language.
struct Consulters {
    sandbox: Sandbox,
    is_native: bool,
}

impl Consulters {
    fn new(is_native: bool) -> Consulters {
        let sandbox = Sandbox::new();
        for (source, opening) in [("consult.pl", ""), ("consult.tllp", ""), ("swi.pl", IN_SWI), ("swi.tllp", IN_SWI)] {
            sandbox.write(source, format!("{opening}\n{CONSULTER}"));
            if is_native {
                sandbox.tllp(&["build", source, "-o", &format!("{source}.exe")]).assert_status(0);
            }
        }
        Consulters { sandbox, is_native }
    }

    /// Consults the case, runs what a compiled program would run, and judges it as that is judged.
    fn check(&self, case: &Case, stresses_collector: bool) -> Result<(), String> {
        let text = String::from_utf8_lossy(&std::fs::read(&case.source).unwrap()).into_owned();
        let stem = if text.contains(IN_SWI) { "swi" } else { "consult" };
        let name = &format!("{stem}.{}", if language(&case.source) == Some(Language::Tllp) { "tllp" } else { "pl" });
        let folder = Sandbox::new();
        let mut command =
            folder.command(if self.is_native { self.sandbox.path(&format!("{name}.exe")) } else { TLLP.into() });
        if !self.is_native {
            command.arg("run").arg(self.sandbox.path(name));
        }
        let starts_itself = text.lines().any(|line| line.starts_with(":- initialization"));
        command.env("FILE", &case.source).env("GOAL", if starts_itself { "true" } else { "main" });
        command.envs(stresses_collector.then_some(("TLLP_GC_STRESS", "1"))).envs(case.env.clone());
        let outcome = Outcome::of(command.write_stdin(case.stdin.clone()));
        case.judge(&outcome).map_err(|fault| format!("{}, consulted\n{fault}", case.source.display()))
    }
}

fn language(source: &Path) -> Option<Language> {
    Language::from_extension(source.extension()?.to_str()?)
}

/// `file_cases` holds the compiled programs to the same output and status.
fn consult_the_file_cases(is_native: bool) {
    let mut cases = all_cases();
    cases.retain(|case| matches!(language(&case.source), Some(Language::Prolog | Language::Tllp)));
    cases.retain(|case| !opening_comments(&case.source).iter().any(|line| line.starts_with("compiled-only")));
    if cases.is_empty() {
        // `CASE` has chosen none of them.
        return;
    }
    let consulters = Consulters::new(is_native);
    check_all(&cases, |case| {
        let is_about_loading = case.source.parent().is_some_and(|folder| folder.ends_with("loading"));
        consulters
            .check(case, false)
            .and_then(|()| if is_about_loading { consulters.check(case, true) } else { Ok(()) })
    });
}

#[test]
fn the_emulator_consults_the_file_cases_to_the_same_effect() {
    consult_the_file_cases(false);
}

#[test]
fn an_executable_consults_the_file_cases_to_the_same_effect() {
    consult_the_file_cases(true);
}

#[test]
fn every_way_of_saving_a_file_can_be_consulted() {
    let consulters = Consulters::new(false);
    check_all(&variants(), |(name, bytes)| {
        let sandbox = Sandbox::with_file(name, bytes);
        consulters.check(&Case { modes: &[Mode::Emulated], ..Case::new(&sandbox.path(name), PRINTED.into()) }, false)
    });
}

fn consult(sandbox: &Sandbox, memory_limit: &str) -> Outcome {
    sandbox.write("consult.pl", CONSULTER);
    let settings = [("FILE", "a.pl"), ("GOAL", "main"), ("TLLP_MEMORY_LIMIT", memory_limit)];
    Outcome::of(sandbox.command(TLLP).args(["run", "consult.pl"]).envs(settings))
}

#[test]
fn both_name_a_fault_in_the_same_words() {
    let faults = [
        (":- table p(least).", "this is not a mode of a table"),
        (":- table p/1. :- dynamic p/1.", "incremental tabling is not supported"),
        (":- expects_dialect(1).", "expected the name of a dialect"),
        (":- use_foreign_library(p).", "SWI-Prolog's foreign code is not supported"),
        (":- use_module(b, [hidden/0]).", "`b:hidden/0` is not exported"),
        (":- use_module(b, [shown]).", "expected a predicate indicator"),
        (":- include(absent).", "cannot find the file `absent`"),
        (":- include(a).", "would include itself"),
        (":- ensure_loaded(f(x)).", "expected a file name"),
        (":- module(system, []).", "the module `system` is the library's"),
        (":- dynamic p.", "expected a predicate indicator"),
        (":- meta_predicate p(goal).", "malformed meta_predicate declaration"),
        (":- initialization(true, soon).", "unknown time for an initialization goal"),
        (":- encoding(ebcdic).", "this encoding is not supported"),
        (":- endif.", "`:- endif` without `:- if`"),
        (":- if(true).", "this `:- if` is never closed"),
        (":- if(true). :- else. :- else. :- endif.", "`:- else` after `:- else`"),
        ("1.", "the head of a clause cannot be a number"),
        ("p --> 1.", "a number is not a non-terminal"),
        ("goal_expansion(p(X), p(s(X))). q :- p(0).", "the expansion of this goal does not end"),
    ];
    check_all(&faults, |(text, message)| {
        let sandbox =
            Sandbox::with_file("a.pl", format!("% The fault is on line 2.\n{text}\nmain :- write(went_on).\n"));
        sandbox.write("b.pl", ":- module(b, [shown/0]).\nshown.\nhidden.\n");
        sandbox.tllp(&["check", "a.pl"]).assert_status(1).assert_complains_of(message).assert_complains_of("a.pl:2");
        consult(&sandbox, "1G").assert_stdout("went_on").assert_complains_of(message).assert_complains_of("a.pl:2");
        Ok(())
    });
}

#[test]
fn a_long_file_and_a_long_directive_need_little_memory() {
    let directives = ":- length(_, 100).\n".repeat(30_000);
    let loops = "churn(N) :- N > 0 -> length(_, 100), M is N - 1, churn(M) ; true.\n:- churn(30000), write(ran).\n";
    let sandbox = Sandbox::with_file("a.pl", format!("{directives}{loops}main.\n"));
    assert_eq!(consult(&sandbox, "8M").assert_stdout("ran").stderr, "");
}

#[test]
fn running_out_of_memory_ends_the_loading_with_one_error() {
    let facts: String = (0..100_000).map(|number| format!("fact({number}, \"some text\").\n")).collect();
    let outcome = consult(&Sandbox::with_file("a.pl", facts), "8M");
    assert_eq!(outcome.assert_status(2).stderr.matches("out of memory").count(), 1);
}

#[test]
fn a_consulted_term_may_be_deeper_than_a_compiled_one() {
    let [goals, negations] = ["true, ", "\\+ \\+ "].map(|level| level.repeat(210_000));
    let text = format!(
        "goal_expansion(old(X), write(X)).\n:- if(({goals}true)).\nrule --> {{ {goals}old(a) }}.\n:- endif.\n\
         :- {negations}old(b).\nmain :- rule(_, _).\n"
    );
    assert_eq!(consult(&Sandbox::with_file("a.pl", text), "1G").assert_stdout("ba").stderr, "");
}

#[test]
fn a_pipe_and_standard_input_are_consulted_as_they_come() {
    let sandbox =
        Sandbox::with_file("a.pl", "main :- [user], read(Name), consult(Name), forall(call(p, X), write(X)).");
    let input = ":- multifile p/1.\np(1).\n:- read(X), assertz(q(X)).\n2.\np(X) :- q(X).\nend_of_file.\nb.\n";
    sandbox.write("b.pl", "p(3).");
    Outcome::of(sandbox.command(TLLP).args(["run", "a.pl"]).write_stdin(input)).assert_stdout("123");
    let piped = ["run", "a.pl", "-g", "consult('/dev/stdin')"];
    Outcome::of(sandbox.command(TLLP).args(piped).write_stdin(":- write(piped).")).assert_stdout("piped");
}

#[test]
fn what_a_directive_throws_as_it_is_cut_is_reported_and_loading_goes_on() {
    let text = ":- setup_call_cleanup(true, member(_, [1, 2]), throw(late)).\nmain :- write(loaded).\n";
    let outcome = consult(&Sandbox::with_file("a.pl", text), "64M");
    assert!(outcome.assert_stdout("loaded").stderr.contains("late"), "{}", outcome.stderr);
}
