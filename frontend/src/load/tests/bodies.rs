//! What clauses are lowered to.

use super::*;

#[test]
fn control_constructs() {
    lowers(
        "a.pl",
        &[
            ("(a, b), true, !, false", "[a, b, !, fail]"),
            ("a ; b -> c ; d | e", "or[a, if[b, c, or[d, e]]]"),
            ("(a -> b), (a *-> b ; c)", "[if[a, b, fail], soft[a, b, c]]"),
            (
                "\\+ a, once(G), ignore(b), G",
                "[if[a, fail, []], if[system:call(_0), [], fail], if[b, [], []], system:call(_0)]",
            ),
            ("forall((a, !), b)", "if[[opaque[[a, !]], if[b, fail, []]], fail, []]"),
            ("call((a, !)), call(f(1), 2), call(m:g, 3)", "[opaque[[a, !]], f(1,2), m:g(3)]"),
            ("call((a, _)), \\+ (a, 1)", "[system:call(,(a,_0)), if[system:call(,(a,1)), fail, []]]"),
            ("catch(a, E, E)", "catch _0[a, system:call(_0)]"),
            (
                "findall(X, p(X), _)",
                "[system:$findall_start(_1,_2), or[[p(_0), system:$findall_add(_2,_0), fail], system:$findall_collect(_2,_1)]]",
            ),
            ("erase, &(a, b), _:a", "[erase, &(a,b), system:call(:(_0,a))]"),
        ],
    );
}

#[test]
fn own_definitions_win_without_disturbing_the_library() {
    let loaded = load_files(&[(
        "a.pl",
        "main :- forall(a, b), succ(1, 2), append(a, b, c), lists:append(a, b, c).
        forall(_, _). succ(_, _). append(_, _, _).",
    )]);
    assert_eq!(messages(&loaded), [""; 0]);
    assert_eq!(
        bodies(&loaded, key("user", "main", 0)),
        ["[forall(a,b), succ(1,2), append(a,b,c), system:append(a,b,c)]"]
    );
    assert_eq!(bodies(&loaded, key("system", "append", 3))[1], "system:append(_1,_2,_3)");
}

#[test]
fn the_library_qualifies_only_its_own_goals() {
    assert_eq!(library().problems(), [""; 0]);
    assert!(library().predicate(PredKey::system("$seed", 1)).unwrap().dynamic);
    let expected = "[system:maplist(:(system,append([],_2)),_1), system:maplist(_0,_1), \
        system:gather(_3,:(system,^(_4,,(forall(:(user,_0),true),=(_4,_3)))),_5)]";
    assert_eq!(bodies(&load_files(&[("a.pl", "")]), key("system", "each", 2)), [expected]);
}

#[test]
fn library_problems_are_located() {
    let library = Library::new(
        &[library_file("a.pl", "a(X) :- b, user:hook.\nc c.\nd."), library_file("b.pl", "d.")],
        std::iter::empty(),
    );
    let expected = [
        "a.pl:1:3: the variable `X` occurs only once",
        "a.pl:2:3: syntax error: expected an operator, found `c`",
        "a.pl:1:9: b/0 is not defined",
        "b.pl:1:1: d/0 is also defined in another file",
    ];
    assert_eq!(library.problems(), expected);
}

#[test]
fn resource_formulas() {
    lowers(
        "a.tllp",
        &[
            ("(a, @(b, @ #c), !d) -<> top", "{At(0) a; At(1) b; From(2) c; Always d}[erase]"),
            ("(a, (b & c)) => @(a, !b) & !(a, b)", "with[{Always a; Always b & c}[next[[a, bang[b]]]], bang[[a, b]]]"),
            ("(a -<> b => (c :- d)) -<> c", "{At(0) c :- [a, bang[b], d]}[c]"),
            ("(G -<> (a & b)) => G", "{Always a :- system:call(_0) & b :- system:call(_0)}[system:call(_0)]"),
            ("(p(X) -<> (forall X \\ q(X) & r(X))) -<> s(X)", "{At(0) _1\\q(_1) :- p(_0) & _2\\r(_2) :- p(_0)}[s(_0)]"),
            ("(a, R) -<> R => a", "built ,(a,_0)[built !(_0)[a]]"),
            ("append(a, b, c) -<> append(a, b, c)", "{At(0) append(a,b,c)}[append(a,b,c)]"),
        ],
    );
}

#[test]
fn a_findall_in_a_rule_gets_a_fresh_bag_at_each_use() {
    let loaded = load_files(&[("a.tllp", "main :- (a :- findall(x, true, [x])) => a.")]);
    assert!(
        bodies(&loaded, key("user", "main", 0))[0].starts_with("{Always _0\\a :- [system:$findall_start(.(x,[]),_0)")
    );
}

#[test]
fn heads_anywhere_in_a_body_take_resources() {
    let text = ":- resource d/1.\nmain :- G = (a -<> (1, write(x)) -<> true), ((b => c) -<> e, G) -<> top.\ntop.";
    let loaded = load_files(&[("a.tllp", text)]);
    let taking = loaded.program.predicates.iter().filter(|predicate| predicate.takes_resources);
    assert_eq!(taking.map(|predicate| predicate.key.to_string()).collect::<Vec<_>>(), ["d/1", "a/0", "e/0", "b/0"]);
    assert_eq!(messages(&loaded), [""; 0]);
    let library = library();
    let main = loaded.program.core_clause(&library, &loaded.program.get(key("user", "main", 0)).unwrap().clauses[0]);
    main.body.visit(&mut |goal| assert!(!matches!(goal, Goal::Erase), "the program defines top/0"));
}

#[test]
fn grammar_rules() {
    let translate =
        |text| translate_dcg(&term(text), &mut 1, crate::Connectives::NONE).map(|clause| canonical(&clause));
    for (rule, clause) in [
        ("a --> []", ":-(a(_1,_1),true)"),
        ("a --> \"x\", b", ":-(a(.(120,_2),_1),b(_2,_1))"),
        ("a(X) --> X, !", ":-(a(_0,_2,_1),,(phrase(_0,_2,_3),,(!,=(_3,_1))))"),
        ("a --> {g} | \\+ m:b", ":-(a(_2,_1),;(,(g,=(_2,_1)),,(\\+(:(m,b(_2,_3))),=(_2,_1))))"),
        ("m:a, [p] --> call(b, 1)", ":-(:(m,a(_3,_1)),,(call(b,1,_3,_2),=(_1,.(p,_2))))"),
    ] {
        assert_eq!(translate(rule).as_deref(), Ok(clause), "{rule}");
    }
    assert_eq!(translate("_ --> a"), Err(DcgError::Instantiation));
    assert_eq!(translate("a --> b, 1"), Err(DcgError::NotCallable(Term::Int(1))));
    assert_eq!(translate("a --> [x|y]"), Err(DcgError::NotList(term("[x|y]"))));
}

#[test]
fn long_bodies_and_deep_ground_terms_need_no_stack() {
    let (goals, branches) = ("a, ".repeat(100_000), "a ; ".repeat(100_000));
    let deep = format!("{}z{}", "s(".repeat(300_000), ")".repeat(300_000));
    let loaded =
        load_files(&[("a.tllp", &format!("a. main :- {goals} a. main :- {branches} a. main :- write({deep})."))]);
    assert_eq!(messages(&loaded), [""; 0]);
    let decoded = Program::decode(&loaded.program.encode(|_| true));
    let clauses = &decoded.get(key("user", "main", 0)).unwrap().clauses;
    let sizes: Vec<_> =
        clauses.iter().map(|clause| decoded.core_clause(&library(), clause).body.parts().len()).collect();
    assert_eq!(sizes, [100_001, 100_001, 0]);
}

#[test]
fn nesting_past_the_limit_is_refused() {
    let depth = max_depth() as usize;
    let text = format!("a([{}_]).\nmain :- {} true.", "x,".repeat(depth), "\\+ ".repeat(depth));
    let thread =
        std::thread::Builder::new().stack_size(1 << 30).spawn(move || messages(&load_files(&[("a.pl", &text)])));
    let expected = ["1:1", "2:1"].map(|at| format!("{at} this clause is nested more than 200000 levels deep"));
    assert_eq!(thread.unwrap().join().unwrap(), expected);
}

#[test]
fn a_program_survives_encoding() {
    let loaded = load_files(&[
        (
            "a.tllp",
            ":- use_module(m). :- dynamic d/1. d(f(X, X, -1, -0.5, -123456789012345678901234567890)). main :- r => p(a, b).",
        ),
        ("m.pl", ":- module(m, [p/2]). :- meta_predicate p(3, //). p(-9223372036854775808, _)."),
    ]);
    let bytes = loaded.program.encode(|_| true);
    let decoded = Program::decode(&bytes);
    assert_eq!(decoded.encode(|_| true), bytes);
    assert_eq!((decoded.has_tllp, &decoded.startup), (true, &loaded.program.startup));
    assert_eq!(decoded.resolve_own(Atom::USER, Atom::new("p"), 2), Some(key("m", "p", 2)));
    for (old, new) in loaded.program.predicates.iter().zip(&decoded.predicates) {
        assert_eq!(
            (old.key, old.dynamic, old.takes_resources, &old.meta),
            (new.key, new.dynamic, new.takes_resources, &new.meta)
        );
        assert!(old.clauses.iter().zip(&new.clauses).all(|(old, new)| old.head == new.head && old.body == new.body));
    }
    let only_dynamic = Program::decode(&loaded.program.encode(|predicate| predicate.dynamic));
    assert_eq!(only_dynamic.predicates.iter().map(|predicate| predicate.clauses.len()).sum::<usize>(), 1);
    assert!(Program::decode(&bytes[..bytes.len() - 1]).predicates.is_empty());
}
