//! `tllp test` and `run_tests/0,1`.

use crate::support::{Outcome, Sandbox, TLLP};

/// Runs the tests emulated, native and unoptimised, which must all say the same.
fn test_everywhere(sandbox: &Sandbox, args: &[&str]) -> Outcome {
    let run = |extra: &[&str]| sandbox.tllp(&[&["test"], args, extra].concat());
    let emulated = run(&[]);
    for extra in ["--native", "-O0"] {
        let other = run(&[extra]);
        assert_eq!((other.status, &other.stdout), (emulated.status, &emulated.stdout), "{extra}: {other:#?}");
    }
    let stressed = Outcome::of(sandbox.command(TLLP).arg("test").args(args).env("TLLP_GC_STRESS", "1"));
    assert_eq!(stressed.stdout, emulated.stdout);
    emulated
}

fn in_unit(tests: &str) -> String {
    format!(":- begin_tests(u).\n{tests}\n:- end_tests(u).\n")
}

#[track_caller]
fn assert_shows(outcome: &Outcome, text: &str) {
    assert!(outcome.stdout.contains(text), "no {text:?} in\n{}{}", outcome.stdout, outcome.stderr);
}

#[test]
fn every_option_can_pass() {
    let tests = in_unit(
        ":- dynamic(held/1).
        test(plain) :- true.
        test(bare, X == 3) :- X is 1 + 2.
        test(checks, [true(X > 1), true((X < 3, Y =@= f(_))), X =:= 2.0]) :- X = 2, Y = f(_).
        test(all, all(X == [b, a, b])) :- member(X, [b, a, b]).
        test(set, set(X == [b, a])) :- member(X, [a, b, a]).
        test(throws, throws(ball(_))) :- throw(ball(1)).
        test(error, error(evaluation_error(zero_divisor))) :- X = 0, _ is 1 / X.
        test(fail, fail) :- member(c, [a, b]).
        test(nondet, nondet) :- member(_, [a, b]).
        test(choice) :- member(_, [a, b]).
        test(cut, X == a) :- member(X, [a, b]), !.
        test(setup, [setup((N = 7, assertz(held(N)))), cleanup(retract(held(N))), X == N]) :- held(X).
        test(cleaned, fail) :- held(_).
        test(forall, [forall(member(X-Y, [1-2, 2-4])), Z =:= Y]) :- Z is 2 * X.
        test(condition, condition(fail)) :- fail.
        test(blocked, blocked('not yet')) :- fail.
        test(fixme, fixme(soon)) :- fail.
        test(name(1), timeout(100)) :- write(noise).",
    );
    let names = "plain bare checks all set throws error fail nondet".split(' ');
    let passed: String = names.map(|name| format!("test u:{name} ... ok\n")).collect();
    test_everywhere(&Sandbox::with_file("a.pl", tests), &["a.pl"]).assert_status(0).assert_stdout(&format!(
        "{passed}test u:choice ... ok, but left a choice point\ntest u:cut ... ok\ntest u:setup ... ok\ntest u:cleaned ... ok\n\
         test u:forall ... ok\ntest u:condition ... skipped: the condition does not hold\ntest u:blocked ... skipped: not yet\n\
         test u:fixme ... skipped: fixme(soon)\ntest u:name(1) ... noise\ntest u:name(1) ... ok\n\n15 passed, 0 failed, 3 skipped\n"
    ));
}

#[test]
fn a_failure_shows_what_was_expected_beside_what_came() {
    let cases = [
        ("test(t, X == 3) :- X = 2.", "  expected: 3\n       got: 2\n"),
        ("test(t, 3 == X) :- X = 'a b'.", "  expected: 3\n       got: 'a b'\n"),
        ("test(t, X == Y) :- f(X, Y) = f(_, _).", "  expected: A\n       got: B\n"),
        ("test(t, true(X > 3)) :- X = 1.", "  expected: 1>3\n       got: that it does not hold\n"),
        ("test(t) :- a == b.", "  expected: success\n       got: failure\n"),
        ("test(t, fail) :- true.", "  expected: failure\n       got: success\n"),
        ("test(t, fail) :- throw(x).", "  expected: failure\n       got: the exception x\n"),
        ("test(t, throws(a)) :- throw(b).", "  expected: the exception a\n       got: the exception b\n"),
        ("test(t, throws(f(a))) :- throw(f(_)).", "  expected: the exception f(a)\n       got: the exception f(A)\n"),
        ("test(t, all(X == [1, 2])) :- member(X, [2, 1]).", "  expected: [1,2]\n       got: [2,1]\n"),
        ("test(t, set(X == [2, 1])) :- member(X, [1, 1]).", "  expected: [1,2]\n       got: [1]\n"),
        ("test(t, [forall(between(1, 3, N)), N =:= 1]) :- true.", "       for: N = 2\n  expected: 1\n       got: 2\n"),
        ("test(t, setup(fail)) :- true.", "   problem: the setup failed\n"),
        (
            "test(t, cleanup(throw(x))) :- true.",
            "   problem: the cleanup raised an exception\n       got: the exception x\n",
        ),
        (
            "test(t, timeout(0.05)) :- catch(( repeat, fail ), _, true).",
            "  expected: an end within 0.05 seconds\n       got: a longer run\n",
        ),
    ];
    let sandbox = Sandbox::with_file("a.pl", in_unit(&cases.map(|(test, _)| test).join("\n")));
    let outcome = sandbox.tllp(&["test", "a.pl"]);
    for ((test, report), line) in cases.iter().zip(2..) {
        assert_shows(outcome.assert_status(1), &format!("\nFAILED u:t\n --> a.pl:{line}\n  | {test}\n{report}"));
    }
    assert_shows(&outcome, "\n0 passed, 15 failed, 0 skipped\n");
    sandbox.tllp(&["test", "a.pl", "--native"]).assert_status(1).assert_stdout(&outcome.stdout);
}

#[test]
fn long_values_and_many_instances_are_cut_short() {
    let tests = "test(long, X == Y) :- numlist(1, 500, X), numlist(1, 499, Y).
        test(many, forall(between(1, 1000, _))) :- fail.
        test(cyclic, X == a) :- X = f(X).
        test(memory) :- grow([]).
        grow(List) :- grow([x|List]), atom(List).";
    let sandbox = Sandbox::with_file("a.pl", in_unit(tests));
    let outcome = Outcome::of(sandbox.command(TLLP).args(["test", "a.pl"]).env("TLLP_MEMORY_LIMIT", "16M"));
    for text in [
        "     first: item 500 is 500 in place of the end\n",
        "  and 995 more\n",
        "resource_error",
        "0 passed, 4 failed",
    ] {
        assert_shows(outcome.assert_status(1), text);
    }
    assert!(outcome.stdout.len() < 3000, "{}", outcome.stdout);
}

#[test]
fn a_failure_in_tllp_is_explained() {
    let sandbox = Sandbox::with_file("shop.tllp", ":- module(shop, []).\n:- write(loaded).\nbuy :- coin(2).\n");
    let tests =
        "test(exact) :- coin(2) -<> buy.\ntest(change) :- (coin(2), coin(1)) -<> buy.\ntest(late) :- coin(2) -<> @buy.";
    sandbox.write("shop.plt", in_unit(tests));
    let outcome = test_everywhere(&sandbox, &["shop.tllp"]);
    assert_shows(outcome.assert_status(1), "test u:exact ... ok\n");
    assert_shows(&outcome, "stopped at shop.plt:3:\n    coin(1), added at shop.plt:3, was left over");
    assert_shows(&outcome, "stopped at shop.tllp:3 in shop:buy/0:\n    coin(2) failed at tick 1\n");
    assert_eq!(outcome.stdout.matches("loaded").count(), 1);
}

#[test]
fn prolog_is_explained_on_request() {
    let tests = "test(a) :- assertz(seen(1)).\ntest(b) :- true, 1 > 2.\ntest(c) :- \\+ seen(1).";
    let sandbox = Sandbox::with_file("a.pl", in_unit(tests));
    assert!(!sandbox.tllp(&["test", "a.pl"]).stdout.contains("stopped"));
    let outcome = sandbox.tllp(&["test", "a.pl", "--explain"]);
    assert_shows(&outcome, "stopped at a.pl:3:\n    1>2 failed");
    assert_shows(&outcome, "It did not fail again when it was watched, for up to 20 seconds.\n  That run lacked what");
}

#[test]
fn a_test_in_tokio_runs_over_an_interval() {
    let tests =
        "test(right, Y == 3) :- length(3), count(X), fin(Y = X).\ntest(wrong) :- length(3), count(X), fin(X = 4).";
    let sandbox = Sandbox::with_file("a.tokio", format!("count(X) :- X = 0, X gets X + 1.\n{}", in_unit(tests)));
    let outcome = test_everywhere(&sandbox, &["a.tokio", "--explain"]);
    assert_shows(outcome.assert_status(1), "3=4 failed at tick 3\n\n1 passed, 1 failed");
}

#[test]
fn a_halt_fails_its_test_and_the_others_still_run() {
    let sandbox = Sandbox::with_file("a.pl", in_unit("test(a) :- halt.\ntest(b).\ntest(c) :- halt(3)."));
    test_everywhere(&sandbox, &["a.pl"]).assert_status(1).assert_stdout(
        "test u:a ... FAILED\ntest u:b ... ok\ntest u:c ... FAILED\n\nFAILED u:a\n --> a.pl:2\n   problem: the program halted with \
         status 0\n\nFAILED u:c\n --> a.pl:4\n   problem: the program halted with status 3\n\n1 passed, 2 failed, 0 skipped\n",
    );
    sandbox.write("b.pl", format!("quit :- halt.\n:- quit.\n{}", in_unit("test(a).")));
    sandbox.tllp(&["test", "b.pl"]).assert_status(1).assert_complains_of("before it came to a test");
}

#[test]
fn a_unit_keeps_its_helpers_and_shares_the_rest() {
    let program = ":- dynamic(seen/1).\nlast_seen(X) :- seen(X).\nhas_edge :- edge(_, _).\nlink :- assertz(edge(b, c)).\nmember(_, _) :- throw(mine).
        :- begin_tests(one, [setup(assertz(seen(1))), cleanup(retractall(seen(_)))]).
        helper(1).
        test(helper, all(X == [1])) :- helper(X).
        test(database, X == 1) :- last_seen(X).
        test(fixture) :- assertz(edge(a, b)), has_edge.
        :- end_tests(one).
        :- begin_tests(two).
        :- op(700, xfx, ===>).
        helper(2 ===> 3).
        test(helper, all(X == [2 ===> 3])) :- G = helper, call(G, X).
        test(database, fail) :- last_seen(_).
        :- end_tests(two).
        name_of(has_edge).
        :- begin_tests(computed).
        :- name_of(Name), assertz(chosen(Name)).
        test(name) :- chosen(Name), call(Name).
        :- end_tests(computed).
        :- begin_tests(three, [setup(fail)]).\ntest(a).\n:- end_tests(three).
        :- begin_tests(four, [blocked(off)]).\ntest(a) :- fail.\n:- end_tests(four).\n";
    for (dialect, start) in
        [("default", ""), ("swi", ""), ("default", ":- module(m, []).\n"), ("swi", ":- module(m, []).\n")]
    {
        let outcome =
            test_everywhere(&Sandbox::with_file("a.pl", format!("{start}{program}")), &["a.pl", "--dialect", dialect]);
        assert_shows(&outcome, "the unit's setup failed\n\n6 passed, 1 failed, 1 skipped\n");
    }
}

#[test]
fn test_files_go_with_their_subjects() {
    let sandbox = Sandbox::with_file(
        "main.pl",
        ":- use_module('lib/my part').\n:- initialization(main).\nmain :- write(ran), halt.\n",
    );
    sandbox.write(
        "lib/my part.pl",
        ":- module(part, []).\n:- op(200, xfy, ^^).\n:- set_prolog_flag(double_quotes, atom).\nhidden(1 ^^ a).\n",
    );
    sandbox.write(
        "lib/my part.plt",
        format!("\u{feff}{}", in_unit("test(é, X == 1) :- hidden(X ^^ \"a\").").replace('\n', "\r\n")),
    );
    for file in ["main.pl", "lib/my part.pl", "lib/my part.plt"] {
        test_everywhere(&sandbox, &[file])
            .assert_status(0)
            .assert_stdout("test u:é ... ok\n\n1 passed, 0 failed, 0 skipped\n");
    }
}

#[test]
fn a_filter_chooses_tests() {
    let sandbox = Sandbox::with_file("a.pl", in_unit("test(apple).\ntest(pear) :- fail.\ntest(plum)."));
    let chosen = "test u:apple ... ok\ntest u:plum ... ok\n\n2 passed, 0 failed, 0 skipped\n";
    sandbox.tllp(&["test", "a.pl", "--filter", "u:a", "-f", "lum"]).assert_status(0).assert_stdout(chosen);
    sandbox.tllp(&["test", "a.pl", "-f", "fig"]).assert_status(1).assert_complains_of("none of the 3 tests");
    sandbox.write("b.pl", "main.\n");
    sandbox.tllp(&["test", "b.pl"]).assert_status(1).assert_complains_of("there are no tests");
}

#[test]
fn a_test_that_cannot_be_loaded_is_an_error_in_both_dialects() {
    let cases = [
        (in_unit("test(a, thorws(x))."), "did you mean `throws`?"),
        (in_unit("test(a, X > 1) :- X = 2."), "write a check as `true(Goal)`"),
        (in_unit("test(a, [fail, throws(x)])."), "expects two different things"),
        (in_unit("test(a, all([1]))."), "must compare the answers with a list"),
        (in_unit("test(a).").repeat(2), "another unit has this name"),
        (":- begin_tests(u).\ntest(a).\n".into(), "never closed"),
        (":- begin_tests(u).\ntest(a).\n:- end_tests(v).\n".into(), "not the name of the open unit"),
        (":- end_tests(u).\n".into(), "without `:- begin_tests`"),
        (":- begin_tests(_).\n:- end_tests(u).\n".into(), "must be an atom"),
    ];
    for (text, message) in cases {
        for dialect in ["default", "swi"] {
            let outcome = Sandbox::with_file("a.pl", &text).tllp(&["test", "a.pl", "--dialect", dialect]);
            outcome.assert_status(1).assert_complains_of(message).assert_complains_of("a.pl:").assert_stdout("");
        }
    }
}

#[test]
fn text_that_is_lost_fails_the_run() {
    for lost in ["test(b) :- f(.", ":- include(missing).", ":- if(throw(x)).\ntest(b).\n:- endif."] {
        let sandbox = Sandbox::with_file("a.pl", in_unit(&format!("test(a).\n{lost}")));
        sandbox.tllp(&["test", "a.pl"]).assert_status(1).assert_complains_of("a.pl:3");
        assert_shows(sandbox.tllp(&["test", "a.pl", "--dialect", "swi"]).assert_status(1), "1 passed");
    }
}

#[test]
fn what_only_a_unit_asserts_is_its_own() {
    let unit = |name| {
        format!(
            ":- begin_tests({name}).\ntest(t, all(X == [{name}])) :- assertz(tmp({name})), tmp(X).\n\
        test(u, error(existence_error(_, _))) :- looks.\n:- end_tests({name}).\n"
        )
    };
    let sandbox = Sandbox::with_file("a.pl", format!("looks :- tmp(_).\n{}{}", unit("a"), unit("b")));
    assert_shows(test_everywhere(&sandbox, &["a.pl"]).assert_status(0), "4 passed");
}

#[test]
fn a_unit_is_set_up_once_and_sees_computed_names() {
    let program = ":- module(m, []).\n:- dynamic(row/1).\nprivate(1).
        :- initialization(( assertz(row(0)) -> true ; halt(1) )).\n:- initialization(( write(no), halt )).
        :- begin_tests(outer, [setup(assertz(row(1))), cleanup(retractall(row(_)))]).
        test(add) :- assertz(row(2)), open_null_stream(S), set_stream(S, alias(user_output)).
        :- begin_tests(inner).\ntest(name) :- atom_concat(priv, ate, Name), apply(Name, [1]).\n:- end_tests(inner).
        test(count, all(N == [0, 1, 2])) :- row(N).
        :- end_tests(outer).";
    let outcome = test_everywhere(&Sandbox::with_file("a.pl", program), &["a.pl"]);
    outcome.assert_status(0).assert_complains_of("is left out, since it halts").assert_stdout(
        "test outer:add ... ok\ntest outer:count ... ok\ntest inner:name ... ok\n\n3 passed, 0 failed, 0 skipped\n",
    );
}

#[test]
fn a_halt_in_a_setup_or_an_explanation_costs_no_other_test() {
    let program = ":- begin_tests(a, [setup(halt(141))]).\ntest(x).\n:- end_tests(a).\n:- dynamic(seen/0).\n"
        .to_owned()
        + &in_unit(
            "test(first) :- assertz(seen).\ntest(second) :- ( seen -> fail ; halt ).\ntest(third) :- coin(1) -<> coin(2).",
        );
    let outcome = test_everywhere(&Sandbox::with_file("a.tllp", program), &["a.tllp"]);
    for text in ["halted with status 141", "coin(2) failed at tick 0", "1 passed, 3 failed"] {
        assert_shows(outcome.assert_status(1), text);
    }
}

#[test]
fn a_program_may_run_its_own_tests() {
    let units = ":- use_module(library(plunit)).\n:- begin_tests(a).\ntest(x).\ntest(y).\n:- end_tests(a).\n\
                 :- begin_tests(b).\ntest(z) :- fail.\n:- end_tests(b).\n";
    let sandbox =
        Sandbox::with_file("a.pl", format!("{units}main :- run_tests(a:y), run_tests([a]), \\+ run_tests.\n"));
    for mut command in sandbox.both_engines(&["a.pl"]) {
        let outcome = Outcome::of(&mut command);
        assert_shows(outcome.assert_status(0), "test a:y ... ok\n1 passed, 0 failed, 0 skipped\ntest a:x");
        assert_shows(&outcome, "test b:z ... FAILED\n --> a.pl:7\n  | test(z) :- fail.\n");
        assert!(outcome.stdout.ends_with("2 passed, 1 failed, 0 skipped\n"));
    }
    sandbox.tllp(&["run", "a.pl", "-g", "run_tests"]).assert_status(1);
    sandbox.tllp(&["run", "a.pl", "-g", "run_tests(c)"]).assert_status(2).assert_complains_of("unit test c");
    sandbox.write("b.pl", format!("{units}:- run_tests(a).\n"));
    assert_shows(sandbox.tllp(&["run", "b.pl", "--dialect", "swi"]).assert_status(0), "2 passed");
    assert_eq!(sandbox.tllp(&["test", "b.pl"]).stdout.matches("test a:x").count(), 1);
    let outcome = Outcome::of(sandbox.command(TLLP).args(["repl", "a.pl"]).write_stdin("run_tests(a).\n"));
    assert_shows(&outcome, "2 passed, 0 failed, 0 skipped\ntrue.\n");
}

#[test]
fn an_ordinary_build_leaves_the_tests_out() {
    let (program, units) = ("main :- write(hi).\ncheck :- run_tests.\n", in_unit(":- write(no).\ntest(a) :- f(."));
    let built = [program.to_owned(), format!("{program}{units}")].map(|text| {
        let sandbox = Sandbox::with_file("a.pl", text);
        sandbox.write("a.plt", &units);
        assert_eq!(sandbox.tllp(&["build", "a.pl"]).assert_status(0).stderr, "");
        sandbox.execute("a").assert_stdout("hi");
        sandbox.read("a").len()
    });
    assert_eq!(built[0], built[1]);
}

#[test]
fn a_program_keeps_its_own_use_of_the_names() {
    let sandbox =
        Sandbox::with_file("a.pl", format!("main :- run_tests.\nrun_tests :- write(mine).\n{}", in_unit("test(a).")));
    sandbox.tllp(&["run", "a.pl"]).assert_status(0).assert_stdout("mine");
    assert_shows(sandbox.tllp(&["test", "a.pl"]).assert_status(0), "1 passed");
}

#[test]
fn the_manual_is_right() {
    crate::documents::replay("docs/testing.md");
}
