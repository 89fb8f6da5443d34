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

/// What `--verbose` says of the dynamic predicates.
fn report(source: &str) -> Vec<String> {
    let outcome = Sandbox::with_file("a.pl", source).tllp(&["build", "--verbose", "--emit", "wam", "a.pl"]);
    let lines = outcome.assert_status(0).stderr.lines();
    lines.filter(|line| !line.starts_with("the whole runtime")).map(str::to_owned).collect()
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
    let expected = [
        "big/1: hash table (argument 1 is declared excl, in a range too wide for priority=space)",
        "count/1: global cell (every assert but the first follows the removal or absence of its only clause)",
        "grows/1: general database (nothing limits its clauses to one, to one a key, or to a stack or a queue)",
        "made/1: general database (it is not declared dynamic)",
        "pair/2: hash table (argument 1 is declared excl, and so is argument 2)",
        "rule/0: general database (its clauses are rules or have an unbound argument)",
        "todo/1: stack (it is added to and read only at the front)",
        "tree/1: global cell (declared max=1)",
        "unused/1: general database (no assert that the program can reach names it)",
    ];
    assert_eq!(report(source), expected);
}

#[test]
fn keys_of_several_arguments_and_of_any_type_get_storage() {
    let source = "
        :- property(seen(in(x, integer(-5, 5)), in(y, integer(0, 9))), [dynamic, excl]).
        :- property(heat(in(x, integer(1, 9)), out(t, float), in(y, integer(1, 9))), [dynamic, excl]).
        :- property(far(in(x, integer(1, 100000)), in(y, integer(1, 100000))), [dynamic, excl]).
        :- property(cost(in(at, struct, excl), out(path, list)), dynamic).
        :- property(due(io(n, integer(1, 9), excl)), [order=queue]).
        :- property(edge(io(a, atom), io(b, atom)), [dynamic, excl]).
        :- property(law/1, [max=1]).
        :- property(log(io(line, atom)), dynamic).
        main :- seen(1, 1), heat(1, _, 1), far(1, 1), cost(p(1), _), assertz(due(1)), once(retract(due(_))),
            edge(a, _), assertz((law(1) :- main)), assertz(log(a)).
    ";
    let expected = [
        "cost/2: hash table (argument 1 is declared excl)",
        "due/1: hash table (argument 1 is declared excl, and it is read at the front too)",
        "edge/2: hash table (arguments 1 and 2 are declared excl; no goal reads it in line, so repeated calls use a copy in \
         the general database)",
        "far/2: hash table (arguments 1 and 2 are declared excl, in ranges too wide for an array)",
        "heat/3: array (arguments 1 and 3 are declared excl, from 1 to 9 and from 1 to 9)",
        "law/1: general database (its clauses are rules or have an unbound argument)",
        "log/1: ring (it is declared, and is added to at one end)",
        "seen/2: bit set (arguments 1 and 2 are declared excl, from -5 to 5 and from 0 to 9)",
    ];
    assert_eq!(report(source), expected);
}

#[test]
fn the_ways_to_write_a_memo_table_or_a_visited_set_show_its_key() {
    let programs = [
        ("argument 1", "main :- f(9, _). f(N, F) :- p(N, F, _), !. f(N, F) :- F is N * N, assertz(p(N, F, a))."),
        (
            "arguments 1 and 2",
            "main :- f(9, 9, _).
             f(I, J, F) :- ( I < 1 -> F = 0 ; p(I, J, F) -> true ; K is I - 1, f(K, J, F), asserta(p(I, J, F)) ).",
        ),
        (
            "arguments 1, 2 and 3",
            "main :- go(0, 0, 0), forall(( member(X, [1, 2]), \\+ p(X, X, 0) ), go(X, X, 0)). go(X, Y, Z) :- assertz(p(X, Y, Z)).",
        ),
        ("argument 2", "main :- f(1, 2). f(X, Y) :- ( p(_, X-Y, _), ! ; assertz(p(a, X-Y, 1.5)) )."),
        ("argument 1", "main :- read(K), assertz(p(K, 1, 2)), read(L), ( p(L, A, B) -> write(A-B) ; true )."),
    ];
    for (key, program) in programs {
        let lines = report(&format!(":- dynamic(p/3). {program}"));
        let has_key = [")", ";"].iter().any(|end| lines[0].contains(&format!(" {key}{end}")));
        assert!(lines[0].starts_with("p/3: hash table") && has_key, "{lines:?} for {program}");
    }
}

#[test]
fn a_predicate_that_shows_several_clauses_is_no_global_cell() {
    let programs = [
        "main :- retractall(p(_)), assertz(p(a)), assertz(p(b)).",
        "main :- retractall(p(_)), forall(between(1, 9, X), assertz(p(X))).",
        "main :- retractall(p(_)), ( between(1, 9, X), assertz(p(X)), fail ; true ).",
        "p(0). main :- retract(p(N)), ( M is N + 1 ; M is N + 2 ), assertz(p(M)), fail.",
        "main :- add, add, retract(p(N)), assertz(p(f(N))). add :- assertz(p(0)).",
    ];
    for program in programs {
        let lines = report(&format!(":- dynamic(p/1). {program}"));
        assert!(!lines[0].contains("global cell"), "{lines:?} for {program}");
    }
}

#[test]
fn a_declared_key_gives_way_to_a_part_of_it_that_the_goals_use() {
    let source = "
        :- property(p(io(a, integer(0, 9)), io(b, integer(0, 9))), [dynamic, unit_clause, excl=[a, b]]).
        main :- forall(member(A-B, [1-2, 1-3]), ( retractall(p(A, _)), assertz(p(A, B)) )).
    ";
    assert_eq!(
        report(source),
        ["p/2: hash table (every assert follows the removal or absence of the same argument 1)"]
    );
}

#[test]
fn a_declaration_may_name_a_predicate_that_exists_only_at_run_time() {
    let source = "
        :- property(later/1, dynamic).
        :- property(built(io(n, integer)), unit_clause).
        property(apple, static).
        main :- Fact = built(1), assertz(Fact), call(Fact), write(yes).
    ";
    assert_eq!(Sandbox::with_file("a.pl", source).tllp(&["run", "a.pl"]).assert_stdout("yes").stderr, "");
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
