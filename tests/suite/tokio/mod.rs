//! Tokio with the other languages and with the tools. Its goals are tested by the file cases and the random tests.

mod loops;
mod tools;
mod waveforms;

use crate::support::{Outcome, Sandbox};

fn assert_prints(sandbox: &Sandbox, source: &[&str], expected: &str) {
    for mut command in sandbox.both_engines(source) {
        Outcome::of(&mut command).assert_status(0).assert_stdout(expected);
    }
}

#[test]
fn calls_prolog_and_tllp_with_the_values_of_the_tick() {
    let sandbox = Sandbox::with_file(
        "design.tokio",
        ":- use_module(table).
         main :- length(2), N = 1, N gets N + 1, #(square(N, S), swap(S, N, P), write(P)), fin(nl).",
    );
    sandbox.write("table.pl", ":- module(table, [square/2]). square(X, Y) :- Y is X * X.");
    sandbox.write("swap.tllp", "swap(A, B, [X, Y]) :- (first(A), @second(B)) -<> (@second(X), first(Y)).");
    assert_prints(&sandbox, &["design.tokio", "swap.tllp"], "[1,1][2,4][3,9]\n");
}

#[test]
fn other_languages_run_goals_over_fresh_intervals() {
    let sandbox = Sandbox::with_file(
        "units.tokio",
        ":- module(units, [count/2, double/2]).
         count(Ticks, N) :- length(Ticks), N = 0, N gets N + 1.
         double(X, Y) :- Y = 2 * X.",
    );
    sandbox.write(
        "main.pl",
        "main :- count(3, A), findall(B, double(A, B), Bs), G = count(5, C), tokio(G), write([A, Bs, C]), nl,
                 forall(member(L, [1, 2]), tokio((count(L, N), #(write(N)), fin(nl)))), timed.",
    );
    sandbox.write("timed.tllp", "timed :- @late -<> (tokio((count(2, N), #write(N))), @late, nl).");
    assert_prints(&sandbox, &["main.pl", "units.tokio", "timed.tllp"], "[3,[6],5]\n01\n012\n012\n");
}

#[test]
fn directives_and_the_requested_goal_are_tokio() {
    let sandbox = Sandbox::with_file("a.tokio", ":- length(1), #write(d).\nup(N) :- N gets N + 1.");
    assert_prints(&sandbox, &["a.tokio", "-g", "N = 7, up(N), halt(N = 9), #write(N)"], "dd789");
}

#[test]
fn a_design_may_have_very_many_closures() {
    let units: String = (0..600).map(|n| format!("unit{n}(X) :- @ (X = {n}).\n")).collect();
    let sandbox = Sandbox::with_file("a.tokio", units + "main :- unit0(A), unit599(B), @write(A-B).");
    sandbox.tllp(&["run", "a.tokio"]).assert_status(0).assert_stdout("0-599");
}

#[test]
fn an_uncaught_error_names_the_line_and_the_tick() {
    let sandbox = Sandbox::with_file("a.tokio", "main :- length(3), N = 0,\n  #(N < 5).");
    for mut command in sandbox.both_engines(&["a.tokio"]) {
        Outcome::of(&mut command).assert_status(2).assert_complains_of("a.tokio:2: N has no value at tick 1");
    }
}

#[test]
fn an_error_in_a_deferred_goal_names_the_predicate_that_it_is_written_in() {
    let text = "p(N) :- N = 0.\np(N) :- skip,\n  (while N > 0 do keep(@N = 1 // (N - 1))).\nmain :- N = 1, p(N).";
    let sandbox = Sandbox::with_file("a.tokio", text);
    for mut command in sandbox.both_engines(&["a.tokio"]) {
        Outcome::of(&mut command).assert_status(2).assert_complains_of("by zero\n  in p/1 at a.tokio:3\n");
    }
}

#[test]
fn the_listing_of_general_code_has_the_papers_names_and_interprets_no_goal() {
    let text = "p(N) :- keep(@N = N + 1), @write(N).\nmain :- N = 0, (skip, p(N) && #write(N)), fin(nl).";
    let outcome = Sandbox::with_file("a.tokio", text).tllp(&["build", "-O0", "--emit", "wam", "a.tokio"]);
    let listing = &outcome.assert_status(0).stdout;
    for instruction in
        ["next p/1#", "wnext ", "keep p/1#", "fin main/0#", "sub_begin ", "sub_end ", "chop ", "get_tempvar "]
    {
        let is_it = |line: &str| line.trim().rsplit(" = ").next().is_some_and(|rest| rest.starts_with(instruction));
        assert!(listing.lines().any(is_it), "no `{instruction}` in\n{listing}");
    }
    assert!(!listing.contains("_named") && !listing.contains("$solve"), "{listing}");
}

#[test]
fn other_executables_carry_no_tokio_code() {
    let sandbox = Sandbox::with_file("a.pl", "main :- G = write(a), call(G).");
    sandbox.write("b.tokio", "main :- #write(a).");
    let has_tokio = |file: &str| {
        sandbox.tllp(&["build", file, "-o", "program"]).assert_status(0);
        let bytes = sandbox.read("program");
        ["sub_begin", "sub_end"].map(|name| bytes.windows(name.len()).any(|window| window == name.as_bytes()))
    };
    assert_eq!((has_tokio("a.pl"), has_tokio("b.tokio")), ([false; 2], [true; 2]));
}
