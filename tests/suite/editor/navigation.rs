//! Definitions and references.

use serde_json::json;

use super::{NONE, Session, start_of};

#[test]
fn a_predicate_is_found_through_closures_and_declarations() {
    let text = "\
:- table step/2.
:- meta_predicate twice(2, ?, ?).
step(X, Y) :- Y is X + 1.
step(_, 0).
step(_).
twice(P, X, Z) :- call(P, X, Y), call(P, Y, Z).
a :- maplist(step, [1], _), maplist(step(1), [_]), call(step, 1, _).
b :- twice(step, 1, _), \\+ step(1), findall(Y, Z^step(Z, Y), _).
c :- maplist([X]>>step(X), [1], _), 'step'(1, _), apply_to(step).
rule(X), step(X, _) => step(X, X).
";
    let mut session = Session::new(&[("p.pl", text)]);
    let places = ["1:10", "3:1", "4:1", "7:14", "7:37", "7:57", "8:12", "8:50", "9:19", "9:37", "10:10", "10:24"];
    assert_eq!(session.places("references", "p.pl", "table st‸ep"), places.map(|place| format!("p.pl:{place}")));
    assert_eq!(session.places("definition", "p.pl", "twice(step‸,"), ["p.pl:3:1"]);
    assert_eq!(session.places("definition", "p.pl", "\\+ ‸step"), ["p.pl:5:1"]);
    assert_eq!(session.places("definition", "p.pl", "apply_to(‸step"), ["p.pl:5:1"]);
    assert_eq!(session.places("definition", "p.pl", "‸findall"), NONE);
    assert_eq!(session.places("references", "p.pl", "‸call("), ["p.pl:6:19", "p.pl:6:34", "p.pl:7:52"]);
}

#[test]
fn non_terminals_operators_and_dynamic_predicates() {
    let text = "\
:- op(700, xfx, likes).
:- dynamic seen/1.
greeting --> [hello], name(_), { note }.
name(X) --> [X].
note :- assertz(seen(1)), retract(seen(_)), ann likes tea, assertz(made).
_ likes _ :- phrase((greeting, name(_)), []), name(_, [], []), made.
";
    let mut session = Session::new(&[("p.pl", text)]);
    assert_eq!(session.places("references", "p.pl", "\n‸name"), ["p.pl:3:23", "p.pl:4:1", "p.pl:6:32", "p.pl:6:47"]);
    assert_eq!(session.places("definition", "p.pl", "{ ‸note"), ["p.pl:5:1"]);
    assert_eq!(session.places("definition", "p.pl", "ann ‸likes"), ["p.pl:6:3"]);
    assert_eq!(session.places("definition", "p.pl", "retract(‸seen"), ["p.pl:2:12"]);
    assert_eq!(session.places("definition", "p.pl", ", ‸made."), ["p.pl:5:68"]);
}

#[test]
fn a_variable_belongs_to_its_clause() {
    let mut session = Session::new(&[("p.pl", "p(X, _) :- q('𝄞 X', X), % X\n  Y is X+Y, _ = 0'X.\nq(X, X).\n")]);
    assert_eq!(session.places("references", "p.pl", "is ‸X"), ["p.pl:1:3", "p.pl:1:22", "p.pl:2:8"]);
    assert_eq!(session.places("definition", "p.pl", "+Y‸"), ["p.pl:2:3"]);
    assert_eq!(session.places("references", "p.pl", "‸_ ="), ["p.pl:2:13"]);
}

#[test]
fn a_resource_is_added_and_consumed() {
    let text = "\
main :- (coin(1), @ #coin(2) @+ 1) -<> spend.
spend :- coin(_), (forall X \\ (paid(X) :- coin(X))) => @paid(_).
try(Goal) :- Goal = ((coin(3) & note) -<> erase).
";
    let mut session = Session::new(&[("p.tllp", text)]);
    let added = ["p.tllp:1:10", "p.tllp:1:22", "p.tllp:3:23"];
    assert_eq!(session.places("definition", "p.tllp", ":- ‸coin(_)"), added);
    assert_eq!(session.places("references", "p.tllp", "‸coin(1)").len(), 5);
    assert_eq!(session.places("definition", "p.tllp", "@‸paid"), ["p.tllp:2:32"]);
    let marks = session.ask("documentHighlight", "p.tllp", "‸coin(1)");
    let marks = marks.as_array().unwrap().iter().map(|mark| format!("{} {}", start_of(&mark["range"]), mark["kind"]));
    assert_eq!(Vec::from_iter(marks), ["1:10 3", "1:22 3", "2:10 2", "2:43 2", "3:23 3"]);
    let hover = session.ask("hover", "p.tllp", "‸coin(1)").to_string();
    assert!(hover.contains("added at p.tllp:1, p.tllp:3\\nconsumed at p.tllp:2"), "{hover}");
}

#[test]
fn modules_keep_their_names_apart() {
    let main = ":- use_module(all).\n:- use_module(b, [run/0 as go]).\nmain :- run, go, b:own, own, x ===> y.\nown.\n";
    let mut session = Session::new(&[
        ("main.pl", main),
        ("all.pl", ":- module(all, []).\n:- reexport(lib/a).\n"),
        ("lib/a.pl", ":- module(a, [run/0, op(700, xfx, ===>), (===>)/2]).\nrun :- own.\nown.\n_ ===> _.\n"),
        ("b.pl", ":- module(b, [run/0]).\nrun.\nown.\n"),
        ("second.pl", ":- use_module(lib/a).\nmain :- run, own.\nown.\n"),
    ]);
    for (piece, place) in [
        (":- ‸run", "a.pl:2:1"),
        (", ‸go", "b.pl:2:1"),
        ("[‸run", "b.pl:2:1"),
        ("b:‸own", "b.pl:3:1"),
        (", ‸own", "main.pl:4:1"),
        ("x ‸===>", "a.pl:4:3"),
        ("module(‸all", "all.pl:1:1"),
    ] {
        assert_eq!(session.places("definition", "main.pl", piece), [place], "{piece}");
    }
    assert_eq!(
        session.places("references", "main.pl", ":- ‸run"),
        ["main.pl:3:9", "a.pl:1:15", "a.pl:2:1", "second.pl:2:9"]
    );
    assert_eq!(session.places("references", "main.pl", ", ‸own"), ["main.pl:3:25", "main.pl:4:1"]);
    session.open("b.pl", ":- module(b, [run/0]).\n\n\nrun.\n");
    assert_eq!(session.places("definition", "main.pl", ", ‸go"), ["b.pl:4:1"]);
}

#[test]
fn syntax_errors_do_not_stop_it() {
    let text = "\
first(X) :- second(X, [1, 2]), third(
second(_, _) :- write('never closed).
third(A) :- first(A)
fourth --> fifth, ] .
fifth --> [].
last :- first(1), second(1, 2), third(3), fourth([], []).
";
    let mut session = Session::new(&[("p.pl", text)]);
    for (piece, place) in [("‸first(1", "1:1"), ("‸second(1", "2:1"), ("‸third(3", "3:1"), ("‸fourth([", "4:1")]
    {
        assert_eq!(session.places("definition", "p.pl", piece), [format!("p.pl:{place}")], "{piece}");
    }
    assert_eq!(session.places("definition", "p.pl", "‸second(X"), ["p.pl:2:1"]);
    assert_eq!(session.places("definition", "p.pl", "‸fifth,"), ["p.pl:5:1"]);
    assert_eq!(session.places("references", "p.pl", "third(‸A"), ["p.pl:3:7", "p.pl:3:19"]);
}

#[test]
fn tokio_goals() {
    let text =
        "tick(X) :- X gets X + 1.\nmain :- {#tick(A)} && (if A = 1 then <>tick(A) else keep(tick(A), fin(tick(A)))).\n";
    let mut session = Session::new(&[("p.tokio", text)]);
    assert_eq!(session.places("references", "p.tokio", "‸tick").len(), 5);
    assert!(session.ask("hover", "p.tokio", "‸gets").to_string().contains("A gets B"));
    assert!(session.ask("hover", "p.tokio", "‸#").to_string().contains("every tick"));
}

#[test]
fn tao_forms() {
    let text = "\
(defvar *limit* 3)
(defstruct point x)
(defclass person () (name))
(defmethod (person greet) (other) (list name other))
(defun size (name) (if (> name *limit*) (size (point-x name)) [name greet 1]))
(defun broken (a) (size (price a
(assert (&likes _x) (price _x _) (mapcar #'size '(1)))
";
    let files = [("p.tao", text), ("shop.pl", "price(tea, 3).\nmain :- '&likes'(_).\n")];
    let mut session = Session::with_options(&files, json!({"programs": [["shop.pl", "p.tao"]]}));
    for (piece, place) in [
        ("name ‸*limit*", "p.tao:1:9"),
        ("(‸point-x", "p.tao:2:18"),
        ("(list ‸name", "p.tao:3:22"),
        ("(> ‸name", "p.tao:5:14"),
        ("name ‸greet", "p.tao:4:20"),
        ("(‸person greet", "p.tao:3:11"),
        ("(‸price _x", "shop.pl:1:1"),
    ] {
        assert_eq!(session.places("definition", "p.tao", piece), [place], "{piece}");
    }
    assert_eq!(
        session.places("references", "p.tao", "#'‸size"),
        ["p.tao:5:8", "p.tao:5:42", "p.tao:6:20", "p.tao:7:44"]
    );
    assert_eq!(session.places("definition", "shop.pl", "'‸&likes"), ["p.tao:7:10"]);
}

#[test]
fn a_name_that_the_program_lacks_is_sought_in_every_file() {
    let mut session =
        Session::new(&[("a.pl", "main :- helper, append(_, _, _).\n"), ("b.pl", "append(_, _, _).\nhelper.\n")]);
    assert_eq!(session.places("definition", "a.pl", "‸helper"), ["b.pl:2:1"]);
    assert_eq!(session.places("definition", "a.pl", "‸append"), NONE);
}

#[test]
fn a_foreign_predicate_is_defined_by_its_declaration() {
    let mut session =
        Session::new(&[("p.pl", ":- foreign(hypot(+float, +float, [-float])).\nmain :- hypot(3, 4, _).\n")]);
    assert_eq!(session.places("definition", "p.pl", "‸hypot(3"), ["p.pl:1:12"]);
}
