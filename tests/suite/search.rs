//! Searches and tables as the command shows them: refusals, progress, the tools, and what an executable holds.

use crate::support::{Case, Mode, Outcome, Sandbox, TLLP, Terminal, check_all, project_root};

const ENDLESS: &str = "up(up, Then) :- n(N), sleep(0.002), M is N + 1, n(M) -<> Then.
    endless :- n(0) -<> reachable(up, fail).
    :- table slow/1.
    slow(0).
    slow(N) :- slow(M), M < 3, ( retract(armed) -> write(1+1), nl, flush_output, repeat, fail ; N is M + 1 ).
    :- dynamic armed/0.
    armed.";

#[test]
fn what_cannot_be_tabled_is_named() {
    let programs = [
        (":- table p/1.\np(X) :- q(X).\nq(X) :- coin(X).\nmain :- coin(1) -<> p(_).", "it reaches bounded resources"),
        (":- table p/1.\np(L) :- maplist(coin, L).\nmain :- coin(1) -<> p(_).", "`coin/1` is one"),
        (":- table p/0.\np :- a -<> a.\nmain :- p.", "it reaches bounded resources"),
        (":- table p/0.\np :- reachable(s, true).\ns(_, _).\nmain :- p.", "it reaches bounded resources"),
        (":- table p/0.\nmain :- p => p.", "cannot table `p/0`: it takes resources"),
        (":- table p/1.\n:- dynamic p/1.\nmain.", "incremental tabling is not supported"),
        (":- table p/1 as incremental.\nmain.", "tabling as incremental is not supported"),
        (":- table p(_, least).\nmain.", "this is not a mode of a table"),
        (":- table p(lattice(join/2)).\nmain.", "this is not a mode of a table"),
        (":- table p/x.\nmain.", "expected a predicate indicator"),
        (":- table atom/1.\nmain.", "cannot define `atom/1`"),
    ];
    for (program, complaint) in programs {
        Sandbox::with_file("p.tllp", program)
            .tllp(&["check", "p.tllp"])
            .assert_status(1)
            .assert_complains_of(complaint);
    }
}

#[test]
fn a_table_without_clauses_gets_a_warning() {
    Sandbox::with_file("p.pl", ":- table p/1.\np(_, _).\nmain.")
        .tllp(&["check", "p.pl"])
        .assert_complains_of("`p/1` is tabled but has no clauses");
}

#[test]
fn an_error_names_the_predicate_and_its_line() {
    let programs = [
        (":- table p/0.\np :- tnot(p).\nmain :- p.", ["well-founded negation is not supported", "p/0 at p.tllp:2"]),
        (":- table p/1.\n\np(X) :- X is foo + 1.\nmain :- p(_).", ["foo/0", "in p/1 at p.tllp:3"]),
        (
            "main :- true,\n  r(_) -<> reachable(s, true).\ns(_, _).",
            ["the facts of a state must be ground", "main/0 at p.tllp:2"],
        ),
    ];
    for (program, complaints) in programs {
        let sandbox = Sandbox::with_file("p.tllp", program);
        for mut engine in sandbox.both_engines(&["p.tllp"]) {
            let outcome = Outcome::of(&mut engine);
            complaints.iter().for_each(|text| _ = outcome.assert_status(2).assert_complains_of(text));
        }
    }
}

#[test]
fn a_long_search_shows_its_progress_until_ctrl_c() {
    let sandbox = Sandbox::with_file("f.tllp", ENDLESS);
    let mut terminal = Terminal::start(&sandbox, &["repl", "f.tllp"]);
    terminal.at_prompt("endless.\r").expect("searching: ").expect(" states, ").expect("\x1b8").send("\x03");
    assert!(terminal.shown_before("% interrupted").contains("\x1b[K"));
    terminal
        .at_prompt("n(0) -<> (best_plan(up, n(1), Plan), n(Still)).\r")
        .expect("Plan = [0-up],")
        .expect("Still = 0");
    // Nor does it leave half a table.
    terminal.send("\r").at_prompt("slow(_).\r").expect("1+1").send("\x03").expect("% interrupted");
    terminal.at_prompt("aggregate_all(count, slow(_), Count).\r").expect("Count = 4");
}

#[test]
fn progress_is_only_for_a_terminal() {
    let sandbox = Sandbox::with_file("f.tllp", ENDLESS);
    let outcome = sandbox.tllp(&["run", "f.tllp", "-g", "n(0) -<> (reachable(up, n(600)), erase)"]);
    assert_eq!(outcome.assert_status(0).stderr, "");
}

#[test]
fn consulting_a_file_again_forgets_its_tables() {
    let again = "open('t.pl', write, S), write(S, ':- table p/1. p(X) :- p(X). p(new).'), close(S), consult(t)";
    let sandbox =
        Sandbox::with_file("p.pl", format!("main :- consult(t), G = p(A), G, {again}, H = p(B), H, write(A-B)."));
    for mut engine in sandbox.both_engines(&["p.pl"]) {
        sandbox.write("t.pl", ":- table p/1.\np(old).\n");
        Outcome::of(&mut engine).assert_status(0).assert_stdout("old-new");
    }
}

#[test]
fn watching_changes_no_answer() {
    let names =
        ["search/states.tllp", "search/plans.tllp", "tabling/recursion.pl", "tabling/control.pl", "tabling/modes.pl"];
    check_all(&names.map(|name| project_root().join("tests/cases").join(name)), |path| {
        let expected = std::fs::read_to_string(path.with_extension("out")).unwrap();
        Case { modes: &[Mode::Observed], ..Case::new(path, expected) }.check()
    });
}

#[test]
fn an_executable_holds_only_the_one_that_it_uses() {
    const PARTS: [&str; 3] = ["tllp_builtin_search_3", "tllp_builtin_tabled_2", "tllp_feature_library"];
    let step = "s(x, Then) :- a, b -<> Then.\nrun(Goal) :- a -<> Goal.\nc(_, 1).\n";
    for (program, holds) in [
        ("main :- run(s(_, b)).", [false, false, false]),
        (
            "main :- run((findall(x, reachable(s, \\+ a), [_]), best_plan(s, b, _, [minimise(cost(c))]), a)).",
            [true, false, false],
        ),
        (":- table p/1.\np(X) :- p(X) ; X = 1.\nmain :- p(_).", [false, true, false]),
    ] {
        let sandbox = Sandbox::with_file("p.tllp", format!("{step}{program}"));
        Outcome::of(sandbox.command(TLLP).args(["build", "p.tllp"])).assert_status(0);
        sandbox.execute("p").assert_status(0);
        let bytes = String::from_utf8_lossy(&sandbox.read("p")).into_owned();
        assert_eq!(PARTS.map(|part| bytes.contains(part)), holds, "{program}");
    }
}
