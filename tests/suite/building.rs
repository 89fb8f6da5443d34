//! What a build loads and runs, and that its executable then stands alone.

use crate::support::{Outcome, Sandbox};

/// Builds `a.pl`, and runs it in a folder that has only these files.
fn run_elsewhere(built_in: &Sandbox, files: &[(&str, &str)]) -> Outcome {
    let elsewhere = Sandbox::new();
    files.iter().for_each(|(name, text)| _ = elsewhere.write(name, text));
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
