//! The top level and the tools that watch a run.

use std::fs;

use crate::support::{Outcome, Sandbox, TLLP, files_under, project_root};

const COUNTER: &str = "up(N) :- N gets N + 1.\nmain :- skip, N = 1, up(N),\n  fin(N > 5).";

fn answers(args: &[&str], input: &str) -> Outcome {
    Outcome::of(Sandbox::with_file("a.tokio", COUNTER).command(TLLP).arg("repl").args(args).write_stdin(input))
}

#[test]
fn an_answer_has_a_line_for_each_tick() {
    answers(&["a.tokio"], "N = 4, up(N), <> (N > 4, M = N).\n;\nlength(3).\nmain.\n").assert_status(0).assert_stdout(
        "tick 0: N = 4\ntick 1: N = 5, M = 5 ;\ntick 0: N = 4\ntick 1: N = 5, M = 5\ntick 2: N = 6.\n\
         tick 3: true.\nfalse.\n",
    );
    let long = answers(&["--lang", "tokio"], "length(500), N = 0, N gets N + 2.\n");
    assert!(long.stdout.ends_with("tick 19: N = 38\n...\ntick 500: N = 1000.\n"), "{long:#?}");
}

#[test]
fn a_query_keeps_the_database_and_its_errors_point_at_it() {
    let input = "assertz(seen(1)).\nwrite(@X).\nlength(1), X = 1, #(X > 0).\nseen(X), *x := X, Y = *x + 1.\n";
    answers(&["a.tokio"], input)
        .assert_stdout("tick 0: true.\ntick 0: X = 1, Y = 2.\n")
        .assert_complains_of("--> query:1:7")
        .assert_complains_of("X has no value at tick 1");
}

#[test]
fn the_trace_shows_source_goals_with_their_ticks_and_values() {
    let outcome = Sandbox::with_file("a.tokio", COUNTER).tllp(&["run", "--trace", "a.tokio"]);
    let expected = "\
[tick 0] call main
[tick 0]   call skip  % a.tokio:2
[tick 0]   exit skip
[tick 0]   call _=1  % a.tokio:2
[tick 0]   exit 1=1
[tick 0]   call up(1)  % a.tokio:2
[tick 0]   exit up(1)
[tick 0]   call @_=1+1  % a.tokio:1
[tick 0]   exit @2=1+1
[tick 1]   call 2>5  % a.tokio:3
[tick 1]   fail 2>5
[tick 0] fail main
error: goal main failed
";
    assert_eq!(outcome.assert_status(1).stderr, expected);
}

#[test]
fn a_failure_is_explained_with_its_tick() {
    let outcome = Sandbox::with_file("a.tokio", COUNTER).tllp(&["run", "--explain", "a.tokio"]);
    outcome.assert_status(1).assert_complains_of("2>5 failed at tick 1").assert_complains_of("a.tokio:3");
}

#[test]
fn tracing_changes_no_output_and_shows_no_generated_code() {
    let mut sources = files_under(&project_root().join("tests/cases/tokio"));
    sources.retain(|path| path.extension().is_some_and(|end| end == "tokio") && !path.ends_with("many_ticks.tokio"));
    for source in sources {
        let outcome = Sandbox::new().tllp(&["run", "--trace", source.to_str().unwrap()]);
        outcome.assert_status(0).assert_stdout(&fs::read_to_string(source.with_extension("out")).unwrap());
        assert_eq!(outcome.stderr.lines().find(|line| line.contains('$')), None, "in {}", source.display());
    }
}
