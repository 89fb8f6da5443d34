//! The space that changes of state take, and the representations that the compiler chooses for resources.

use crate::support::{Outcome, Sandbox, project_root};

/// The loops here would pass it if they kept two words for each step.
const MEMORY_LIMIT: &str = "8M";
const STEPS: u32 = 600_000;

#[track_caller]
fn assert_prints_within_limit(sandbox: &Sandbox, source: &[&str], printed: &str) {
    for mut command in sandbox.both_engines(source) {
        Outcome::of(command.env("TLLP_MEMORY_LIMIT", MEMORY_LIMIT)).assert_status(0).assert_stdout(printed);
    }
}

/// `step` adds `state(Y)` and goes on with `run(M)`.
#[track_caller]
fn assert_loops_in_constant_space(step: &str) {
    let program = format!(
        "run(0) :- !, state(X), writeln(X).
         run(N) :- state(X), !, Y is X + 1, M is N - 1, {step}.
         continue(Goal) :- call(Goal).
         main :- state(0) -<> run({STEPS}).\n"
    );
    assert_prints_within_limit(&Sandbox::with_file("loop.tllp", program), &["loop.tllp"], &format!("{STEPS}\n"));
}

#[test]
fn a_loop_that_is_written_out_takes_constant_space() {
    assert_loops_in_constant_space("state(Y) -<> run(M)");
    assert_loops_in_constant_space("#state(Y) @+ N -<> run(M) @+ N");
}

#[test]
fn a_loop_through_call_takes_constant_space() {
    assert_loops_in_constant_space("@state(Y) -<> @continue(run(M))");
}

#[test]
fn a_loop_that_adds_built_formulas_takes_constant_space() {
    assert_loops_in_constant_space("Formula =.. [state, Y], Formula -<> run(M)");
}

#[test]
fn a_loop_of_built_goals_takes_constant_space() {
    assert_loops_in_constant_space("Goal =.. [-<>, @state(Y), @run(M)], continue(Goal)");
}

#[test]
fn a_simulation_takes_space_only_for_its_pending_events() {
    let (sandbox, goal) = (Sandbox::new(), format!("simulate({STEPS})"));
    let [source, twin] =
        ["tllp", "pl"].map(|extension| project_root().join("benches/scaling/events").with_extension(extension));
    let expected = sandbox.tllp(&["run", "-g", &goal, twin.to_str().unwrap()]);
    assert_prints_within_limit(&sandbox, &["-g", &goal, source.to_str().unwrap()], &expected.assert_status(0).stdout);
}

/// Trying every choice of six tokens would take years. `read/1` makes the program large, and its budgets small.
#[test]
fn a_row_of_calls_fails_without_trying_each_copy() {
    for last_resort in ["fail", "read(Goal), call(Goal)"] {
        let program = format!(
            "many(0, Goal) :- !, call(Goal).
             many(N, Goal) :- M is N - 1, (#p, #tok(a)) -<> many(M, Goal).
             enabled(first) :- p, p, p, p, p, p, q, erase.
             enabled(second) :- tok(a), tok(a), tok(a), p, p, p, tok(b), !.
             enabled(none) :- erase.
             main :- many(500, enabled(X)), writeln(X).
             main :- (q, tok(b)) -<> erase, {last_resort}.\n"
        );
        assert_prints_within_limit(&Sandbox::with_file("net.tllp", program), &["net.tllp"], "none\n");
    }
}

#[track_caller]
fn assert_reports(program: &[u8], representations: &[&str]) {
    let outcome = Sandbox::with_file("a.tllp", program).tllp(&["build", "--verbose", "a.tllp"]);
    let lines = outcome.assert_status(0).stderr.lines();
    assert_eq!(Vec::from_iter(lines.filter_map(|line| line.strip_suffix(" (resources)"))), representations);
}

#[test]
fn verbose_names_each_representation() {
    let bodies = [
        ("r(a) -<> (r(X), write(X))", "r/1: stack"),
        ("(r(1), r(2)) -<> (r(1), r(2))", "r/1: dense array on (1)"),
        ("(r, r) -<> (r, r, write(both))", "r/0: stack"),
        ("(r, r) -<> (r, r -> write(both) ; erase)", "r/0: counter"),
        ("r(id(a, 1)) -<> (r(id(a, X)), write(X))", "r/1: hash index on (1.1)"),
        ("between(1, 2, X), r(X-2) -<> r(1-X)", "r/1: dense array on (1.1, 1.2)"),
        ("(r(x, a), r(y, b)) -<> (r(_, a), r(_, b))", "r/2: hash index on (2)"),
        ("read(N), r(a) @+ N -<> (r(X), write(X)) @+ N", "r/1: stack for each tick"),
        ("read(N), (r(a), r(b)) @+ N -<> (r(a), r(b)) @+ N", "r/1: hash index on (1) and the tick"),
        ("read(N), #r(a) @+ N -<> (r(X), write(X)) @+ N", "r/1: stack, a tree for many that are not yet due"),
    ];
    for (body, representation) in bodies {
        assert_reports(format!("main :- {body}.\n").as_bytes(), &[representation]);
    }
}

/// It would pass as well with stacks, and test nothing.
#[test]
fn the_case_for_counters_has_counters() {
    assert_reports(include_bytes!("../cases/resources/counters.tllp"), &["coin/0: counter", "key/0: counter"]);
}

/// It would pass as well with hash indexes, and test nothing.
#[test]
fn the_case_for_the_edges_of_arrays_has_arrays() {
    assert_reports(
        include_bytes!("../cases/resources/dense_edges.tllp"),
        &["point/1: dense array on (1)", "point/2: dense array on (1, 2)", "point/3: dense array on (1, 2, 3)"],
    );
}
