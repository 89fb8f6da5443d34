//! The Lisp in TAO: what a build refuses, what macros may do, and that `eval` agrees with the compiler.

use std::fs;

use super::assert_error;
use crate::support::{Outcome, Sandbox, project_root};

#[track_caller]
fn assert_refused(source: &str, messages: &[&str]) {
    let outcome = Sandbox::with_file("a.tao", source).tllp(&["run", "a.tao"]);
    outcome.assert_status(1).assert_stdout("");
    messages.iter().for_each(|message| _ = outcome.assert_complains_of(message));
    assert!(!outcome.stderr.contains('$'), "{outcome:#?}");
}

#[track_caller]
fn assert_warns(source: &str, message: &str) {
    let sandbox = Sandbox::with_file("a.tao", source);
    sandbox.tllp(&["check", "a.tao"]).assert_status(0).assert_complains_of(message);
}

#[test]
fn assert_does_not_redefine_a_system_function() {
    let explained = "`assert` adds a clause to a resolver, and cannot redefine the system function";
    assert_refused("(defun f (x)\n  (assert (> x 0)) x)", &[explained, "`>`", "a.tao:2:3", "(unless TEST (error"]);
    assert_refused("(assert (append () _x _x))", &[explained, "`append`"]);
    assert_refused("(defun f (x) (assert (and x x)))", &[explained, "`and`"]);
    assert_refused("(defun f (x) (assert x))", &["malformed `assert`", "adds a clause to a resolver"]);
    assert_error("(print 1) (eval '(assert (> 1 0)))", "cannot redefine the system function `>`");
    assert_warns("(defun valid (x) x) (defun f (x) (assert (valid x)))", "which replaces the function `valid`");
    assert_warns("(defun second (x) x)", "this redefines the system function `second`");
}

#[test]
fn a_form_is_named_as_it_was_written() {
    assert_refused("(setf (length x) 1)", &["`(length ...)` is no place that can be assigned", "a.tao:1:7"]);
    assert_refused("(incf (char s 0))", &["`(char ...)` cannot be assigned, since strings do not change"]);
    assert_refused("(setf x)", &["malformed `setf`"]);
    assert_refused("(dolist (5 '(1)) 1)", &["malformed `dolist`"]);
    assert_refused("(loop for x in '(1) gather x)", &["`gather` starts no clause of loop", "a.tao:1:21"]);
    assert_refused("(defstruct (a (:type list)) b)", &["`:type` is an option of defstruct that TAO does not have"]);
    assert_refused("(let () (defmacro m () 1))", &["`defmacro` must stand at the top level"]);
    assert_refused("(print `,@x)", &["there is no list here for `,@`"]);
    assert_refused("(print #\\Nothing)", &["no character has this name"]);
    assert_warns("(tagbody top (go top))", "`tagbody` is Common Lisp that TAO does not have");
    assert_warns("(handler-case 1 (eror () 2))", "there is no condition type `eror`");
    assert_warns("(find 1 '(1) :tset #'eq)", "did you mean `:test`?");
    assert_warns("(defun f (&key a) a) (f :b 1)", "`f` takes no keyword `:b`");
    assert_warns("(let ((l (list 1))) (delete 1 l) l)", "the value of `delete` is dropped");
}

#[test]
fn errors_of_the_lisp_name_their_form() {
    assert_error("(defstruct p x) (print 1)\n(p-x 5)", "a.tao:2: (p-x 5): expected a p, found `5`");
    assert_error("(print 1) (gethash 1 2)", "(gethash 1 2): expected a hash-table, found `2`");
    assert_error("(print 1) (char \"ab\" 2)", "`2` is no index of a string of length 2");
    assert_error("(print 1) (format t \"~{~a\" nil)", "`~{` of the format has no `~}`");
    assert_error("(print 1) (format t \"~{~%~}\" '(1))", "would never end");
    assert_error("(print 1) (destructuring-bind (a b) '(1) a)", "`(1)` has too few items for the pattern");
    assert_error("(define-condition c (error) () (:report \"bad\"))\n(print 1) (error 'c)", "a.tao:2: (error 'c): bad");
    assert_error("(print 1) (funcall (block b (lambda () (return-from b))))", "the block to return from has ended");
    assert_error("(defmacro m (&body b) `(progn ,@b))\n(m (print 1)\n   (car 2))", "a.tao:3: (car 2): expected a list");
}

#[test]
fn a_macro_that_goes_wrong_is_an_error_at_its_call() {
    assert_refused("(defmacro m (x) (car x))\n(print (m 5))", &["in the macro `m`: expected a list", "a.tao:2:8"]);
    assert_refused("(defmacro m (a b) a) (m 1)", &["in the macro `m`: `(1)` has too few items"]);
    assert_refused("(defmacro m () '(m)) (m)", &["still expands"]);
    assert_refused("(defmacro m () '(list (m))) (print (m))", &["expands to more than"]);
    assert_refused("(defmacro m () '(list (m) (m))) (print (m))", &["expands to more than"]);
    assert_refused("(defmacro m () (lambda ())) (m)", &["its expansion holds a function"]);
    assert_refused("(defmacro m () (loop)) (m)", &["it runs for too long"]);
}

#[test]
fn a_build_performs_no_effect_of_the_program() {
    let source = "(defvar *x* (progn (open made write _) 1)) (print 'run) (defmacro m () (print 'expanded) 2) (m)";
    let sandbox = Sandbox::with_file("a.tao", source);
    sandbox.tllp(&["build", "a.tao"]).assert_status(0).assert_stdout("");
    sandbox.write("b.tao", format!("{source} (defmacro n () *x*) (n)"));
    sandbox.tllp(&["check", "b.tao"]).assert_status(1).assert_complains_of("it may not read input, use files");
    assert!(!sandbox.path("made").exists());
    // The interpreter would make it several times as large.
    sandbox.write("plain.tao", "(open made write _) (print 2)");
    sandbox.tllp(&["build", "plain.tao"]).assert_status(0);
    assert!(sandbox.read("a").len() < sandbox.read("plain").len() * 3 / 2);
}

#[test]
fn eval_agrees_with_the_compiler() {
    let (mut source, mut expected) = (String::new(), String::new());
    for name in
        ["conditions", "functions", "loop_clauses", "places", "sequences", "next_method", "prolog_goals", "macros"]
    {
        let read =
            |extension| fs::read_to_string(project_root().join(format!("tests/cases/tao/{name}.{extension}"))).unwrap();
        source += &format!("(eval '(progn {}))\n", read("tao"));
        // Under eval a macro is expanded each time that its call is run.
        expected += &read("out").replace("(1 2)\n((1 2) (1 2) ((c . 5)))", "(2 2)\n((1 2) (3 4) ((c . 5)))");
    }
    Sandbox::with_file("a.tao", source).tllp(&["run", "a.tao"]).assert_status(0).assert_stdout(&expected);
}

#[test]
fn prolog_gets_strings_in_the_shape_that_it_uses() {
    let tao = "(assert (greeting \"hi\")) (let (_n _s) (maplist measure (\"abc\") (_n) (_s)) (prin1 (list _n _s)))";
    let plain = "measure(S, N, G) :- atom_length(S, N), greeting(G), string(G).";
    let with_codes = "measure(string(Cs), N, string(G)) :- length(Cs, N), greeting(string(G)), G = [0'h|_].";
    for prolog in [plain, with_codes] {
        let sandbox = Sandbox::with_file("a.tao", tao);
        sandbox.write("b.pl", prolog);
        for mut engine in sandbox.both_engines(&["a.tao", "b.pl"]) {
            Outcome::of(&mut engine).assert_status(0).assert_stdout("(3 \"hi\")");
        }
    }
}

#[test]
fn loops_of_handlers_tables_and_bindings_need_no_growing_memory() {
    let source = "(defvar *level* 0) (define-condition odd (error) ())
        (let ((table (make-hash-table :test 'equal)) (caught 0))
          (dotimes (i 300000)
            (let ((*level* i)) (setf (gethash (format nil \"~a\" *level*) table) (list i)))
            (remhash (format nil \"~a\" (- i 5)) table)
            (handler-case (when (oddp i) (error 'odd)) (odd () (incf caught))))
          (print (list (hash-table-count table) caught)))";
    for mut engine in Sandbox::with_file("a.tao", source).both_engines(&["a.tao"]) {
        Outcome::of(engine.env("TLLP_MEMORY_LIMIT", "16M")).assert_status(0).assert_stdout("(5 150000)\n");
    }
}

#[test]
fn the_manual_lists_every_name() {
    let manual = ["tao", "lisp"]
        .map(|page| fs::read_to_string(project_root().join(format!("docs/{page}.md"))).unwrap())
        .concat();
    let words: Vec<&str> = manual.split(|c: char| c.is_whitespace() || "`()[],".contains(c)).collect();
    let is_listed =
        |name: &str| words.contains(&name) || name.starts_with('c') && name[1..].trim_start_matches(['a', 'd']) == "r";
    let missing: Vec<_> = tllp_frontend::tao::built_in_names().filter(|name| !is_listed(name)).collect();
    assert!(missing.is_empty(), "{missing:?}");
}
