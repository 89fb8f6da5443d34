//! What the command shows of property declarations.

use crate::support::Sandbox;

const EVERY_REPRESENTATION: &str = "
property(count(io(n, integer)), [dynamic, max=1, unit_clause]).
property(seen(in(id, integer(1, 99), excl)), [dynamic, unit_clause]).
property(age(in(id, integer(1, 99), excl), out(years, integer(0, 150))), [dynamic, unit_clause]).
property(owner(in(thing, atom, excl), out(name, atom)), [dynamic, unit_clause]).
property(light/1, [max=1, known]).
property(tool(io(name, atom, excl)), known).
property(job/1, [order=queue, unit_clause]).
preassert(light(red)).
preassert(tool(saw)).
preassert(tool(awl)).

main :-
    retract(count(N)), seen(N), age(N, _), owner(cat, Name), light(Colour), once(retract(job(Job))),
    tool(Tool), retract(tool(saw)), asserta(tool(awl)), retractall(tool(_)), assertz(light(Name)),
    size(N, Size), kind(Job, Kind), write([Colour, Tool, Size, Kind]).

size(1, small). size(2, medium). size(3, large).
kind(1, a). kind(2, b). kind(3, c). kind(none, d).
";

fn listing(source: &str) -> String {
    let outcome = Sandbox::with_file("a.pl", source).tllp(&["build", "--emit", "wam", "a.pl"]);
    outcome.assert_status(0).stdout.clone()
}

#[test]
fn the_listing_has_the_papers_instructions() {
    let instructions = "add_first add_last clear del get_global_integer if_exist lookup_constant lookup_id \
        lookup_integer lookup_integer_b nop_link put_global_integer reset_exist retry_link switch_on_integer \
        switch_on_status switch_on_term_i trust_link try_link";
    let listing = listing(&format!("{EVERY_REPRESENTATION}main :- assertz(job(1))."));
    for instruction in instructions.split(' ') {
        assert!(listing.split_whitespace().any(|word| word == instruction), "no {instruction} in\n{listing}");
    }
}

#[test]
fn the_analysis_learns_declared_modes_and_types() {
    let program = "
        walk(N) :- ( var(N) -> write(unbound) ; atom(N) -> write(named) ; N > 0 -> M is N - 1, walk(M) ; true ).
        fetch(X) :- read(X).
        main :- read(N), walk(N), fetch(X), ( atom(X) -> true ; write(unnamed) ).
    ";
    let declarations = ":- property([walk(in(n, integer)), fetch(out(x, atom))]).";
    let (plain, declared) = (listing(program), listing(&format!("{declarations}{program}")));
    for dead_branch in ["write (unbound)", "write (named)", "write (unnamed)"] {
        assert!(plain.contains(dead_branch) && !declared.contains(dead_branch), "{dead_branch} in\n{declared}");
    }
}

#[test]
fn verbose_gives_a_reason_for_each_dynamic_predicate() {
    let source = "
        :- property(big(in(n, integer(1, 1000000), excl)), [dynamic, priority=space]).
        :- property(pair(in(a, atom, excl), in(b, atom, excl)), dynamic).
        :- property(tree(io(t, struct)), [max=1]).
        :- dynamic((count/1, grows/1, rule/0, todo/1, unused/1)).
        main :- assertz(count(0)), retract(count(N)), M is N + 1, assertz(count(M)),
            assertz(grows(1)), assertz(grows(2)), assertz((rule :- main)), assertz(made(1)),
            asserta(todo(N)), ( retract(todo(T)) -> write(T) ; true ).
    ";
    let outcome = Sandbox::with_file("a.pl", source).tllp(&["build", "--verbose", "a.pl"]);
    let expected = [
        "big/1: hash table (argument 1 is declared excl, in a range too wide for priority=space)",
        "count/1: global cell (every assert but the first follows the removal or absence of its only clause)",
        "grows/1: general database (nothing limits its clauses to one, to one a key, or to a stack or a queue)",
        "made/1: general database (it is not declared dynamic)",
        "pair/2: general database (more than one argument is declared excl)",
        "rule/0: general database (its clauses hold more than atoms and small integers)",
        "todo/1: stack (it is added to and read only at the front)",
        "tree/1: general database (an argument is never an atom or a small integer)",
        "unused/1: general database (no assert that the program can reach names it)",
    ];
    let about_tables = outcome.assert_status(0).stderr.lines().filter(|line| !line.starts_with("the whole runtime"));
    assert_eq!(Vec::from_iter(about_tables), expected);
}

#[test]
fn an_uncaught_violation_names_the_predicate_and_the_property() {
    let sandbox = Sandbox::with_file("a.pl", ":- property(v/1, [dynamic, max=1]).\nv(0).\nmain :- assertz(v(1)).\n");
    let outcome = sandbox.tllp(&["run", "a.pl"]);
    outcome.assert_status(2).assert_complains_of("v/1 is declared max=1").assert_complains_of("v(1)");
}

#[test]
fn a_consulted_directive_only_makes_its_predicate_dynamic() {
    let sandbox = Sandbox::with_file("a.pl", "main :- consult(b), call(go).\n:- dynamic(go/0).\n");
    let consulted = ":- property([v(io), w/0], [max=1, dynamic]).\n:- property(go).\n:- preassert((u :- w)).
        v(0).\ngo :- assertz(v(1)), \\+ w, \\+ u, findall(X, v(X), Xs), write(Xs).\n";
    sandbox.write("b.pl", consulted);
    assert_eq!(sandbox.tllp(&["run", "a.pl"]).assert_stdout("[0,1]").stderr, "");
}

#[test]
fn all_of_the_grammar_is_accepted() {
    let source = "
        property(main).
        property(main, call=explicit).
        property([main, p/3], [call=implicit, modify=explicit, modify=implicit, unknown, -excl, -unit_clause]).
        property(p/3, [priority=time, interval=short, interval=normal, interval=long, +unit_clause, order=bag]).
        property(p(in, out(b), io(c, [integer([1, 2]), atom(on), float, struct, struct(f/1), list], [+excl]))).
        property(q(in(a, list([in, in])), in(b, list([in|_])), in(c, list([in|io(t, term)]))), [static, excl=[a, b]]).
        property(r(in(a, atom, excl=[x, y]))).
        p(1, 2, on).
        q([1, 2], [1], [1]).
        r(z). r(z).
        main :- p(1, _, _), q([1, 2], [1], [1]), r(z), property(main, Property), write(Property).
    ";
    let outcome = Sandbox::with_file("a.pl", source).tllp(&["run", "a.pl"]);
    assert_eq!(outcome.assert_stdout("call=explicit").stderr, "");
}
