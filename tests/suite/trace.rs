//! `tllp run --trace`.

use crate::support::Sandbox;

#[track_caller]
fn assert_trace(program: &str, option: &str, expected: &str) {
    assert_eq!(Sandbox::with_file("p.tllp", program).tllp(&["run", option, "p.tllp"]).stderr, expected);
}

#[test]
fn the_four_ports_show_with_the_clock() {
    let expected = "\
[tick 0] call main
[tick 1]   call p(_)  % p.tllp:1
[tick 1]   exit p(1)
[tick 0]   call 1>1  % p.tllp:2
[tick 0]   fail 1>1
[tick 1]   redo p(1)
[tick 1]   exit p(2)
[tick 0]   call 2>1  % p.tllp:2
[tick 0]   exit 2>1
[tick 0] exit main
";
    assert_trace("main :- @p(X),\n X > 1.\np(1).\np(2).\n", "--trace", expected);
}

#[test]
fn a_delay_shows_as_its_tick_whether_written_or_built() {
    let expected = "\
[tick 0] add a, usable from tick 6  % p.tllp:1
[tick 0] call next_delay(_)  % p.tllp:1
[tick 0] exit next_delay(6)
[tick 6] call a  % p.tllp:1
[tick 6]   consume a  % p.tllp:1
[tick 6] exit a
";
    let goal = "#a @+ 2 * 3 -<> (next_delay(D), a @+ D)";
    for program in [format!("main :- {goal}."), format!("main :- G = ({goal}), G.")] {
        assert_trace(&program, "--trace=a,next_delay,is", expected);
    }
}

const PURSE: &str = "main :- (coin(1), @ #coin(2)) -<>\n rate(3) => pay.\npay :- coin(_), rate(_), @erase.\n";

#[test]
fn resources_show_when_added_consumed_and_erased() {
    let expected = "\
[tick 0] call main
[tick 0]   add coin(1), usable at tick 0  % p.tllp:1
[tick 0]   add coin(2), usable from tick 1  % p.tllp:1
[tick 0]   add rate(3), usable without limit  % p.tllp:2
[tick 0]   call pay  % p.tllp:2
[tick 0]     call coin(_)  % p.tllp:3
[tick 0]       consume coin(1)  % p.tllp:1
[tick 0]     exit coin(1)
[tick 0]     call rate(_)  % p.tllp:3
[tick 0]       use rate(3)  % p.tllp:2
[tick 0]     exit rate(3)
[tick 1]     erase
[tick 0]   exit pay
[tick 0]   erase coin(2)  % p.tllp:1
[tick 0] exit main
";
    assert_trace(PURSE, "--trace", expected);
}

#[test]
fn a_trace_can_be_limited_to_predicates() {
    let expected = "\
[tick 0] add rate(3), usable without limit  % p.tllp:2
[tick 0] call pay  % p.tllp:2
[tick 0]   call rate(_)  % p.tllp:3
[tick 0]     use rate(3)  % p.tllp:2
[tick 0]   exit rate(3)
[tick 0] exit pay
";
    assert_trace(PURSE, "--trace=pay,rate/1", expected);
    let sandbox = Sandbox::with_file("p.tllp", PURSE);
    sandbox.tllp(&["run", "p.tllp", "--trace=pay/3"]).assert_status(2).assert_complains_of("pay/3");
}

#[test]
fn goals_that_are_data_are_traced() {
    let program = "main :- maplist(p, [a]), G = (p(b), true), G, assertz((q :- p(c))), q.\np(_).\n";
    let ports = |item| format!("[tick 0] call p({item})  % p.tllp:1\n[tick 0] exit p({item})\n");
    assert_trace(program, "--trace=p", &["a", "b", "c"].map(ports).concat());
}

#[test]
fn a_goal_shows_its_module() {
    let program = ":- module(m, [main/0]).\nmain :- p.\np.\n";
    assert_trace(program, "--trace=m:p/0", "[tick 0] call m:p  % p.tllp:2\n[tick 0] exit m:p\n");
}

#[test]
fn terms_are_quoted_and_cut_short() {
    let program = "main :- p(f(X, _, X, '_1\\n\\1\\', _)), Y = f(Y), p(Y), numlist(1, 9999, L), p(L).\np(_).\n";
    let outcome = Sandbox::with_file("p.tllp", program).tllp(&["run", "p.tllp", "--trace=p"]);
    outcome.assert_status(0).assert_complains_of("call p(f(_A,_,_A,'_1\\n\\1\\',_))");
    assert!(outcome.stderr.lines().count() == 6 && outcome.stderr.len() < 1000, "{outcome:?}");
}

#[test]
fn the_program_sees_its_own_clauses() {
    let program = ":- dynamic q/1.\nq(X) :- p(X).\np(1) :- true, r -<> r.\nmain :- q(_), listing(q/1), listing(p/1).\n";
    let sandbox = Sandbox::with_file("p.tllp", program);
    let plain = sandbox.tllp(&["run", "p.tllp"]);
    assert!(plain.stdout.contains("-<>"));
    sandbox.tllp(&["run", "p.tllp", "--trace"]).assert_status(0).assert_stdout(&plain.stdout);
}
