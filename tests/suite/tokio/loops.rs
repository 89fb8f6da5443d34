//! Simulations that become loops, and what `tllp check` learns by unfolding them.

use super::assert_prints;
use crate::support::{Outcome, Sandbox, project_root};

fn report(sandbox: &Sandbox, source: &[&str]) -> Outcome {
    sandbox.tllp(&[&["build", "-v", "--emit", "wam"], source].concat())
}

fn benchmark(name: &str) -> String {
    project_root().join("benches/tokio").join(name).display().to_string()
}

#[test]
fn the_examples_have_no_chains_and_no_queues() {
    for name in ["counter", "pipeline", "handshake", "traffic_light"] {
        let source = project_root().join(format!("examples/{name}.tokio"));
        let outcome = report(&Sandbox::new(), &[source.to_str().unwrap()]);
        let listing = &outcome.assert_status(0).assert_complains_of("runs as a loop over").stdout;
        assert!(!listing.contains("tempvar") && !listing.contains("wnext"), "{name}:\n{listing}");
    }
}

#[test]
fn verbose_says_why_a_design_stays_on_the_queues() {
    let text = "spawn(N) :-\n  #(if N > 0 then #write(N)).\nmain :- length(2), N = 0, N gets N + 1, spawn(N).";
    let sandbox = Sandbox::with_file("a.tokio", text);
    let reason = "main/0 at a.tokio:3 runs on the queues: its pending goals may grow in number from tick to tick";
    report(&sandbox, &["a.tokio"]).assert_status(0).assert_complains_of(reason);
    assert_prints(&sandbox, &["a.tokio"], "122");
}

#[test]
fn a_long_row_of_phases_that_may_be_empty_stays_on_the_queues() {
    let phases: Vec<String> = (1..=80).map(|last| format!("halt(N >= {last})")).collect();
    let text = format!("main :- N = 0, N gets N + 1, fin(write(N)), ({}).", phases.join(" && "));
    let sandbox = Sandbox::with_file("a.tokio", text);
    report(&sandbox, &["a.tokio"]).assert_complains_of("runs on the queues: it has too many phases in a row");
    assert_prints(&sandbox, &["a.tokio"], "80");
}

#[test]
fn a_caller_whose_arguments_are_not_as_foreseen_gets_the_general_code() {
    let sandbox = Sandbox::with_file("a.tokio", "power(Base, Ticks, X) :- length(Ticks), X = 1, X gets X * Base.");
    sandbox.write("b.pl", "main :- power(2, 10, X), same(Y), power(3, 2, Y), power(1, 2, 1), write(X-Y).\nsame(_).");
    report(&sandbox, &["b.pl", "a.tokio"]).assert_complains_of("power/3 at a.tokio:1 runs as a loop");
    assert_prints(&sandbox, &["b.pl", "a.tokio"], "1024-9");
}

#[test]
fn a_large_design_is_cut_into_portions_that_do_the_same() {
    let (sandbox, ring) = (Sandbox::new(), benchmark("ring.tokio"));
    let source = [&ring, "-g", "run(60, 300)"];
    assert!(report(&sandbox, &source).assert_complains_of("runs as a loop").stdout.contains(".tick0.2"));
    let general = sandbox.tllp(&[&["run", "-O0"], &source[..]].concat());
    assert_prints(&sandbox, &source, &general.assert_status(0).stdout);
}

#[test]
fn guards_that_exclude_one_another_leave_no_choice_point() {
    let text = "adder(0, 0, 0, 0, 0). adder(0, 0, 1, 1, 0). adder(0, 1, 0, 1, 0). adder(0, 1, 1, 0, 1).
        adder(1, 0, 0, 1, 0). adder(1, 0, 1, 0, 1). adder(1, 1, 0, 0, 1). adder(1, 1, 1, 1, 1).
        add(A, B, C, Out) :- X = A, Y = B, Z = C, adder(X, Y, Z, Sum, Carry), Out = Sum + 2 * Carry.
        third(N, Out) :- N mod 3 =:= 0, Out = 0.
        third(N, Out) :- N mod 3 = 1, Out = 1.
        third(N, Out) :- N mod 3 > 1, Out = 2.
        main :- length(600000), N = 0, N gets N + 1, #(add(N /\\ 1, 0, N >> 1 /\\ 1, A), third(N, B)),
            Sum = 0, Sum gets Sum + A + B, fin(write(Sum)).";
    let sandbox = Sandbox::with_file("a.tokio", text);
    for mut command in sandbox.both_engines(&["a.tokio"]) {
        Outcome::of(command.env("TLLP_MEMORY_LIMIT", "4M")).assert_status(0).assert_stdout("1200000");
    }
}

#[test]
fn a_loop_records_the_same_waveforms() {
    let (sandbox, soc) = (Sandbox::new(), benchmark("soc.tokio"));
    let [general, unfolded] = ["-O0", "-O1"].map(|level| {
        let outcome = sandbox.tllp(&["run", level, &soc, "-g", "wave(3000)"]);
        (outcome.assert_status(0).stdout.clone(), sandbox.read("soc.vcd"))
    });
    assert!(general.0.starts_with("bytes 29 ") && general == unfolded, "{}{}", general.0, unfolded.0);
}

#[test]
fn an_uncaught_error_names_the_tick_that_backtracking_has_returned_to() {
    let text = "count(N) :- length(9), N = 0, N gets N + 1.
        thrown :- count(N), #(if N = 7 then throw(alarm)).
        retried :- count(N), #(if N = 2 then (true ; tokio(length(4)), throw(alarm))), fin(fail).
        outside :- catch(tokio(thrown), alarm, true).";
    let sandbox = Sandbox::with_file("a.tokio", text);
    sandbox.write("b.pl", "main :- outside, throw(alarm).");
    for level in ["-O0", "-O1"] {
        for (goal, tick) in [("thrown", "\n  at tick 7\n"), ("retried", "\n  at tick 2\n")] {
            for mut command in sandbox.both_engines(&["a.tokio", level, "-g", goal]) {
                Outcome::of(&mut command).assert_status(2).assert_complains_of(tick);
            }
        }
        let outcome = sandbox.tllp(&["run", level, "b.pl", "a.tokio"]);
        assert!(!outcome.assert_status(2).stderr.contains("tick"), "{outcome:#?}");
    }
}

#[test]
fn check_warns_of_a_signal_that_is_tested_before_it_is_driven() {
    let units = "driver(Busy) :- N = 0, N gets N + 1, #(Busy = N // 9).
        monitor(Busy) :- #(if Busy = 1 then throw(busy)).
        watcher(Busy) :- #(Busy \\= 1), halt(Busy > 0).
        local(Busy) :- #(if (Twice = 2 * Busy, Twice > 0) then Out = Twice else Out = 0), #(Shown = Out, write(Shown)).
        late(Busy, Seen) :- Seen = 0, keep(if Busy = 1 then @Seen = 1 else @Seen = Seen).\n";
    let check = |body: &str| {
        let sandbox = Sandbox::with_file("a.tokio", format!("{units}main :- length(3), {body}."));
        sandbox.tllp(&["check", "a.tokio"]).assert_status(0).stderr.clone()
    };
    assert_eq!(check("late(B, _), driver(B), monitor(B), local(B)"), "");
    for (body, count) in [("monitor(B), driver(B)", 1), ("@monitor(B), driver(B)", 1), ("watcher(B), driver(B)", 2)] {
        let warnings = check(body);
        assert_eq!(warnings.matches("`Busy` is tested before the goal that drives it").count(), count, "{warnings}");
        assert!(warnings.contains("it gets its value here"), "{warnings}");
    }
}
