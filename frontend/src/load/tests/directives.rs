//! Start-up order, files, modules, conditions and expansion.

use super::*;

#[test]
fn startup_order() {
    let text = ":- initialization(write(c)).\n:- dynamic(d/1), op(200, xfx, ~),\n  write(a).\n:- dynamic [e/1, f//1], g/0.\n\
        ?- write(a~b).\nmain.";
    let loaded = load_files(&[("dir/a.pl", text)]);
    let expected = [
        "a.pl:2: directive op(200, xfx, ~), write(a)",
        "a.pl:5: directive write(a~b)",
        "a.pl:1: initialization goal write(c)",
    ];
    assert_eq!(startup(&loaded), expected);
    let dynamic = loaded.program.predicates.iter().filter(|predicate| predicate.dynamic);
    assert_eq!(dynamic.map(|predicate| predicate.key.to_string()).collect::<Vec<_>>(), ["d/1", "e/1", "f/3", "g/0"]);
    assert_eq!(startup(&load_files(&[("a.pl", ":- write(a). main.")])), ["a.pl:1: directive write(a)", "goal main"]);
}

#[test]
fn the_main_goal_comes_last_and_the_command_line_replaces_it() {
    let files = [("a.pl", ":- initialization(a, main). :- initialization(b). a. b.")];
    let loaded = load_files(&files);
    let kinds: Vec<_> = loaded.program.startup.iter().map(|startup| startup.kind).collect();
    assert_eq!(kinds, [StartupKind::Initialization, StartupKind::Main]);
    let loaded = Scripted { files: &files, goal: Some("a, c"), ..Scripted::default() }.load();
    assert_eq!(startup(&loaded), ["a.pl:1: initialization goal b", "goal a, c"]);
    assert_eq!(messages(&loaded), ["1:4 `c/0` is not defined"]);
}

#[test]
fn flags_and_conversions_change_reading_until_their_file_ends() {
    let loaded = load_files(&[
        ("a.pl", ":- consult(b). main :- write(\"a\"). :- char_conversion(x, y). main :- write(x-'x')."),
        ("b.pl", ":- set_prolog_flag(double_quotes, atom). b :- write(\"a\")."),
    ]);
    assert_eq!(bodies(&loaded, key("user", "b", 0)), ["system:write(a)"]);
    assert_eq!(bodies(&loaded, key("user", "main", 0)), ["system:write(.(97,[]))", "system:write(-(y,x))"]);
}

#[test]
fn files_are_found_beside_the_one_that_names_them() {
    let loaded = load_files(&[
        ("src/a.pl", ":- include(lib/b). :- [c, 'c.pl']. :- ensure_loaded(a). :- include(gone). main."),
        ("src/lib/b.pl", ":- include('d.inc').\n:- include(b)."),
        ("src/lib/d.inc", "d."),
        ("src/c.pl", ":- consult(a). c."),
    ]);
    assert_eq!(messages(&loaded), ["1:68 cannot find the file `gone`", "2:12 `src/lib/b.pl` would include itself"]);
    assert_eq!([key("user", "c", 0), key("user", "d", 0)].map(|key| bodies(&loaded, key).len()), [1, 1]);
}

#[test]
fn modules_resolve_statically() {
    let loaded = load_files(&[
        (
            "a.pl",
            ":- use_module(m), use_module(library(dcg/basics)). main :- twice(own), m:own, a ~> b, inner. own. hook.",
        ),
        (
            "m.pl",
            ":- module(m, [twice/1, op(700, xfx, ~>), (~>)/2]). :- reexport(n, except([own/0])).
             :- meta_predicate twice(0). :- op(700, xfx, private).
             twice(G) :- G, twice(G), maplist(G2, [G2]), assertz(fact), own, hook. own. _ ~> _.",
        ),
        ("n.pl", ":- module(n, [inner/0, own/0]). inner. own."),
    ]);
    assert_eq!(messages(&loaded), [""; 0]);
    assert_eq!(bodies(&loaded, key("user", "main", 0)), ["[m:twice(:(user,own)), m:own, m:~>(a,b), n:inner]"]);
    let expected =
        "[system:call(_0), m:twice(_0), system:maplist(:(m,_1),.(_1,[])), system:assertz(:(m,fact)), m:own, hook]";
    assert_eq!(bodies(&loaded, key("m", "twice", 1)), [expected]);
}

#[test]
fn module_mistakes() {
    let loaded = load_files(&[
        ("a.pl", ":- use_module(m, [hidden/0, p/0]).\n:- use_module(n).\nmain :- hidden."),
        ("m.pl", ":- module(m, [p/0, absent/1]). p. hidden."),
        ("n.pl", ":- module(n, [p/0]). p."),
    ]);
    let expected = [
        "1:19 `m:hidden/0` is not exported",
        "2:15 cannot import `n:p/0`: `m:p/0` is imported already",
        "3:9 `hidden/0` is not defined",
        "1:20 `m:absent/1` is exported but not defined",
    ];
    assert_eq!(messages(&loaded), expected);
}

#[test]
fn conditional_compilation() {
    let text = "main. :- if(exists_source(library(clpr))). bad syntax. :- if(never). :- else. p(1). :- endif.
        :- elif((current_predicate(main/0), \\+ current_predicate(q/0), asked)). p(2). :- else. p(3). :- endif.
        :- if(refused). p(4). :- else. p(5). :- endif.";
    let settled = ",(true,,(\\+(fail),asked))";
    let mut host = Scripted { files: &[("a.pl", text)], answers: &[(settled, "true")], ..Scripted::default() };
    let loaded = host.load();
    assert_eq!(messages(&loaded), [""; 0]);
    assert_eq!(host.asked, [settled, "refused"]);
    let clauses = &loaded.program.get(key("user", "p", 1)).unwrap().clauses;
    assert_eq!(clauses.iter().map(|clause| canonical(&clause.head)).collect::<Vec<_>>(), ["p(2)", "p(5)"]);
    let loaded = load_files(&[("a.pl", "main.\n:- endif.\n:- if(true).\n:- else.\n:- else.")]);
    let expected =
        ["2:4 `:- endif` without `:- if`", "3:4 this `:- if` is never closed", "5:4 `:- else` after `:- else`"];
    assert_eq!(messages(&loaded), expected);
}

#[test]
fn expansion_runs_through_the_host() {
    let text = "term_expansion(gen(_), _). goal_expansion(double(_, _), _).\ngen(a). other.\ngen(b).
        main :- write(Y), \\+ double(X, Y), write(X).";
    let answers = [
        ("term_expansion(gen(a),_0)", "term_expansion(gen(a), [(:- dynamic d/1), d(_), (g --> [])])"),
        ("term_expansion(gen(b),_0)", "throw"),
        ("goal_expansion(double(_1,_0),_2)", "goal_expansion(double(A, 2), succ(A, _))"),
    ];
    let mut host = Scripted { files: &[("a.pl", text)], answers: &answers, ..Scripted::default() };
    let loaded = host.load();
    assert_eq!(host.asked, answers.map(|(goal, _)| goal));
    assert_eq!(messages(&loaded), ["3:1 `term_expansion/2` raised an error: oops"]);
    assert!(
        loaded.program.get(key("user", "d", 1)).unwrap().dynamic && loaded.program.get(key("user", "g", 2)).is_some()
    );
    let expected = "[system:write(_0), if[[system:=(_0,2), system:succ(_1,_2)], fail, []], system:write(_1)]";
    assert_eq!(bodies(&loaded, key("user", "main", 0)), [expected]);
}
