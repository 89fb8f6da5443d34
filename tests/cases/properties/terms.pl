% Tables hold any ground term as a key and any bound one as a value, and give back just what they were given.
% compiled-only: declarations act when a program is compiled.
:- set_prolog_flag(double_quotes, string).
property(item(io(key, term, excl), out(value, term)), [dynamic, unit_clause]).
property(grid(out(value, term), io(x, integer(-2, 2)), io(y, integer(10, 12))), [dynamic, unit_clause, excl=[x, y]]).
property(pair(io(x, integer), in(y, integer), out(value, term)), [dynamic, unit_clause, excl=[x, y]]).
property(due(io(item, term, excl)), [order=queue]).
property(last/1, [dynamic, max=1, unit_clause]).
property(job/2, [dynamic, order=queue]).
property(point(in(at, struct(p(in(x, integer(0, 9)), in(y, atom))), excl)), [dynamic, unit_clause]).

show(Term) :- \+ \+ ( numbervars(Term, 0, _), print(Term) ), nl.
refusing(Goal) :- catch(Goal, error(property_error(_, Property, _), _), show(Property)).

sample(T) :- member(T, [0, -1, a, [], 0.0, -0.0, 1.0, 1.0e-77, 2.0e-77, 1.0e77, 2.0e77, 5.0e-324, 1.0e308, f(1.0), f(1), [a|b]]).
sample(T) :- member(Power, [60, 64, 200]), ( T is 2 ^ Power ; T is -(2 ^ Power) - 1 ).
sample(T) :- member(T, ["", "a", "more than a word"]).
sample(T) :- member(N, [255, 256, 257, 3000]), numlist(1, N, T).
sample(T) :- numlist(1, 100, Ns), foldl(nest, Ns, end, T).

nest(N, Inner, node(Inner, N, 0.5)).

round_trips(T) :-
    assertz(item(T, v(T))), item(T, A), A == v(T),
    assertz(grid(T, -2, 12)), retract(grid(B, -2, 12)), B == T,
    retractall(last(_)), assertz(last(T)), last(C), C == T,
    assertz(job(T, T)), once(retract(job(D, E))), D-E == T-T.

% A call sees the clauses that there were when it started, in their order.
views :-
    assertz(grid(f(a), 0, 10)), asserta(grid(2.5, 2, 12)), assertz(grid([b], -2, 11)), asserta(grid(c, 0, 11)),
    forall(grid(V, X, Y), ( show(V-X-Y), retractall(grid(_, -2, 11)), ( grid(_, 1, 10) -> true ; assertz(grid(new, 1, 10)) ) )),
    findall(V-Y, grid(V, 0, Y), Column), show(Column), listing(grid/3),
    retract(grid(_, 0, 11)), assertz(grid(again, 0, 11)), findall(V, grid(V, _, _), Vs), show(Vs).

% The records of removed rows make way for new ones, and atoms that only a record has are kept.
churn :-
    forall(between(1, 3000, I), (
        K is I mod 7, atomic_list_concat([n, I], Name), retractall(item(k(K), _)), assertz(item(k(K), [Name, I])), assertz(job(w(Name), K)),
        ( I > 3 -> once(retract(job(_, _))) ; true ) )),
    garbage_collect, findall(K-V, item(K, V), Items), show(Items), findall(W, job(W, _), Jobs), show(Jobs).

% A variable may stand in a key of several arguments.
open_keys :-
    assertz(pair(1, 2, a)), assertz(pair(3, Y, is(Y))), pair(3, 7, V), show(V), refusing(assertz(pair(3, 4, b))),
    retract(pair(3, 8, W)), show(W), retract(pair(1, 2, _)), assertz(pair(1, 2, c)), pair(1, 2, C), show(C).

% A value may have variables, which are shared across a row and new in each answer.
open_values :-
    assertz(job(f(X, Y, X), [Y|_])), assertz(job(g(_), 1)), var(X), findall(A-B, job(A, B), Jobs), show(Jobs), listing(job/2),
    retractall(job(_, _)), assertz(job(f(X, Y), [Y])), once(job(f(1, 2), First)), once(retract(job(C, D))), show(First-C-D),
    assertz(item(open, [Z, Z])), item(open, [1, One]), item(open, [2, Two]), show(One-Two).

% A queue without repeats, whose first clause is taken through a result.
pop(X) :- retract(due(X)), !.
due_once(X) :- ( due(X) -> true ; assertz(due(X)) ).
queue :-
    forall(member(X, [3, f(1), 3, 2.5, f(2), f(1), b]), due_once(X)), pop(A), pop(B), due_once(3), pop(f(C)), pop(D), pop(E), pop(F),
    ( pop(_) -> show(more) ; show([A, B, C, D, E, F]) ).

types :-
    forall(member(At, [p(1, a), p(1, a), p(10, a), p(1, 2), q(1, a), p]), refusing(assertz(point(At)))),
    findall(Y, point(p(1, Y)), Ys), show(Ys).

cycles :-
    Loop = f(Loop), ( item(Loop, _) -> show(found) ; show(absent) ),
    catch(assertz(item(loop, Loop)), error(Error, _), ( functor(Error, Name, _), show(Name) )).

references :- assertz(item(mine, 1.5), Reference), erase(Reference), ( item(mine, _) -> show(kept) ; show(erased) ).

main :-
    forall(sample(T), ( round_trips(T) -> true ; show(lost(T)) )),
    findall(T, sample(T), Samples), findall(K, item(K, _), Keys), findall(K, clause(item(K, _), true), Copies),
    ( Keys == Samples, Copies == Samples -> show(same) ; show(different) ),
    forall(sample(T), retract(item(T, _))), aggregate_all(count, item(_, _), Left), show(Left),
    views, churn, open_keys, open_values, queue, types, cycles, references.
