//! TAO's errors, its calls to and from the other languages, its memory and its top level.

mod lisp;

use crate::support::{Outcome, Sandbox, TLLP, Terminal};

/// The program prints `1` and then meets the error, natively and emulated.
#[track_caller]
fn assert_error(source: &str, message: &str) {
    let sandbox = Sandbox::with_file("a.tao", source);
    for mut engine in sandbox.both_engines(&["a.tao"]) {
        let outcome = Outcome::of(engine.env("TLLP_MEMORY_LIMIT", "64M"));
        outcome.assert_status(2).assert_stdout("1\n").assert_complains_of(message);
        assert!(!outcome.stderr.contains('$'), "{outcome:#?}");
    }
}

#[test]
fn errors_name_the_form_and_its_line() {
    assert_error("(defun f (x)\n  (+ x y))\n(print 1) (f 2)", "a.tao:2: (+ x y): the variable `y` is unbound");
    assert_error("(defun f (x) x) (print 1)\n(f 1 2)", "a.tao:2: (f 1 2): `f` takes 1 argument but is given 2");
    assert_error("(print 1)\n(mapcar (lambda () 0) '(1))", "a.tao:2: (mapcar (lambda () 0) '(1)): the function does");
    assert_error(
        "(defclass a () ()) (defclass b () ()) (defmethod (b hi) () 1)\n(print 1) (!x (make-instance 'a))\n[x hi]",
        "a.tao:3: [x hi]: no method of `#<a>`, whose class is `a`, takes the message `hi`",
    );
}

#[test]
fn errors_of_the_runtime_name_a_line_too() {
    assert_error("(defun f (n) (+ 1 (f n)))\n(print 1)\n(f 1)", "a.tao:3: (f 1): resource error");
    assert_error("(defun f (_x)\n  (atom_length _x _))\n(print 1) (let (_y) (f _y))", "in function f at a.tao:1");
}

#[test]
fn check_warns_before_the_run() {
    let source = "(defun area (r) (* r rr))\n(area 1 2)\n(prnt [1 size])";
    let outcome = Sandbox::with_file("a.tao", source).tllp(&["check", "--deny-warnings", "a.tao"]);
    outcome.assert_status(1).assert_complains_of("a.tao:1:22").assert_complains_of("`area` takes 1 argument");
    outcome.assert_complains_of("did you mean `print`?");
}

#[test]
fn syntax_errors_have_a_place() {
    for (source, place) in [("(print\n (+ 1 2)", "a.tao:1:1"), ("(print 1]", "a.tao:1:9"), ("\n\"text", "a.tao:2:1")] {
        let outcome = Sandbox::with_file("a.tao", source).tllp(&["run", "a.tao"]);
        outcome.assert_status(1).assert_stdout("").assert_complains_of("syntax error").assert_complains_of(place);
    }
    let deep = "(".repeat(100_000);
    Sandbox::with_file("a.tao", deep).tllp(&["check", "a.tao"]).assert_status(1).assert_complains_of("nested more");
}

#[test]
fn resources_and_resolvers_call_each_other() {
    let sandbox = Sandbox::with_file("a.tao", "(assert (&dear _price) (pay _price) (> _price 2))");
    sandbox.write("b.tllp", "pay(X) :- coin(X).\nmain :- coin(1) -<> coin(5) -<> ('&dear'(X), coin(Y), write(X-Y)).");
    for mut engine in sandbox.both_engines(&["a.tao", "b.tllp"]) {
        Outcome::of(&mut engine).assert_status(0).assert_stdout("5-1");
    }
}

#[test]
fn objects_and_tail_calls_need_no_growing_memory() {
    let source = "(defclass box () (item))
        (defun even (n last) (if (= n 0) [last item] (odd (1- n) (make-instance 'box :item (vector n)))))
        (defun odd (n last) (funcall #'even n last))
        (print (even 3000000 nil))";
    for mut engine in Sandbox::with_file("a.tao", source).both_engines(&["a.tao"]) {
        Outcome::of(engine.env("TLLP_MEMORY_LIMIT", "32M")).assert_status(0).assert_stdout("#(1)\n");
    }
}

#[test]
fn other_executables_carry_no_tao() {
    let sandbox = Sandbox::with_file("a.pl", "main :- read(Goal), call(Goal).");
    sandbox.tllp(&["build", "a.pl"]).assert_status(0);
    let executable = sandbox.read("a");
    for text in ["make-instance", "takes the message", "Hclauses"] {
        assert!(!executable.windows(text.len()).any(|bytes| bytes == text.as_bytes()), "it holds {text:?}");
    }
}

#[test]
fn the_top_level_evaluates_forms() {
    let sandbox = Sandbox::with_file("a.tao", "(defun twice (x) (* 2 (base x))) (defun base (x) x)");
    sandbox.write("b.tao", "(assert (&colour red))");
    let input =
        "(twice\n 4) (defun base (x) 0)\n(twice 4)\n(car 1)\n)\n(:load \"b.tao\")\n(&colour _c)\n\"a\"\n(exit 3)";
    let outcome = Outcome::of(sandbox.command(TLLP).args(["repl", "a.tao"]).write_stdin(input));
    outcome.assert_status(3).assert_stdout("8\nbase\n0\nt\nt\n_c = red\n\"a\"\n");
    outcome.assert_complains_of("expected a list, found `1`").assert_complains_of("nothing is open here");
}

#[test]
fn the_top_level_completes_names_at_a_terminal() {
    let sandbox = Sandbox::with_file("a.tao", "(defun double-up (x) (* 2 x))");
    let mut terminal = Terminal::start(&sandbox, &["repl", "a.tao"]);
    terminal.expect("tao> ").send("(double-\t (string-len\t \"four\"))\r").expect("\n8").expect("tao> ").send("\x04");
    assert_eq!(terminal.status(), Some(0));
}

#[test]
fn a_trace_shows_the_program_and_not_its_support() {
    let source = "(defun twice (x) (* 2 x))\n(assert (&even _n ,(twice _n)))\n(print (&even 2 4))";
    let outcome = Sandbox::with_file("a.tao", source).tllp(&["run", "--trace", "a.tao"]);
    let ports: Vec<_> = outcome.stderr.lines().map(|line| line[8..].split("  %").next().unwrap().trim()).collect();
    assert_eq!(ports, ["call '&even'(2,4,_)", "call twice(2,_)", "exit twice(2,4)", "exit '&even'(2,4,t)"]);
}
