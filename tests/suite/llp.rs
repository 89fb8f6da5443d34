//! `tllp build --emit llp`. Its text and its messages are under `tests/snapshots/llp`.

use std::fs;

use crate::support::{Outcome, Sandbox, check_all, files_under, project_root};

fn translate(sandbox: &Sandbox, args: &[&str]) -> Outcome {
    sandbox.tllp(&[&["build", "--emit", "llp", "-o", "out.llp"], args].concat())
}

/// The program and its translation both print `expected`, and the translation has no warnings.
#[track_caller]
fn assert_faithful(program: &str, expected: &str) {
    let sandbox = Sandbox::with_file("in.tllp", program);
    sandbox.tllp(&["run", "in.tllp"]).assert_status(0).assert_stdout(expected);
    translate(&sandbox, &["in.tllp"]).assert_status(0).assert_stdout("");
    let text = String::from_utf8(sandbox.read("out.llp")).unwrap();
    let run = sandbox.tllp(&["run", "out.llp"]);
    assert_eq!((run.status, &*run.stdout, &*run.stderr), (Some(0), expected, ""), "{text:.5000}");
}

#[track_caller]
fn assert_refused(program: &str, reason: &str) {
    let sandbox = Sandbox::with_file("in.tllp", format!("tick :- @true.\n{program}\n"));
    translate(&sandbox, &["in.tllp"]).assert_status(1).assert_complains_of(reason).assert_complains_of("in.tllp:2:");
    assert_eq!(sandbox.listing(), ["in.tllp"]);
}

#[test]
fn cases_and_examples_are_refused_or_print_the_same() {
    let mut sources =
        [files_under(&project_root().join("tests/cases/tllp")), files_under(&project_root().join("examples"))].concat();
    sources.retain(|path| {
        path.extension().is_some_and(|extension| extension == "tllp") && path.with_extension("out").exists()
    });
    check_all(&sources, |source| {
        let sandbox = Sandbox::new();
        let translation = translate(&sandbox, &[source.to_str().unwrap()]);
        if translation.status != Some(0) && !source.ends_with("life.tllp") && !source.ends_with("queens.tllp") {
            translation.assert_status(1).assert_complains_of("cannot translate to LLP");
            return Ok(());
        }
        let run = sandbox.tllp(&["run", "out.llp"]);
        let expected = fs::read_to_string(source.with_extension("out")).unwrap();
        if run.stdout == expected { Ok(()) } else { Err(format!("{}: {translation:#?} {run:#?}", source.display())) }
    });
}

#[test]
fn resources_keep_their_ticks() {
    assert_faithful(
        "try(Name) :- ( case(Name) -> write(yes) ; write(no) ), write(' ').
         case(exact) :- @a -<> @a.
         case(early) :- @a -<> a.
         case(late) :- a -<> @a.
         case(waiting) :- @ #a -<> @ @ @a.
         case(not_yet) :- @ @ #a -<> @a.
         case(unlimited) :- a => (a, @a).
         case(rule) :- (@b -<> a) => @b -<> @ @b -<> (a & a, true ; a, @a).
         case(cut) :- member(X, [1, 2]), @ !, X = 2.
         main :- maplist(try, [exact, early, late, waiting, not_yet, unlimited, rule]), ( \\+ case(cut) -> nl ).",
        "yes no no yes no yes yes \n",
    );
}

#[test]
fn delays_and_the_clock_are_translated() {
    assert_faithful(
        "try(Name) :- catch(( case(Name, X) -> writeq(X) ; write(no) ), error(E, _), writeq(E)), write(' ').
         case(now, A-B) :- now(A), @(now(B) @+ 2 * 20).
         case(exact, D) :- between(0, 9, D), (a, b @+ D) @+ 3 -<> (a @+ 3, b @+ 5).
         case(waiting, D) :- N = 4, between(0, 9, D), #a @+ N -<> a @+ D.
         case(far, T) :- a @+ 1000000000000 -<> (a, now(T)) @+ 1000000000000.
         case(rule, T) :- (forall D \\ (now(T) @+ D -<> after(D))) -<> after(6).
         case(negative, _) :- true @+ -1.
         case(float, _) :- !a @+ 0.5 -<> true.
         later(_, _, _).
         main :- maplist(try, [now, exact, waiting, far, rule, negative, float]).",
        "0-41 2 4 1000000000000 6 domain_error(not_less_than_zero,-1) type_error(integer,0.5) ",
    );
}

#[test]
fn a_delayed_condition_does_not_join_the_disjunction_around_it() {
    assert_faithful("main :- findall(X, (@(true -> X = 1) ; X = 2), Xs), write(Xs).", "[1,2]");
}

#[test]
fn the_library_gets_the_clock() {
    assert_faithful(
        "take(Tag, Tag-X) :- @r(X).
         item(X) --> [X], { @r(X) }.
         main :- (@r(1), @r(2)) -<> (
             \\+ \\+ ( maplist(take(a), [A, B]), write([A, B]) ),
             \\+ \\+ ( maplist([X]>>(@r(X)), [C, D]), write(C/D) ),
             \\+ \\+ ( call(take, b, E), phrase(item(F), [_]), write(E/F) ),
             bagof(Y, (@r(Y) ; @ @true, Y = 0 ; (#s -<> s), Y = 9), Ys), write(Ys),
             aggregate_all(count, @r(_), N), write(N),
             erase ).",
        "[a-2,a-1]2/1(b-2)/1[2,1,0,9]2",
    );
}

#[test]
fn a_name_that_is_taken_with_one_more_argument_changes() {
    assert_faithful(
        "p :- @write. p(1). write :- @length(2). length(N) :- @portray, write(N). portray :- @q. q :- @true.
         main :- p, p(X), print(X), assertz(q(0)), findall(Y, q(Y), Ys), write(Ys).",
        "21[0]",
    );
}

#[test]
fn start_up_goals_and_syntax_are_kept() {
    assert_faithful(
        ":- op(700, xfx, ===>), op(0, yfx, -), op(200, xfy, -).
         :- set_prolog_flag(double_quotes, atom).
         :- dynamic seen/1.
         seen('a b'). seen(-(1)). seen(\"text\"). seen('$VAR'(1)). seen(1.0e100). seen('@@').
         :- X = (a ===> 1 - 2 - 3), a -<> (a, @writeq(X)).
         :- initialization((findall(X, retract(seen(X)), Xs), @write_term(Xs, [quoted(true)]))).
         main :- write(unused).",
        "a===>1-2-3['a b',- (1),text,'$VAR'(1),1.0e+100,'@@']",
    );
}

#[test]
fn the_goal_of_the_command_line_becomes_the_main_goal() {
    let sandbox =
        Sandbox::with_file("in.tllp", "main :- show(1).\nshow(X) :- @r(X) -<> @r(Y), double(Y, Z), write(Z).");
    sandbox.write("helper.pl", "double(X, Y) :- Y is 2 * X.");
    translate(&sandbox, &["in.tllp", "helper.pl", "-g", "show(4)"]).assert_status(0);
    for mut command in sandbox.both_engines(&["out.llp"]) {
        Outcome::of(&mut command).assert_status(0).assert_stdout("8");
    }
    sandbox.tllp(&["run", "out.llp", "-g", "main"]).assert_status(0).assert_stdout("2");
}

#[test]
fn a_program_without_time_may_build_its_goals() {
    assert_faithful(":- resource r/1.\nadd(R, G) :- R -<> G.\nmain :- add(r(1), r(X)), write(X).", "1");
}

#[test]
fn erase_is_accepted_if_it_runs_in_time() {
    assert_faithful("main :- a -<> (@erase, erase), write(1).", "1");
    assert_faithful("main :- @a -<> @erase, #a -<> @ @erase, write(2).", "2");
    assert_faithful("main :- a -<> (\\+ \\+ @erase, a), write(3).", "3");
    assert_faithful("go(0) :- !, erase.\ngo(N) :- erase, M is N - 1, @a -<> @go(M).\nmain :- go(3), write(4).", "4");
}

#[test]
fn erase_is_refused_if_it_may_be_late() {
    let late = "`erase` may run after this resource's tick";
    assert_refused("main :- a -<> @erase.", late);
    assert_refused("main :- a -<> ((erase ; true), @top).", late);
    assert_refused("main :- @ @a -<> wait. wait :- erase ; @wait.", late);
    assert_refused("main :- #(erase -<> b) -<> a -<> @b.", late);
    assert_refused("main :- a -<> maplist(late, [1]). late(_) :- @erase.", late);
    assert_refused("wait(D) :- a @+ D -<> erase @+ D.", late);
    assert_refused("main :- a -<> (a & @erase).", "one side of this `&`");
}

#[test]
fn what_the_clock_cannot_reach_is_refused() {
    assert_refused("run(G) :- G.", "this goal is known only at run time");
    assert_refused("run(G) :- maplist(G, [1]).", "this goal is known only at run time");
    assert_refused("run(G) :- maplist(call, [G]).", "this goal is known only at run time");
    assert_refused("run(G) :- phrase(G, []).", "this goal is known only at run time");
    assert_refused("add(R) :- @R -<> true.", "this resource is known only at run time");
    assert_refused("main :- assertz((p :- tick)).", "cannot be passed into an asserted clause");
    assert_refused("main :- assertz((p :- erase)).", "cannot be passed into an asserted clause");
    assert_refused("add(C) :- assertz(C).", "`assertz/1` may get a predicate whose arity changes");
    assert_refused(":- dynamic p/0. p :- tick.", "cannot be passed into a dynamic predicate");
    assert_refused(":- dynamic p/0. main :- p -<> p.", "`p/0` needs the clock, but it is dynamic");
    assert_refused("main :- current_predicate(tick/0).", "`tick/0` needs the clock");
    assert_refused("main :- call_cleanup(true, tick).", "cannot be passed into `call_cleanup/2`");
    assert_refused("main :- format(\"~@\", [tick]).", "`~@` calls a goal");
    assert_refused("portray(_) :- tick.", "`print/1` calls it");
    assert_refused("main :- consult(other).", "`consult/1` reaches predicates");
    assert_refused("main :- user:tick.", "names a module");
    assert_refused("main :- next_delay(_).", "`next_delay/1` looks at all the resources");
    assert_refused("main :- current_resources(_).", "`current_resources/1` looks at all the resources");
    assert_refused("main :- maplist(now, [_]).", "cannot be passed into a closure");
    assert_refused("other:p.", "in a module");
    assert_refused("term_expansion(a, b).", "would expand the translation again");
}

#[test]
fn other_languages_are_refused() {
    let sandbox = Sandbox::with_file("plain.pl", "main :- erase.\nerase.\n");
    translate(&sandbox, &["plain.pl"]).assert_status(1).assert_complains_of("not a TLLP program");
    sandbox.write("timed.tllp", "tick :- @true.");
    translate(&sandbox, &["timed.tllp", "plain.pl"]).assert_status(1).assert_complains_of("`erase/0` is a connective");
}

#[test]
fn large_clauses_are_translated() {
    let (goals, nested) = ("@true, ".repeat(5000), format!("{}a{}", "f(".repeat(100_000), ")".repeat(100_000)));
    assert_faithful(&format!("deep({nested}).\nmain :- {goals} deep(_), write(ok)."), "ok");
}
