//! What a build loads and runs, and that its executable then stands alone.

use crate::support::{Outcome, Sandbox};

/// Builds `a.pl`, and runs it in a folder that has only these files.
fn run_elsewhere(built_in: &Sandbox, files: &[(&str, &str)]) -> Outcome {
    let elsewhere = Sandbox::new();
    files.iter().for_each(|(name, text)| elsewhere.write(name, text));
    Outcome::of(&mut elsewhere.command(built_in.path("a")))
}

#[test]
fn a_consulted_file_travels_with_the_executable_and_yields_to_one_that_is_there() {
    let main = "main :- \\+ catch(size(_), _, fail), consult(part), size(N), write(N), [other], size(M), write(M).";
    let sandbox = Sandbox::with_file("a.pl", main);
    sandbox.write("part.pl", ":- ensure_loaded(inner).\n:- write(loading).\nsize(N) :- unit(U), N is 2 * U.");
    sandbox.write("inner.pl", "unit(3).");
    sandbox.write("other.pl", "unit(4).");
    assert_eq!(sandbox.tllp(&["build", "a.pl"]).assert_stdout("").stderr, "");
    assert!(sandbox.tllp(&["build", "a.pl", "--emit", "types"]).stdout.contains("$size 0"));
    run_elsewhere(&sandbox, &[]).assert_stdout("loading68");
    run_elsewhere(&sandbox, &[("inner.pl", "unit(5).")]).assert_stdout("loading108");
}

#[test]
fn a_build_leaves_the_outside_world_and_long_work_to_the_executable() {
    let text = ":- expects_dialect(swi).\n\
        :- assertz(folder(lib)), folder(F), asserta(file_search_path(own, F)).\n\
        :- use_module(own(part)).\n\
        :- open(made, write, Out), close(Out), write(started).\n\
        load :- write(-), member(Name, [late]), consult(own(Name)).\n\
        :- load, early, late, halt(3).\n\
        :- repeat, fail.\n";
    let sandbox = Sandbox::with_file("a.pl", text);
    std::fs::create_dir(sandbox.path("lib")).unwrap();
    sandbox.write("lib/part.pl", ":- module(part, [early/0]).\nearly :- write(early).");
    sandbox.write("lib/late.pl", "late :- write(late).");
    assert_eq!(sandbox.tllp(&["build", "a.pl"]).assert_stdout("").stderr, "");
    assert!(!sandbox.path("made").exists());
    run_elsewhere(&sandbox, &[]).assert_stdout("started-earlylate").assert_status(3);
}

#[test]
fn only_a_missing_predicate_that_can_be_reached_is_reported() {
    let text = ":- use_module(library(absent)).\nunused :- hidden.\nmain :- write(ran), needed.\n";
    let outcome = Sandbox::with_file("a.pl", text).tllp(&["run", "a.pl", "--dialect", "swi"]);
    outcome.assert_stdout("ran").assert_status(2).assert_complains_of("it may come from `library(absent)`");
    assert!(!outcome.stderr.contains("hidden"), "{}", outcome.stderr);
}

#[test]
fn the_directive_for_the_dialect_must_come_before_the_first_clause() {
    let outcome = Sandbox::with_file("a.pl", "main.\n:- expects_dialect(swi).").tllp(&["check", "a.pl"]);
    outcome.assert_status(1).assert_complains_of("--dialect swi");
}

/// Builds a program of the `swi` dialect, removes its folder `lib`, and gives what it prints in another folder.
fn output_of_swi_program(text: &[u8], files: &[(&str, &str)]) -> String {
    let sandbox = Sandbox::with_file("a.pl", text);
    std::fs::create_dir(sandbox.path("lib")).unwrap();
    files.iter().for_each(|(name, text)| sandbox.write(name, text));
    sandbox.tllp(&["build", "a.pl", "--dialect", "swi"]).assert_stdout("");
    std::fs::remove_dir_all(sandbox.path("lib")).unwrap();
    run_elsewhere(&sandbox, &[]).assert_status(0).stdout.clone()
}

#[test]
fn a_directive_may_search_for_the_files_that_it_loads() {
    let text = b":- assertz(begun), expand_file_name('lib/*.pl', Files), maplist(use_module, Files).\n\
        :- ( exists_file('local.pl') -> consult(local) ; true ).\n\
        :- ( exists_file('saved.db') -> consult('saved.db') ; assertz(state(fresh)) ).\n\
        main :- begun, one(a ~> b), local, state(State), write(State).";
    let files = [
        ("lib/one.pl", ":- module(one, [one/1, op(700, xfx, ~>)]).\none(Term) :- write(Term)."),
        ("local.pl", "local :- write(' ')."),
        ("saved.db", "state(old)."),
    ];
    assert_eq!(output_of_swi_program(text, &files), "a~>b fresh");
}

#[test]
fn a_directive_may_read_a_source_file_itself_but_not_standard_input() {
    let text = b":- seeing(Old), see('lib/rules.pl'), read(Rule), seen, see(Old), assertz(Rule).\n\
        :- read(Input), assertz(input(Input)).\n\
        main :- rule(Rule), input(Input), write(Rule-Input).";
    assert_eq!(output_of_swi_program(text, &[("lib/rules.pl", "rule(r).")]), "r-end_of_file");
    let text =
        b":- see('lib/rules.pl').\n:- read(Rule), assertz(Rule).\nmain :- \\+ catch(rule(_), _, fail), write(late).";
    assert_eq!(output_of_swi_program(text, &[("lib/rules.pl", "rule(r).")]), "late");
}

#[test]
fn a_file_that_is_loaded_at_start_up_gives_later_text_its_operators() {
    let text = b":- statistics(runtime, _), consult('lib/ops').\nmain :- show(a ==> b).";
    assert_eq!(output_of_swi_program(text, &[("lib/ops.pl", ":- op(700, xfx, ==>).\nshow(T) :- print(T).")]), "a==>b");
}

#[test]
fn a_running_program_may_replace_what_was_static() {
    let text = b":- ['lib/first'].\ncount(9).\nclear(Name) :- abolish(Name, 1).\nshow :- forall(rule(R), write(R)).\n\
        main :- show, consult('lib/second'), show, consult('lib/first'), show, clear(count), assertz(count(0)), count(N), write(N).";
    let files = [("lib/first.pl", "rule(a). rule(b)."), ("lib/second.pl", "rule(c). rule(d).")];
    assert_eq!(output_of_swi_program(text, &files), "abcdab0");
}

#[test]
fn bytes_that_are_not_utf_8_are_a_warning_in_the_swi_dialect() {
    let sandbox = Sandbox::with_file("a.pl", b"% M\xfcller\n:- expects_dialect(swi).\nmain :- write(ran).");
    sandbox.tllp(&["run", "a.pl"]).assert_stdout("ran").assert_complains_of("warning: byte 0xFC is not valid UTF-8");
}

#[test]
fn dicts_threads_and_sockets_are_errors_that_name_the_feature() {
    for (text, status, complaint) in [
        ("main :- write(_{a: 1}).", 1, "dicts are not supported"),
        ("main :- thread_create(true, _).", 2, "threading is not supported"),
        (":- use_module(library(socket)).\nmain :- tcp_socket(_).", 1, "sockets is not supported"),
    ] {
        let outcome = Sandbox::with_file("a.pl", text).tllp(&["run", "a.pl", "--dialect", "swi"]);
        outcome.assert_status(status).assert_complains_of(complaint);
    }
}

#[test]
fn a_file_that_is_loaded_at_run_time_meets_what_the_build_has_loaded() {
    let text = b":- use_module('lib/core', []).\n:- multifile hook/1.\nhook(own).\n:- dynamic option/1.\noption(own).\n\
        show(Name) :- forall(call(Name, Value), write(Value)), write(' ').\n\
        main :- retract(core:count(0)), consult('lib/plug'), consult('lib/plug'), maplist(show, [count, hook, option]).";
    let files = [
        ("lib/core.pl", ":- module(core, [count/1]).\n:- dynamic count/1.\ncount(0).\ncount(1).\n:- write('once ')."),
        ("lib/plug.pl", ":- use_module(core).\nhook(+).\noption(new)."),
    ];
    assert_eq!(output_of_swi_program(text, &files), "once 1 own+ new ");
}

#[test]
fn limits_follow_a_consulted_predicate_that_is_replaced() {
    let text = b"depth :- forall(between(1, 3000, _), call_with_depth_limit(top, 9, _)), call_with_depth_limit(top, 9, D), write(D).\n\
        main :- consult('lib/first'), depth, consult('lib/second'), depth.";
    let files = [("lib/first.pl", "top :- below.\nbelow :- last.\nlast."), ("lib/second.pl", "below :- true, true.")];
    assert_eq!(output_of_swi_program(text, &files), "32");
}
