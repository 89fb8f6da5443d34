//! Errors and warnings.

use super::*;

#[test]
fn all_errors_come_in_one_run() {
    let text = "main :- 1.\nwrite(_).\na b.\nX :- X.\n:- table p(x).\n:- use_module(library(clpr)).\n:- dynamic p.\n\
        :- op(2000, xfx, a).\ng --> 1.\n:- dynamic atom/1.\n:- set_prolog_flag(double_quotes, speech).\n:- encoding(ebcdic).";
    let expected = [
        "1:9 a number cannot be a goal",
        "2:1 cannot define `write/1`: it is an ISO built-in",
        "3:3 syntax error: expected an operator, found `b`",
        "4:1 the head of a clause cannot be a variable",
        "5:12 this is not a mode of a table",
        "6:15 there is no `library(clpr)`",
        "7:12 expected a predicate indicator",
        "8:7 invalid operator priority",
        "9:7 a number is not a non-terminal",
        "10:12 cannot define `atom/1`: it is an ISO built-in",
        "11:35 invalid value for the flag double_quotes",
        "12:13 this encoding is not supported",
    ];
    assert_eq!(messages(&load_files(&[("a.pl", text)])), expected);
}

#[test]
fn ill_formed_resources() {
    for (formula, message) in [
        ("# @a", "1:12 `@` cannot stand here"),
        ("!(#a)", "1:12 `#` cannot stand here"),
        ("a & (b, c)", "1:14 `,` cannot stand inside `&`, `forall` or a rule's head"),
        ("a -<> !b", "1:16 `!` cannot stand inside `&`, `forall` or a rule's head"),
        ("_, 42", "1:13 its head is not callable"),
        ("a ; b", "1:9 `;/2` is built in"),
        ("erase", "1:9 `erase/0` is built in"),
    ] {
        let loaded = load_files(&[("a.tllp", &format!("main :- ({formula}) -<> true. a."))]);
        assert!(loaded.has_errors());
        assert_eq!(messages(&loaded), [message.replacen(' ', " ill-formed resource: ", 1)]);
    }
}

#[test]
fn warnings_about_style() {
    let text =
        "main.\na(X, _Y, _Z, _Z).\nmain.\nb.\nmain.\n:- discontiguous b/0.\nb.\n:- style_check(-singleton).\nc(X).";
    let loaded = load_files(&[("a.pl", text)]);
    assert_eq!(
        messages(&loaded),
        ["2:3 the variable `X` occurs only once", "3:1 the clauses of `main/0` are not together"]
    );
    assert!(!loaded.has_errors());
    assert_eq!(bodies(&loaded, key("user", "main", 0)).len(), 3);
    assert_eq!(messages(&load_files(&[("a.pl", ":- op(200, xfx, a). a.")])), ["the program has nothing to run"]);
}

#[test]
fn undefined_predicates_come_with_the_nearest_name() {
    let text =
        "main :- apend(_, _, _), write(a, b, c), maplist(helpr, []), assertz((made :- true)), made, apend(_, _, _).
        helper(_).";
    let loaded = load_files(&[("a.pl", text)]);
    let expected = ["1:9 `apend/3` is not defined", "1:25 `write/3` is not defined", "1:49 `helpr/1` is not defined"];
    assert_eq!(messages(&loaded), expected);
    let hints: Vec<_> = loaded.diagnostics.iter().filter_map(|warning| warning.hint.as_deref()).collect();
    assert_eq!(
        hints,
        ["did you mean `append/3`?", "`write/1` exists; check the number of arguments", "did you mean `helper/1`?"]
    );
    let built = load_files(&[("a.tllp", "main :- add(late(1)). add(R) :- R -<> (late(_), never).")]);
    assert_eq!(messages(&built), ["1:49 `never/0` is not defined"]);
}

#[test]
fn a_missing_file_is_the_only_complaint() {
    let request = Request { files: vec![("gone.pl".into(), Language::Prolog)], ..Request::default() };
    assert_eq!(
        messages(&load(&request, &library(), &mut Scripted::default())),
        ["cannot read `gone.pl`: entity not found"]
    );
}
