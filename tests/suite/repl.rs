//! The top level, on a pipe and on a terminal.

use crate::support::{Outcome, Sandbox, TLLP, Terminal};

const FAMILY: &str = "parent(ann, bob).\nparent(ann, cy).\nmain :- write(ran).\n";

fn piped(sandbox: &Sandbox, args: &[&str], input: &str) -> Outcome {
    Outcome::of(sandbox.command(TLLP).arg("repl").args(args).write_stdin(input))
}

#[track_caller]
fn assert_answers(input: &str, answers: &str) -> Outcome {
    let outcome = piped(&Sandbox::new(), &[], input);
    outcome.assert_status(0).assert_stdout(answers);
    outcome
}

#[test]
fn answers_name_their_variables() {
    assert_answers("X = f(Y, _, 'a b'), Z = Y, _Hidden = 1.\n", "X = f(Y, _A, 'a b'),\nY = Z.\n");
    assert_answers(
        "true. fail.\nX = (a :- b).\nX = (+).\nwrite(hi).",
        "true.\nfalse.\nX = (a:-b).\nX = (+).\nhi\ntrue.\n",
    );
}

#[test]
fn queries_follow_the_dialect_of_the_option_or_of_the_file() {
    let sandbox = Sandbox::with_file("swi.pl", ":- expects_dialect(swi).\n");
    for args in [&["--dialect", "swi"][..], &["swi.pl"]] {
        piped(&sandbox, args, "X = \"a\", Y is 4 / 2.\n").assert_status(0).assert_stdout("X = \"a\",\nY = 2.\n");
    }
}

#[test]
fn answers_show_what_still_waits() {
    assert_answers("dif(X, a), freeze(Y, print(X)), Z = 1.\n", "Z = 1,\ndif(X, a),\nfreeze(Y, user:print(X)).\n");
    assert_answers("use_module(library(clpfd)).\nX #> 3, X #\\= 5.\n", "true.\nX in 4\\/6..sup.\n");
    assert_answers("freeze(X, member(Y, [1, 2])), X = 0.\n;\n", "X = 0,\nY = 1 ;\nX = 0,\nY = 2.\n");
}

#[test]
fn a_semicolon_asks_for_more() {
    assert_answers("member(X, [1, 2, 3]).\n;\nY = next.\n", "X = 1 ;\nX = 2.\nY = next.\n");
    assert_answers("( X = 1 ; X = 2 ; fail ). ; ;\nbetween(1, inf, N).\n", "X = 1 ;\nX = 2 ;\nfalse.\nN = 1.\n");
}

#[test]
fn a_query_may_take_several_lines() {
    assert_answers("% why\n?- X = 'a.\\\nb', /* c.\n*/\n  Y = 0'. .\n", "X = 'a.b',\nY = 46.\n");
}

#[test]
fn queries_may_use_resources_and_time() {
    assert_answers("@coin(5) -<> @coin(X).\n@coin(5) -<> coin(X).\n", "X = 5.\nfalse.\n");
    piped(&Sandbox::new(), &["--lang", "prolog"], "a -<> a.\n").assert_stdout("").assert_complains_of("syntax error");
}

#[test]
fn errors_keep_the_top_level() {
    let outcome = assert_answers("foo(.\nX is 1 / 0.\nmissing.\nX = 1.\nfoo(", "X = 1.\n");
    outcome.assert_complains_of("query:1:5").assert_complains_of("division by zero").assert_complains_of("missing/0");
    assert_eq!(outcome.stderr.matches("syntax error").count(), 2);
}

#[test]
fn a_query_reads_the_lines_after_it() {
    assert_answers("read(X).\nhello(1).\nY = 2.\n", "X = hello(1).\nY = 2.\n");
}

#[test]
fn halt_gives_its_status() {
    piped(&Sandbox::new(), &[], "write(a), halt(3).\nwrite(b).\n").assert_status(3).assert_stdout("a");
}

#[test]
fn answers_survive_the_collector() {
    let sandbox = Sandbox::new();
    let input = "T = f(X), member(X, [a, b]), numlist(1, 50, _L), sum_list(_L, S), setarg(1, T, S).\n;\n";
    let outcome = Outcome::of(sandbox.command(TLLP).arg("repl").env("TLLP_GC_STRESS", "1").write_stdin(input));
    assert_eq!(outcome.assert_status(0).stdout.matches("T = f(1275)").count(), 2, "{outcome:?}");
}

#[test]
fn directives_run_and_main_does_not() {
    let sandbox =
        Sandbox::with_file("f.pl", format!(":- op(700, xfx, likes).\n:- initialization(write(up)).\n{FAMILY}"));
    let outcome = piped(&sandbox, &["f.pl"], "parent(X, cy), Y = (X likes tea).\n");
    assert_eq!(outcome.assert_status(0).assert_stdout("up\nX = ann,\nY = (ann likes tea).\n").stderr, "");
    piped(&Sandbox::with_file("f.pl", FAMILY), &["f.pl"], "").assert_status(0).assert_stdout("");
}

#[test]
fn piped_queries_need_a_program_without_errors() {
    piped(&Sandbox::with_file("f.pl", "p(."), &["f.pl"], "X = 1.\n").assert_status(1).assert_stdout("");
}

#[test]
fn files_can_be_added_and_asserted_clauses_stay() {
    let sandbox = Sandbox::with_file("family.pl", FAMILY);
    sandbox.write("broken.pl", "p(.");
    let input = "assertz(kept(1)), assertz((kept(X) :- parent(X, cy))).\n[broken].\n[family].\nconsult('family.pl').\n\
                 [absent].\nfindall(X, kept(X), L).\n";
    let outcome = piped(&sandbox, &[], input);
    outcome.assert_stdout("true.\nfalse.\ntrue.\ntrue.\nL = [1, ann].\n");
    outcome.assert_complains_of("broken.pl:1").assert_complains_of("absent");
}

#[test]
fn a_terminal_edits_completes_and_remembers() {
    let sandbox = Sandbox::with_file("f.pl", FAMILY);
    let mut terminal = Terminal::start(&sandbox, &["repl", "f.pl"]);
    terminal.at_prompt("pare\t(ann, Who).\r").expect("Who = bob").send(";").expect(" ;\r\nWho = cy.");
    terminal.at_prompt("\x1b[A\r").expect("Who = bob").send("\r").expect(".\r\n");
    terminal.at_prompt("is 6 *\x01X \r").expect("|  ").send("7.\r").expect("X = 42.");
    terminal.at_prompt("\x04");
    assert_eq!(terminal.status(), Some(0));

    let mut terminal = Terminal::start(&sandbox, &["repl"]);
    terminal.at_prompt("\x1b[A\r").expect("X = 42.");
    terminal.at_prompt("halt(4).\r");
    assert_eq!(terminal.status(), Some(4));
}

#[test]
fn a_changed_file_is_loaded_again() {
    let sandbox = Sandbox::with_file("f.pl", ":- include(part).\n");
    sandbox.write("part.pl", "version(1");
    let mut terminal = Terminal::start(&sandbox, &["repl", "f.pl"]);
    terminal.expect("syntax error");
    for (text, version) in
        [("version(1).\n", 1), ("version(22).\n", 22), ("version(333", 22), ("version(4444).\n", 4444)]
    {
        sandbox.write("part.pl", text);
        terminal.at_prompt("version(V).\r").expect("% reloading part.pl").expect(&format!("V = {version}."));
    }
}

#[test]
fn make_finds_a_file_that_was_missing() {
    let sandbox = Sandbox::with_file("f.pl", ":- include(part).\n");
    let mut terminal = Terminal::start(&sandbox, &["repl", "f.pl"]);
    terminal.at_prompt("make.\r").expect("cannot find").expect("false.");
    sandbox.write("part.pl", "version(1).\n");
    terminal.at_prompt("make.\r").expect("true.").at_prompt("version(V).\r").expect("V = 1.");
}

#[test]
fn ctrl_c_stops_a_query_and_keeps_the_top_level() {
    let program = "spin :- spin.\nstubborn :- catch(spin, _, stubborn).\n:- dynamic(idle/0).\nidle :- idle.\n";
    let sandbox = Sandbox::with_file("f.pl", program);
    let mut terminal = Terminal::start(&sandbox, &["repl", "f.pl"]);
    terminal.at_prompt("assertz(kept(yes)).\r").expect("true.");
    for endless in [
        "spin",
        "stubborn",
        "idle",
        "repeat, fail",
        "between(1, inf, _), fail",
        "between(1, 1000000000000, _), fail",
        "sleep(1000)",
    ] {
        let query = format!("call_cleanup((write(1+1), nl, flush_output, {endless}), (write(2+2), nl)).\r");
        terminal.at_prompt(&query).expect("\n1+1").send("\x03").expect("2+2").expect("% interrupted");
    }
    let query = "write(1+1), nl, flush_output, with_output_to(atom(_), spin).\r";
    terminal.at_prompt(query).expect("\n1+1").send("\x03").expect("% interrupted");
    terminal.at_prompt("write(1+1), read(_).\r").expect("\n1+1");
    // The read has to be waiting by now.
    std::thread::sleep(std::time::Duration::from_millis(200));
    terminal.send("\x03").expect("% interrupted");
    terminal.at_prompt("half(\r").expect("|  ").send("\x03");
    terminal.at_prompt("kept(X).\r").expect("X = yes.");
}

#[test]
fn a_burst_of_ctrl_c_keeps_the_top_level() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::start(&sandbox, &["repl"]);
    terminal.at_prompt("write(1+1), nl, flush_output, repeat, fail.\r").expect("\n1+1");
    for _ in 0..50 {
        terminal.send("\x03");
        std::thread::sleep(std::time::Duration::from_micros(100));
    }
    // Ctrl-C drops what has been typed ahead.
    assert_eq!(terminal.expect("% interrupted").send_until_exit("halt(7).\r"), Some(7));
}

#[test]
fn prompts_go_to_the_terminal_and_never_to_a_redirected_output() {
    for redirection in [">out", ">out 2>errors", "2>errors | cat >out", "</dev/stdin >out 2>&1"] {
        for (term, session) in [("xterm", "--ctty"), ("dumb", "--ctty"), ("xterm", "--wait"), ("dumb", "--wait")] {
            let (sandbox, script) = (Sandbox::with_file("errors", ""), format!("\"$0\" repl {redirection}"));
            let mut terminal = Terminal::in_session(&sandbox, &[session, "sh", "-c", &script, TLLP], &[("TERM", term)]);
            terminal.at_prompt("X =\r").expect("|  ").send("1.\r").expect("\n").at_prompt("\x04");
            assert_eq!(terminal.status(), Some(0));
            let written = [sandbox.read("out"), sandbox.read("errors")].map(|bytes| String::from_utf8(bytes).unwrap());
            assert_eq!(written, ["X = 1.\n", ""], "{term} {session} {redirection}");
        }
    }
}

#[test]
fn a_redirected_standard_error_gets_only_plain_errors() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::in_session(&sandbox, &["--ctty", "sh", "-c", "\"$0\" repl 2>errors", TLLP], &[]);
    terminal.at_prompt("f(. X = 1.\r").expect("\nX = 1.").at_prompt("\x04");
    assert_eq!(terminal.status(), Some(0));
    let errors = String::from_utf8(sandbox.read("errors")).unwrap();
    assert!(errors.starts_with("error: syntax error") && !errors.contains('\x1b'), "{errors}");
}

#[test]
fn ctrl_c_works_on_a_dumb_terminal() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::with_env(&sandbox, &["repl"], &[("TERM", "dumb")]);
    terminal.at_prompt("half(\r").expect("|  ").send("more").expect("more").send("\x03");
    terminal.at_prompt("\x03").at_prompt("X is 6 * 7.\r");
    assert!(!terminal.shown_before("X = 42.").contains(['\x1b', '|']));
    terminal.at_prompt("write(1+1), nl, repeat, fail.\r").expect("\n1+1").send("\x03").expect("% interrupted");
    terminal.at_prompt("\x04");
    assert_eq!(terminal.status(), Some(0));
}

#[test]
fn a_signal_leaves_the_terminal_as_it_was() {
    let sandbox = Sandbox::new();
    let mut terminal = Terminal::start(&sandbox, &["repl"]);
    terminal.at_prompt("open(log, write, _S), write(_S, kept).\r").expect("true.").expect("?- ");
    assert!(terminal.echoes_after(nix::sys::signal::SIGTERM));
    assert_eq!(sandbox.read("log"), b"kept");
}
