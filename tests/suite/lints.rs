//! What `tllp check` knows about resources, and its options for CI and editors.

use serde_json::{Value, json};

use crate::support::{Sandbox, check_all, files_under, project_root};

const UNCONSUMED: &str = "nothing can consume the resource `r/1`";
const EARLY: &str = "the resource `r/1` is only asked for at an earlier tick";
const ARITY: &str = "no call has the arity of the resource `r/1`";

fn messages(program: &str) -> Vec<Value> {
    let outcome = Sandbox::with_file("p.tllp", program).tllp(&["check", "p.tllp", "--message-format", "json"]);
    assert_eq!(outcome.stderr, "");
    outcome.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn judge(program: &str, expected: &[&str]) -> Result<(), String> {
    let mut found: Vec<String> =
        messages(program).iter().map(|found| found["message"].as_str().unwrap().into()).collect();
    found.retain(|message| !message.ends_with("is not defined"));
    if found == expected { Ok(()) } else { Err(format!("{program}\n  gave {found:?}")) }
}

#[test]
fn resources_that_cannot_be_used_draw_a_warning() {
    let cases = [
        ("main :- r(1) -<> true.", UNCONSUMED),
        ("main :- #r(1) -<> p, r(_).\np :- maplist(q, [1]).\nq(_).", UNCONSUMED),
        ("main :- r(f(1)) -<> r(f(2)).", UNCONSUMED),
        ("main :- r(1) -<> !(r(_), erase).", UNCONSUMED),
        ("main :- r(1) -<> @r(_).", UNCONSUMED),
        ("main :- r(1) -<> @erase.", UNCONSUMED),
        ("main :- (r(1) & s) -<> fact(_).\n:- dynamic fact/1.", UNCONSUMED),
        ("main :- @r(1) -<> r(_).", EARLY),
        ("main :- @ @ #r(1) -<> (p, erase).\np :- r(_) ; @r(_).", EARLY),
        ("main :- (p :- r(_)) => @r(1) -<> p.", EARLY),
        ("main :- r(1) @+ 3 -<> r(_) @+ 2.", EARLY),
        ("main :- r(1) @+ 1000000000000 -<> r(_) @+ 999999999999.", EARLY),
        ("p(D) :- @r(1) @+ D -<> r(_).\nmain :- p(1).", EARLY),
        ("main :- r(1) @+ 100 -<> r(_) @+ 101.", UNCONSUMED),
        ("main :- r(1) @+ 100 -<> erase @+ 101.", UNCONSUMED),
        ("p(D) :- r(1) -<> @r(_) @+ D.\nmain :- p(1).", UNCONSUMED),
        ("p(D) :- r(1) @+ D -<> (now(_), next_delay(_), current_resources(_)).\nmain :- p(1).", UNCONSUMED),
        ("main :- phrase(g, []).\ng --> r(1) -<> [].", UNCONSUMED),
        ("main :- r(1) -<> r(_, _).", ARITY),
        ("main :- r(1) => call(_).\np :- r.", ARITY),
    ];
    check_all(&cases, |(program, warning)| judge(program, &[warning]));
}

#[test]
fn what_may_work_draws_none() {
    let late = format!("main :- {0} r(1) -<> {0} r(_).", "@ ".repeat(70));
    let programs = [
        "main :- r(1) -<> p.\np :- erase.",
        "main :- r(1) => true.",
        "main :- #r(1) -<> @ @erase.",
        "main :- @r(1) -<> erase.",
        "main :- @ @ @r(1) -<> p.\np :- r(_) ; @p.",
        "main :- (r(1) & s) -<> s.",
        "main :- (p :- @r(_)) => @r(1) -<> p.",
        "main :- !(r(1) -<> r(_)).",
        "main :- r(1) -<> maplist(r, [_]).",
        "main :- r(1) -<> maplist([X]>>r(X), [_]).",
        "main :- r(1) -<> phrase(g, []).\ng --> { r(_) }.",
        "main :- with(@r(_)).\nwith(G) :- @r(1) -<> G.",
        "main :- G = r(_), r(1) -<> r(2, 3) -<> (G, r(_, _)).",
        "main :- assertz((p :- r(_))), r(1) -<> p.",
        "main :- F = (p :- r(_)), F => r(1) -<> p.\n:- resource p/0.",
        &late,
        "main :- r(1) @+ 2 @+ 1 -<> @ @ @r(_).",
        "main :- r(1) @+ 1000000000000 -<> r(_) @+ 1000000000000.",
        "main :- r(1) @+ 2 * 3 -<> r(_) @+ 6.",
        "main :- r(1) @+ 6 -<> r(_) @+ 2 * 3.",
        "p(D) :- r(1) @+ D -<> r(_).\nmain :- p(0).",
        "p(D) :- r(1) @+ D -<> erase @+ 5.\nmain :- p(5).",
        "main :- r(1) @+ 700 -<> p.\np :- r(_) ; p @+ 7.",
        "main :- #r(1) @+ 9 -<> p.\np :- r(_) ; next_delay(D), p @+ D.",
    ];
    check_all(&programs, |program| judge(program, &[]));
}

const STEP: &str = "step(Then) :- #r(1) -<> Then.\n";

#[test]
fn a_resource_that_no_continuation_can_take_draws_a_warning() {
    let programs = [
        "main :- step(true).",
        "main :- step(next(p)).\nnext(Then) :- call(Then).\np :- r(2).",
        "main :- step(p), erase.\np.",
        "main :- read(X), step(write(X)).",
        "main :- run([p]).\nrun([G]) :- step(G).\np.",
    ];
    check_all(&programs, |program| judge(&format!("{STEP}{program}"), &[UNCONSUMED]));
}

#[test]
fn a_resource_that_a_continuation_may_take_draws_none() {
    let programs = [
        "main :- step(p).\np :- r(_).",
        "main :- step(r(_)).",
        "main :- step(erase).",
        "main :- step(p).\np :- q.\nq :- @erase.",
        "main :- G =.. [r, _], step(G).",
        "main :- read(G), step(G).",
        "main :- read(G), step((true, once(G))).",
        "main :- atom_codes(Name, [114]), step(call(Name, _)).",
        "main :- consult(more), step(p).",
        "main.\nfinish :- erase.",
    ];
    check_all(&programs, |program| judge(&format!("{STEP}{program}"), &[]));
}

#[test]
fn a_misspelt_resource_gets_a_suggestion() {
    let program = "fire(Then) :- order(N), #duogh(N) @+ 1 -<> Then.
        fire(Then) :- dough(N), #loaf(N) @+ 3 -<> Then.
        :- resource dough/1.
        run :- loaf(_) ; fire(run) ; next_delay(Delay), run @+ Delay.
        main :- #order(1) -<> run.";
    let warning = &messages(program)[0];
    assert_eq!(warning["message"], "nothing can consume the resource `duogh/1`");
    assert_eq!(warning["hint"], "nothing in the program calls or erases it; did you mean `dough/1`?");
}

#[test]
fn no_warning_is_printed_twice() {
    judge("main :- ((r(1) -<> r(_, _)) -<> (a & b & c)) => a.", &[ARITY]).unwrap();
    let sandbox = Sandbox::with_file("p.tllp", ":- include(part).\n:- include(part).\nmain.\n");
    sandbox.write("part.tllp", "p(Lonely) :- r(1) -<> true.\n");
    assert_eq!(sandbox.tllp(&["check", "p.tllp"]).stderr.matches("warning:").count(), 2);
}

#[test]
fn the_examples_draw_no_warning() {
    let mut programs =
        [files_under(&project_root().join("examples")), files_under(&project_root().join("benches/twins"))].concat();
    programs.retain(|path| path.extension().is_some_and(|extension| extension == "tllp"));
    // A library has nothing to run.
    programs.retain(|path| !path.ends_with("embedding/routes.tllp"));
    // These are checked as part of the provers that include them.
    programs.retain(|path| !path.parent().unwrap().ends_with("examples/provers"));
    check_all(&programs, |path| {
        let outcome = Sandbox::new().tllp(&["check", "--deny-warnings", path.to_str().unwrap()]);
        if outcome.status == Some(0) { Ok(()) } else { Err(outcome.stderr) }
    });
}

#[test]
fn warnings_can_be_denied() {
    let sandbox = Sandbox::with_file("p.tllp", "main :- r(1) -<> true.\n");
    sandbox.tllp(&["check", "p.tllp"]).assert_status(0).assert_complains_of(UNCONSUMED);
    sandbox.tllp(&["check", "p.tllp", "--deny-warnings"]).assert_status(1).assert_complains_of(UNCONSUMED);
    sandbox.tllp(&["check", "p.tllp", "--deny-warnings", "--message-format=json"]).assert_status(1);
}

#[test]
fn json_messages_give_places_in_characters() {
    let [warning] = &messages("main :-\n  write('é\"'), @r(1) -<>\n  r(_).\n")[..] else { panic!("not one message") };
    let place = |found: &Value| ["file", "line", "column", "end_line", "end_column"].map(|key| found[key].clone());
    assert_eq!(json!(place(warning)), json!(["p.tllp", 2, 17, 2, 21]));
    assert_eq!(json!(place(&warning["related"][0])), json!(["p.tllp", 3, 3, 3, 7]));
    assert_eq!((&warning["severity"], &warning["message"]), (&json!("warning"), &json!(EARLY)));

    let outcome = Sandbox::new().tllp(&["check", "absent.pl", "--message-format", "json"]);
    let error: Value = serde_json::from_str(&outcome.assert_status(1).stdout).unwrap();
    assert_eq!((&error["severity"], &error["line"]), (&json!("error"), &Value::Null));
}
