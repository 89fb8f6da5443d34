//! Waveform files, as the crate `vcd` reads them.

use std::collections::HashMap;

use vcd::{Command, Parser, ScopeItem};

use crate::support::{Outcome, Sandbox};

/// A line for each signal, and then one for each time with its changes.
fn read_back(bytes: &[u8]) -> Vec<String> {
    let mut parser = Parser::new(bytes);
    let header = parser.parse_header().unwrap();
    assert!(header.timescale.is_some());
    let (mut lines, mut names) = (Vec::new(), HashMap::new());
    for item in &header.find_scope(&["top"]).unwrap().items {
        let ScopeItem::Var(var) = item else { panic!("{item:?} is no signal") };
        lines.push(format!("{} {} {}", var.var_type, var.size, var.reference));
        assert!(names.insert(var.code, &var.reference).is_none(), "two signals share a code");
    }
    for command in parser {
        let (code, value) = match command.unwrap() {
            Command::Timestamp(time) => {
                lines.push(format!("{time}:"));
                continue;
            }
            Command::ChangeScalar(code, value) => (code, value.to_string()),
            Command::ChangeVector(code, value) => (code, value.to_string()),
            Command::ChangeReal(code, value) => (code, value.to_string()),
            Command::ChangeString(code, value) => (code, value),
            other => panic!("unexpected {other:?}"),
        };
        *lines.last_mut().unwrap() += &format!(" {}={value}", names[&code]);
    }
    lines
}

fn assert_records(program: &str, status: i32, expected: &[impl AsRef<str>]) {
    let sandbox = Sandbox::with_file("a.tokio", program);
    for mut command in sandbox.both_engines(&["a.tokio"]) {
        sandbox.write("a.vcd", "left over\n".repeat(1000));
        Outcome::of(&mut command).assert_status(status);
        assert_eq!(read_back(&sandbox.read("a.vcd")), Vec::from_iter(expected.iter().map(AsRef::as_ref)));
    }
}

#[test]
fn every_kind_of_signal_is_recorded_when_it_changes() {
    assert_records(
        "main :- vcd('a.vcd', [clk:1 = Clk, n:4 = N, half = N // 2, level:real = N / 2, state:text = State,
                               late:1 = Late, 'a $end':2 = z, total:8 = *total]),
                 length(3), Clk = 0, Clk gets 1 - Clk, N = 1, N gets N - 1, *total := 0, fin(*total := 255),
                 State = idle, State gets 'very busy', keep(Late = true).",
        0,
        &[
            "wire 1 clk",
            "wire 4 n",
            "wire 64 half",
            "real 64 level",
            "string 1 state",
            "wire 1 late",
            "wire 2 a__end",
            "wire 8 total",
            "0: clk=0 n=1 half=0 level=0.5 state=idle late=1 a__end=z total=0",
            "1: clk=1 n=0 level=0 state=very_busy",
            "2: clk=0 n=1111 level=-0.5",
            &format!("3: clk=1 n=1110 half={} level=-1 late=x total=11111111", "1".repeat(64)),
            "4:",
        ],
    );
}

#[test]
fn ticks_that_backtracking_undoes_leave_the_file() {
    let expected = ["wire 8 n", "0: n=0", "1: n=1", "2: n=10", "3:"];
    let counter = "vcd('a.vcd', [n:8 = N]), N = 0, N gets N + Step";
    assert_records(&format!("main :- {counter}, member(S, [50, 1]), Step <-- S, length(2), fin(N < 9)."), 0, &expected);
    // Each shorter interval is recorded to its end and closed before it is rejected.
    assert_records(&format!("main :- tokio((Step <-- 1, {counter})), N >= 2."), 0, &expected);
}

#[test]
fn a_piece_records_its_own_ticks_and_a_failed_run_keeps_those_before() {
    let clock = "N = 0, N gets N + 1";
    let piece = format!("main :- {clock}, (skip && skip, vcd('a.vcd', [n:8 = N]) && length(2)).");
    assert_records(&piece, 0, &["wire 8 n", "1: n=1", "2: n=10", "3:"]);
    let unsafe_run = format!("main :- length(9), {clock}, vcd('a.vcd', [n:8 = N]), #(N < 2).");
    assert_records(&unsafe_run, 1, &["wire 8 n", "0: n=0", "1: n=1"]);
}

#[test]
fn there_may_be_more_signals_than_printable_characters() {
    let declared = (1..=200).map(|n| format!("wire 1 s({n})"));
    let values: String = (1..=200).map(|n| format!(" s({n})=1")).collect();
    let expected: Vec<_> = declared.chain([format!("0:{values}"), "1:".into()]).collect();
    assert_records("main :- findall(s(N):1 = 1, between(1, 200, N), All), vcd('a.vcd', All).", 0, &expected);
}

#[test]
fn no_two_signals_get_one_name() {
    assert_records(
        "main :- vcd('a.vcd', ['a b':1 = 0, a_b:1 = 1, a_b_2:1 = 0, é:1 = 1, ü:1 = 0, n:1 = 1, n:1 = 0]).",
        0,
        &[
            "wire 1 a_b",
            "wire 1 a_b_2_2",
            "wire 1 a_b_2",
            "wire 1 _",
            "wire 1 __5",
            "wire 1 n",
            "wire 1 n_7",
            "0: a_b=0 a_b_2_2=1 a_b_2=0 _=1 __5=0 n=1 n_7=0",
            "1:",
        ],
    );
}

#[test]
fn mistakes_are_errors_that_name_the_line() {
    for (goal, complaint) in [
        ("vcd('a.vcd', n)", "expected a list, found n (a.tokio:1, at tick 0)"),
        ("vcd('a.vcd', [n:0 = 1])", "expected a signal, found n:0=1"),
        ("skip, N = 3, @N = 4, vcd('a.vcd', [n:2 = N])", "fits the signal, found n:2=4 (a.tokio:1, at tick 1)"),
        ("vcd('a.vcd', [n = red])", "fits the signal"),
        ("vcd('a.vcd', [a = 1]), vcd('a.vcd', [b = 1])", "cannot record twice in file 'a.vcd'"),
        ("vcd('missing/a.vcd', [a = 1])", "missing/a.vcd"),
    ] {
        let sandbox = Sandbox::with_file("a.tokio", format!("main :- {goal}."));
        sandbox.tllp(&["run", "a.tokio"]).assert_status(2).assert_complains_of(complaint);
    }
}
