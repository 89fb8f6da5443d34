//! `help/1`, `explain/1`, `trace` and `time/1` at the top level.

use crate::support::{Outcome, Sandbox, TLLP, Terminal};

const SHOP: &str = ":- dynamic(sold/1).\n%! buy(Item)\n%  Pays for it.\nbuy(tea) :- coin(2).\n:- resource coin/1.\n\
                    twice(X) :- once_(X), once_(X).\nonce_(1).\n";

/// Both streams, in their order.
fn session(program: (&str, &str), input: &str) -> String {
    let sandbox = Sandbox::with_file(program.0, program.1);
    let script = "exec \"$0\" repl \"$1\" 2>&1";
    let outcome = Outcome::of(sandbox.command("sh").args(["-c", script, TLLP, program.0]).write_stdin(input));
    outcome.assert_status(0).stdout.clone()
}

fn shop(input: &str) -> String {
    session(("shop.tllp", SHOP), input)
}

#[test]
fn help_describes_what_has_the_name() {
    assert_eq!(shop("help(buy).\n"), "buy/1  % shop.tllp:4\n    buy(Item)\n     Pays for it.\n");
    assert_eq!(shop("help(append/3).\n"), "append(Front, Back, Whole)\n    Whole is Front followed by Back.\n");
    assert_eq!(shop("help(append(_, _, _)).\n"), shop("help(lists:append/3).\n"));
    for (query, text) in [
        ("help(coin).", "takes resources"),
        ("help(-<>).", "Resources -<> Goal"),
        ("help(\"gcd\").", "a function"),
        ("help(trace).", "at the top level"),
        ("help(begin_tests).", "a unit of tests"),
        ("assertz(made(1)). help(made).", "made/1  % made while"),
        ("assertz(sold(1)). help(run_tests). sold(X).", "X = 1."),
        ("help(gcd).", "a function"),
        ("help(permut).", "These mention `permut`:\n    permutation("),
        ("help(apend).", "no help on `apend`; did you mean `append`?"),
        ("help(_).", "help/1 takes a name"),
    ] {
        assert!(shop(query).contains(text), "{query} gives {}", shop(query));
    }
}

#[test]
fn explain_says_why_a_query_has_no_answer() {
    assert_eq!(
        shop("explain(coin(2) -<> @buy(tea)).\nexplain(coin(2) -<> buy(X)).\n"),
        "The attempt that got furthest stopped at shop.tllp:4 in buy/1:\n  coin(2) failed at tick 1\n  \
         coin(2) is usable at tick 0 but was wanted at tick 1\nfalse.\nX = tea.\n"
    );
    assert_eq!(shop("explain(( X = 1 ; fail )).\n;\n"), "X = 1 ;\nfalse.\n");
}

#[test]
fn a_trace_lasts_until_notrace() {
    let traced = "[tick 0] call twice(_)\n[tick 0]   call once_(_)  % shop.tllp:6\n[tick 0]   exit once_(1)\n\
                  [tick 0]   call once_(1)  % shop.tllp:6\n[tick 0]   exit once_(1)\n[tick 0] exit twice(1)\nX = 1.\n";
    assert_eq!(
        shop("trace.\ntwice(X).\ntwice(X).\nnotrace.\ntwice(X).\n"),
        format!("true.\n{traced}{traced}true.\nX = 1.\n")
    );
    assert_eq!(shop("trace, twice(X).\n"), traced);
    assert_eq!(shop("trace([twice/1]), twice(1).\n"), "[tick 0] call twice(1)\n[tick 0] exit twice(1)\ntrue.\n");
    assert_eq!(shop("trace, twice(X), notrace.\ntwice(1).\n").rsplit_once("X = 1.\n").unwrap().1, "true.\n");
    assert_eq!(shop("trace.\nnotrace, twice(1).\n"), "true.\ntrue.\n");
    assert!(shop("trace(nope).\n").ends_with("no such predicate\nfalse.\n"));
}

#[test]
fn tracing_keeps_the_state_and_sees_code_that_was_already_hot() {
    let input = "assertz(sold(tea)), nb_setval(k, 5), assertz((hot(X) :- once_(X))), forall(between(1, 50000, _), hot(_)).\n\
                 trace(once_).\nhot(X), sold(Y), nb_getval(k, Z).\nonce_(_), throw(x).\nonce_(2).\n";
    let shown = shop(input);
    assert!(shown.contains("[tick 0] call once_(_)\n[tick 0] exit once_(1)\nX = 1,\nY = tea,\nZ = 5.\n"), "{shown}");
    assert!(shown.ends_with("[tick 0] call once_(2)\n[tick 0] fail once_(2)\nfalse.\n"), "{shown}");
}

#[test]
fn tokio_queries_are_traced_and_explained_too() {
    let shown = session(
        ("a.tokio", "beat(X) :- X = 1.\n"),
        "explain((length(2), #beat(X), @X = 2)).\ntrace, length(1), #beat(_).\n",
    );
    assert!(shown.contains("stopped at a.tokio:1") && shown.contains("[tick 1] call beat("), "{shown}");
}

#[test]
fn tao_forms_are_timed() {
    let shown = session(("a.tao", "(defun sq (x) (* x x))\n"), "(:time (sq 4))\n");
    assert!(shown.starts_with("16\n% ") && shown.ends_with(" seconds\n"), "{shown}");
}

#[test]
fn time_reports_and_answers() {
    let shown = shop("time(twice(X)).\n");
    assert!(shown.starts_with("% ") && shown.ends_with(" seconds\nX = 1.\n"), "{shown}");
}

#[test]
fn a_program_keeps_its_own_use_of_the_names() {
    let program = "help(X) :- write(X).\nexplain(X) :- write(X).\ntrace :- write(c).\n";
    assert_eq!(session(("a.pl", program), "help(a). explain(b). trace.\n"), "a\ntrue.\nb\ntrue.\nc\ntrue.\n");
}

#[test]
fn on_a_terminal_a_trace_waits_at_each_port() {
    let sandbox = Sandbox::with_file("shop.tllp", SHOP);
    let mut terminal = Terminal::start(&sandbox, &["repl", "shop.tllp"]);
    terminal.at_prompt("trace.\r").expect("[trace] ").at_prompt("twice(X).\r");
    terminal.expect("call twice(_) ? ").send("h").expect("s: skip this goal").expect(" ? ").send("\r");
    terminal.expect("call once_(_)  % shop.tllp:6 ? ").send("l").expect("exit twice(1)\r\nX = 1.");
    terminal.at_prompt("twice(Y).\r").expect("call twice(_) ? ").send("s");
    assert!(!terminal.shown_before("exit twice(1) ? ").contains("once_"));
    terminal.send("n").expect("Y = 1.").at_prompt("twice(Z).\r").expect(" ? ").send("a").expect("% interrupted");
    terminal.at_prompt("notrace.\r").expect("true.").at_prompt("twice(W).\r").expect("W = 1.");
}
