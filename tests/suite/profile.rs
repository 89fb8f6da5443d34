//! `tllp run --profile`.

use std::fs::File;
use std::process::Command;

use nix::sys::signal::Signal;

use crate::support::{Outcome, Sandbox, TLLP, check_all, files_under, project_root, send_signal, wait_until};

fn profile(name: &str, program: &str) -> Outcome {
    Sandbox::with_file(name, program).tllp(&["run", "--profile", name])
}

/// The numbers before the name, in the row of the table that has this many.
#[track_caller]
fn row<const N: usize>(report: &str, name: &str) -> [f64; N] {
    let numbers = |line: &str| {
        let cells = Vec::from_iter(line.split("  ").map(str::trim).filter(|cell| !cell.is_empty()));
        let numbers: Option<Vec<f64>> = cells.iter().take(N).map(|cell| cell.replace(',', "").parse().ok()).collect();
        numbers.filter(|_| cells.get(N) == Some(&name))?.try_into().ok()
    };
    report.lines().find_map(numbers).unwrap_or_else(|| panic!("no row for {name} in\n{report}"))
}

#[track_caller]
fn assert_calls(outcome: &Outcome, expected: &[(&str, u32)]) {
    for (name, calls) in expected {
        assert_eq!(row::<4>(&outcome.stderr, name)[3], f64::from(*calls), "{name} in\n{}", outcome.stderr);
    }
}

#[test]
fn every_kind_of_call_is_counted() {
    let outcome = profile(
        "a.pl",
        ":- dynamic(rule/1).\n:- table(fib/2).
        rule(X) :- small(X), small(X).
        small(X) :- X < 10.
        count(0) :- !.
        count(N) :- M is N - 1, count(M).
        fib(N, F) :- ( N < 2 -> F = N ; A is N - 1, B is N - 2, fib(A, X), fib(B, Y), F is X + Y ).
        thrower :- throw(x).
        main :- count(1500), maplist(small, [1, 2, 3]), G = (rule(1), rule(2)), call(G), \\+ small(11),
            catch(thrower, _, true), fib(10, F), msort([F], L), write(L).",
    );
    outcome.assert_status(0).assert_stdout("[55]").assert_complains_of("a.pl:5").assert_complains_of("1,501");
    let calls = [
        ("main/0", 1),
        ("count/1", 1501),
        ("small/1", 8),
        ("rule/1", 2),
        ("thrower/0", 1),
        ("fib/2", 19),
        ("msort/2", 1),
    ];
    assert_calls(&outcome, &calls);
    assert!(!outcome.stderr.contains("is/2") && !outcome.stderr.contains('$'), "{}", outcome.stderr);
}

#[test]
fn time_goes_to_the_predicate_that_runs_and_to_its_callers() {
    let outcome =
        profile("a.pl", "main :- ( twice, quick, fail ; true ).\nquick.\ntwice.\ntwice :- wait.\nwait :- sleep(0.3).");
    let [[_, sleeping, ..], [_, own, total, _], [.., quick, _]] =
        ["sleep/1", "twice/0", "quick/0"].map(|name| row::<4>(&outcome.stderr, name));
    // These follow from the order of events, whatever the machine's speed.
    assert!(sleeping > own && total >= sleeping && sleeping > quick, "{}", outcome.stderr);
    assert!(row::<4>(&outcome.stderr, "main/0")[2] >= total);
}

#[test]
fn resources_have_adds_probes_and_misses() {
    let outcome = profile(
        "a.tllp",
        "mixed(clause).
        main :- (coin(1), coin(2), !(forall X \\ (even(X) :- X mod 2 =:= 0)), mixed(resource)) -<>
            ( \\+ coin(3), findall(C, coin(C), _), coin(1), G = coin(2), G, even(2), \\+ even(3), mixed(clause), mixed(resource) ),
            R = (#coin(5), @coin(6)), (R -<> erase).",
    );
    let counts = ["coin/1", "even/1", "mixed/1"].map(|name| row::<3>(&outcome.assert_status(0).stderr, name));
    assert_eq!(counts, [[4.0, 4.0, 1.0], [1.0, 2.0, 1.0], [1.0, 2.0, 1.0]], "{}", outcome.stderr);
}

#[test]
fn tokio_and_tao_have_the_names_that_were_written() {
    assert_calls(&profile("a.tokio", "main :- length(3), #beat.\nbeat :- true."), &[("beat/0", 4)]);
    let outcome = profile("a.tao", "(defun down (n) (if (= n 0) 0 (down (- n 1))))\n(print (down 5))");
    assert_calls(&outcome, &[("function down", 6)]);
    assert_calls(
        profile("a.tao", "(defun f () 1)\n(f) (f)\n(defun f () 2)").assert_complains_of("a.tao:1"),
        &[("lambda", 2)],
    );
}

#[test]
fn the_table_comes_however_the_run_ends() {
    for (end, status) in [("fail", 1), ("throw(x)", 2), ("halt(7)", 7)] {
        assert_calls(
            profile("a.pl", &format!("step.\nmain :- step, step, {end}.")).assert_status(status),
            &[("step/0", 2)],
        );
    }
    let sandbox = Sandbox::with_file("a.pl", "main :- open(started, write, S), close(S), spin.\nspin :- spin.");
    let mut command = Command::new(TLLP);
    command
        .args(["run", "--profile", "a.pl"])
        .current_dir(sandbox.path(""))
        .stderr(File::create(sandbox.path("log")).unwrap());
    let mut child = command.spawn().unwrap();
    wait_until(|| sandbox.path("started").exists());
    send_signal(&child, Signal::SIGTERM);
    assert_eq!(child.wait().unwrap().code(), None);
    assert_eq!(row::<4>(&String::from_utf8(sandbox.read("log")).unwrap(), "main/0")[3], 1.0);
}

#[test]
fn long_loops_keep_their_constant_space() {
    let program = "main :- ping(2000000), token(1000000) -<> pass, mixed(-1) => mixed(1000000),
            assertz((stored(N) :- N > 0 -> M is N - 1, stored(M) ; true)), stored(500000).
        mixed(0) :- !.\nmixed(N) :- M is N - 1, mixed(M).
        ping(0) :- !.\nping(N) :- M is N - 1, G = pong(M), call(G).\npong(N) :- ping(N).
        pass :- token(N), !, ( N =:= 0 -> true ; M is N - 1, @token(M) -<> @pass ).";
    let sandbox = Sandbox::with_file("a.tllp", program);
    let outcome =
        Outcome::of(sandbox.command(TLLP).args(["run", "--profile", "a.tllp"]).env("TLLP_MEMORY_LIMIT", "8M"));
    assert_calls(outcome.assert_status(0), &[("pong/1", 2_000_000), ("pass/0", 1_000_001), ("stored/1", 500_001)]);
    assert_eq!(row::<3>(&outcome.stderr, "mixed/1"), [1.0, 1_000_001.0, 1_000_001.0]);
}

#[test]
fn the_examples_print_the_same_under_the_profiler() {
    let mut examples = files_under(&project_root().join("examples"));
    examples.retain(|path| path.extension().is_some_and(|end| end != "out") && path.with_extension("out").exists());
    check_all(&examples, |path| {
        let outcome = Sandbox::new().tllp(&["run", "--profile", path.to_str().unwrap()]);
        let is_same = outcome.stdout == std::fs::read_to_string(path.with_extension("out")).unwrap();
        if is_same && outcome.stderr.contains("self %") {
            Ok(())
        } else {
            Err(format!("{}: {outcome:#?}", path.display()))
        }
    });
}
