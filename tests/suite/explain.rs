//! `tllp run --explain`.

use crate::support::{Case, Mode, Outcome, Sandbox, TLLP, check_all, files_under, project_root};

const COUNT_DOWN: &str = "down(0) :- !.\ndown(N) :- M is N - 1, down(M).\n";

fn explained(program: &str) -> Outcome {
    Sandbox::with_file("p.tllp", format!("{program}\n{COUNT_DOWN}")).tllp(&["run", "p.tllp", "--explain"])
}

/// Each program with a line that the account of the furthest attempt must have.
fn assert_reasons(cases: &[(&str, &str)]) {
    check_all(cases, |(program, reason)| {
        let outcome = explained(program);
        let furthest = outcome.stderr.split("Another attempt").next().unwrap();
        let is_given = outcome.status == Some(1) && furthest.lines().any(|line| line.trim() == *reason);
        if is_given { Ok(()) } else { Err(format!("{program}\n{}", outcome.stderr)) }
    });
}

#[test]
fn a_resource_for_another_tick_is_named() {
    let stuck = "main :-\n    coin(1) -<>\n    @ticket(7) -<>\n    (coin(_), ticket(_)).\n";
    let outcome = Sandbox::with_file("stuck.tllp", stuck).tllp(&["run", "stuck.tllp", "--explain"]);
    let expected = "error: goal main failed
The attempt that got furthest stopped at stuck.tllp:4 in main/0:
  ticket(_) failed at tick 0
  ticket(7), added at stuck.tllp:3, is usable at tick 1 but was wanted at tick 0
";
    assert_eq!(outcome.assert_status(1).assert_stdout("").stderr, expected);
}

#[test]
fn each_obstacle_has_its_reason() {
    assert_reasons(&[
        (
            "main :- (r(1),\n #r(X)) -<> (r(1) , X = 2, fail ; X = 2, r(1)).",
            "r(2), added at p.tllp:2, was left over; it is usable from tick 0",
        ),
        (
            "main :- r -<> @erase.",
            "r, added at p.tllp:1, was left over; it is usable at tick 0, and `erase` ran only at tick 1",
        ),
        ("main :- r -<> @r.", "r, added at p.tllp:1, is usable at tick 0 but was wanted at tick 1"),
        ("main :- @ #r -<> r.", "r, added at p.tllp:1, is usable from tick 1 but was wanted at tick 0"),
        (
            "main :- (r & s) -<> (s,\n r).",
            "r & s, added at p.tllp:1, was usable at tick 0 but is already consumed at p.tllp:1",
        ),
        (
            "main :- D = 1000000, r @+ D * D -<> r @+ D.",
            "r, added at p.tllp:1, is usable at tick 1000000000000 but was wanted at tick 1000000",
        ),
        (
            "main :- F = (#r @+ 2 + 3), G = (r @+ 4), call((F -<> G)).",
            "r, added at p.tllp:1, is usable from tick 5 but was wanted at tick 4",
        ),
        ("main :- next_delay(_) @+ 7.", "next_delay(_) failed at tick 7"),
        ("main :- r -<> !r.", "r, added at p.tllp:1, is usable at tick 0 but is hidden by a `!` around the call"),
        (
            "main :- r -<> (true & r).",
            "r, added at p.tllp:1, is usable at tick 0 but the left side of `&` did not consume it",
        ),
        (
            "main :- r -<> (r & true).",
            "r, added at p.tllp:1, was consumed by the left side of `&` but left over by the right side; it is usable at tick 0",
        ),
        ("main :- r(1) -<> r(2).", "r(1), added at p.tllp:1, is usable at tick 0 but does not match"),
        ("main :- (r -<> r), r.", "no resource in scope matches it"),
        ("main :- (forall X \\ (r(X) :- X > 0)) -<> r(0).", "0>0 failed"),
        ("main :- \\+ down(2).", "a goal that must fail succeeded"),
        ("main :- down(2), fail.", "the clause comes to `fail`"),
    ]);
}

#[test]
fn goals_and_formulas_may_be_built_at_run_time() {
    let early = "r(3), added at p.tllp:2, is usable at tick 2 but was wanted at tick 1";
    assert_reasons(&[
        ("main :- F = @ @r(3),\n F -<> @r(_).", early),
        ("main :- G = (down(1), @ @r(3) -<> @r(_)),\n G.", early),
        ("main :- assertz((p :- @r(_))),\n @ @r(3) -<> p.", early),
        (
            "main :- G = (r -<> (true & r)), G.",
            "r, added at p.tllp:1, is usable at tick 0 but the left side of `&` did not consume it",
        ),
        ("main :- maplist(p, [1, 2]).\np(1).", "p(2) failed"),
    ]);
}

#[test]
fn the_furthest_attempt_is_the_one_reported() {
    let late = "t, added at p.tllp:1, is usable at tick 1 but was wanted at tick 0";
    assert_reasons(&[
        ("main :- (a, b, @t) -<> p.\np :- a, down(50), 1 > 2.\np :- a, b, t.\np :- b, a(1) = 2.\np.", late),
        ("main :- @t -<> (findall(N, (between(1, 9, N), down(N)), _), forall(between(1, 9, N), down(N)), t).", late),
        ("main :- (a, @t) -<> (( a, down(9), fail ; true ), \\+ (a, down(9), 1 > 2), t).", late),
        ("main :- @t -<> (p, t).\np :- down(50), fail.\np.", late),
        ("main :- @t -<> (((a, b) -<> p), t).\np :- a, b, fail.\np :- erase.", late),
        (":- p.\nmain :- 2 > 3.\np :- down(50), fail.\np.", "2>3 failed"),
        ("main :- forall(member(X, [1, 2, 3]), X < 3).", "3<3 failed"),
    ]);
}

#[test]
fn a_resource_behind_a_plain_failure_is_named_too() {
    let outcome = explained("main :- @r -<> ( r -> true ; write(no), fail ).");
    outcome.assert_status(1).assert_complains_of("Another attempt").assert_complains_of("but was wanted at tick 0");
}

#[test]
fn only_a_failure_is_explained() {
    assert_eq!(explained("main :- r -<> (fail ; r), write(ok).").assert_status(0).assert_stdout("ok").stderr, "");
    assert!(!explained("main :- r -<> (fail ; throw(up)).").assert_status(2).stderr.contains("attempt"));
    assert_eq!(explained("main :- halt(1).").assert_status(1).stderr, "");
}

#[test]
fn a_long_loop_needs_no_more_memory() {
    let sandbox = Sandbox::with_file("p.pl", format!("main :- down(200000), 1 > 2.\n{COUNT_DOWN}"));
    let outcome = Outcome::of(sandbox.command(TLLP).args(["run", "p.pl", "--explain"]).env("TLLP_MEMORY_LIMIT", "8M"));
    outcome.assert_status(1).assert_complains_of("1>2 failed");
}

#[test]
fn declared_types_are_still_checked() {
    let outcome = explained(":- property(label(out(name, atom))).\nlabel(N) :- N is 1 + 1.\nmain :- G = label(_), G.");
    outcome.assert_status(2).assert_complains_of("label/1");
}

#[test]
fn watching_changes_no_answer() {
    let names = ["planner", "petri_net", "protocol", "schedule", "linear_prover"];
    let mut programs = files_under(&project_root().join("examples"));
    programs.retain(|path| names.iter().any(|name| path.ends_with(format!("{name}.tllp"))));
    check_all(&programs, |path| {
        let expected = std::fs::read_to_string(path.with_extension("out")).unwrap();
        Case { modes: &[Mode::Observed], ..Case::new(path, expected) }.check()
    });
}
