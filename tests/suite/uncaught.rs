//! The predicate and the source line that an uncaught error names.

use crate::support::{Outcome, Sandbox, TLLP, check_all};

/// `main` runs the case that its argument names. Each error arises on the line that has its name in a comment.
const PROGRAM: &str = "
main :- current_prolog_flag(argv, [_, Case]), case(Case), nl.
case(sum) :- double(1, X), double(f(X), _), write(no).
case(test) :- small(_).
case(builtin) :- append([a], [_], L), size(L, _).
case(argument) :- first(a, _).
case(thrown) :- catch(raise(up), down, catch(raise(other), _, true)).
case(handled) :- catch(raise(up), up, true), nl,
    atom_length(_, _).                                          % handled case/1
case(unknown) :- lost.
case(library) :- count(_), write(no).
case(last) :- items(_), write(no).
case(callback) :-
    aggregate_all(sum(X), letter(X), _), write(no).             % callback case/1
case(gathered) :-
    findall(X, letter(X), [_|no]), write(no).                   % gathered case/1
case(sorted) :-
    setof(X, letter(X), no), write(no).                         % sorted case/1
case(closure) :- maplist(halve, [2, a], _).
case(lambda) :- maplist([X]>>(nl,
    X > 0), [1, a]).                                            % lambda case/1
case(built) :- member(G, [letter(_), atom_length(_, _)]),
    G, fail.                                                    % built case/1
case(dynamic) :- assertz((stored :- letter(X), atom_length(f(X), _))),
    stored, write(no).                                          % dynamic case/1
case(rule) :- (forall X \\ (r(X) :-
    X > 0)) => r(a).                                            % rule case/1
case(formula) :- letter(X), F = f(X, _), arg(2, F, R),
    R -<> true.                                                 % formula case/1
case(memory) :- endless(_).
case(grammar) :- phrase(digit, [x]).
case(only) :- only(0, _).
case(only_call) :-
    length(_, a).                                               % only_call case/1
case(only_rule) :- phrase(sign(a), []).
case(only_lambda) :- maplist([X]>>
    atom_length(X, _), [_]).                                    % only_lambda case/1
case(all) :- forall(letter(X), ( findall(Y, catch(( nl,
    Y is X ), none, true), _) )).                               % all case/1
case(mapped) :- maplist(items, [_]), nl.
case(mapped_built) :- member(G, [measured]), maplist(G, [[]]), nl.
case(joined) :- G = (nl, measured([]), nl), duplicate_term(G, Copy), call(Copy), nl.
case(after_note) :- member(G, [(counted([]), atom_length(_, _))]),
    call(G), nl.                                                % after_note case/1
case(last_joined) :- run((counted([]), atom_length(_, _))), nl.
case(last_stored) :- assertz((kept :- counted([]), atom_length(_, _))), use_kept, nl.
case(cleaned) :- cleaned, nl.
case(captured) :- with_output_to(atom(_), small(_)).
case(formatted) :- format('~@', [small(_)]).
case(handler) :- call_cleanup(true, small(_)).
case(unwound) :- call_cleanup(guarded, catch(throw(own), _, true)).
case(passed) :- guarded, nl.
case(below) :- sums([[1], [a], [2]], _), nl.
case(below_builtin) :- lengths([[a], [_], [b]], _), nl.
case(below_last) :- numlist(1, 3, L), walked(L, [a, _], _), nl.

double(X, Y) :- true,
    Y is 2 * X.                                                 % sum double/2
small(X) :- X < 3.                                              % test formatted handler unwound captured passed small/1
size([], 0).
size([A|As], N) :- size(As, M),
    atom_length(A, K),                                          % builtin size/2
    N is M + K.
first(T, X) :- arg(1, T, X).                                    % argument first/2
raise(other) :- !, throw(other).
raise(Ball) :- throw(Ball).                                     % thrown raise/1
lost :- missing(1).                                             % unknown lost/0
count(L) :- length(L, a),                                       % library count/1
    write(no).
items(L) :- letter(X),
    length(L, X).                                               % last mapped items/1
letter(X) :- member(X, [a, b]).
halve(X, Y) :- Y is X // 2.                                     % closure halve/2
endless(N) :- endless(M), N is M + 1.                           % memory endless/1
only(X, Y) :-
    Y is 1 / X.                                                 % only only/2
sign(X) -->
    { X < 0 }.                                                  % only_rule sign/3
measured(L) :- nl,
    nth0(a, L, _).                                              % mapped_built joined measured/1
counted(L) :- sum_list(L, _).
run(G) :-
    G.                                                          % last_joined run/1
use_kept :-
    kept.                                                       % last_stored use_kept/0
cleaned :-
    call_cleanup(( counted([]), atom_length(_, _) ), true).     % cleaned cleaned/0
guarded :- catch(small(_), none, true).
sums([], 0).
sums([L|Ls], S) :- sums(Ls, A),
    sum_list(L, B),                                             % below sums/2
    S is A + B.
lengths([], []).
lengths([L|Ls], [N|Ns]) :- lengths(Ls, Ns),
    maplist(atom_length, L, N), nl.                             % below_builtin lengths/2
walked([], L, N) :-
    maplist(atom_length, L, N).                                 % below_last walked/3
walked([_|Xs], L, N) :- walked(Xs, L, N), nl.
digit --> [C], { C > 0 }.                                       % grammar digit/2
";

#[test]
fn both_engines_name_the_predicate_and_the_line() {
    let sandbox = Sandbox::with_file("src/p.tllp", PROGRAM);
    let marked = PROGRAM
        .lines()
        .zip(1..)
        .filter_map(|(line, number)| Some((line.split_once("% ")?.1.rsplit_once(' ')?, number)));
    let each = |((cases, predicate), line): ((&'static str, _), _)| {
        cases.split(' ').map(move |case| ((case, predicate), line))
    };
    let cases: Vec<_> = marked.flat_map(each).collect();
    for level in ["-O0", "-O1"] {
        sandbox.tllp(&["build", level, "src/p.tllp"]).assert_status(0);
        check_all(&cases, |((case, predicate), line)| {
            let mut emulated = sandbox.command(TLLP);
            emulated.args(["run", level, "src/p.tllp", "--"]);
            [sandbox.command(sandbox.path("p")), emulated].iter_mut().try_for_each(|command| {
                let outcome = Outcome::of(command.arg(case).env("TLLP_MEMORY_LIMIT", "16M"));
                let is_named =
                    outcome.stderr.ends_with(&format!("\n  in {predicate} at p.tllp:{line}\n  in goal main\n"));
                let last_lines: Vec<_> = outcome.stderr.lines().rev().take(3).collect();
                if is_named && outcome.status == Some(2) {
                    Ok(())
                } else {
                    Err(format!("{case} {level}: {last_lines:?}"))
                }
            })
        });
    }
}

#[test]
fn a_predicate_that_is_compiled_at_its_first_call_has_lines_too() {
    let program = "main :- current_prolog_flag(argv, [_, Name]), call(Name).
        only :-
            atom_length(_, _).
        nested :- nl,
            forall(member(X, [a]),
                   X > 0), nl.
        one :- two, nl. two :- sum_list([a], _).
        lambda :- maplist([X]>>( nl,
            X > 0 ), [a]).
        :- include(more).\n";
    let sandbox = Sandbox::with_file("p.pl", program);
    sandbox.write("more.pl", "\ntabled :- nl,\n _ is a.\n:- table tabled/0.\n");
    for (name, place) in [
        ("only", "only/0 at p.pl:3"),
        ("nested", "nested/0 at p.pl:6"),
        ("one", "two/0 at p.pl:7"),
        ("lambda", "lambda/0 at p.pl:9"),
        ("tabled", "tabled/0 at more.pl:3"),
    ] {
        for mut command in sandbox.both_engines(&["p.pl"]) {
            Outcome::of(command.arg(name)).assert_status(2).assert_complains_of(&format!("\n  in {place}\n"));
        }
    }
}

#[test]
fn a_closure_that_ends_in_a_built_goal_names_its_own_line() {
    let program = "main :- maplist(run, [nl, atom_length(_, _)]), nl.\nrun(Goal) :- nl, nl, nl,\n    Goal.\n";
    let sandbox = Sandbox::with_file("p.pl", program);
    for mut command in sandbox.both_engines(&["p.pl"]) {
        Outcome::of(&mut command).assert_status(2).assert_complains_of("in run/1 at p.pl:3\n");
    }
}

#[test]
fn an_error_outside_the_predicates_names_none() {
    let sandbox = Sandbox::with_file("p.pl", "letter(X) :- member(X, [a]).\n:- letter(X), Y is X + 1, write(Y).\n");
    let outcome = sandbox.tllp(&["run", "p.pl"]);
    assert_eq!(outcome.assert_status(2).assert_complains_of("in p.pl:2: directive").stderr.lines().count(), 2);
}

#[test]
fn the_top_level_and_a_traced_run_name_the_line_too() {
    let sandbox =
        Sandbox::with_file("p.pl", "main :- half(a, _).\nhalf(X, Y) :- Y is X / 2.\nletter(X) :- member(X, [a]).\n");
    sandbox.tllp(&["run", "p.pl", "--trace"]).assert_status(2).assert_complains_of("in half/2 at p.pl:2\n");
    let input = "half(a, Y).\nletter(X), Y is X, true.\n";
    let outcome = Outcome::of(sandbox.command(TLLP).args(["repl", "p.pl"]).write_stdin(input));
    assert_eq!(outcome.assert_complains_of("in half/2 at p.pl:2\n").stderr.matches(" at p.pl").count(), 1);
}
