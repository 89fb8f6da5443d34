% The game of life on a board without edges. Each generation goes through all of two tables, and empties them.
property(alive(io(x, integer), io(y, integer)), [dynamic, unit_clause, excl=[x, y]]).
property(near(io(x, integer), io(y, integer), out(n, integer(1, 8))), [dynamic, unit_clause, excl=[x, y]]).
:- dynamic((alive/2, near/3)).

touch(X, Y) :- retract(near(X, Y, N)), !, M is N + 1, assertz(near(X, Y, M)).
touch(X, Y) :- assertz(near(X, Y, 1)).

around(X, Y, U, V) :- between(-1, 1, I), between(-1, 1, J), ( I =:= 0 -> J =\= 0 ; true ), U is X + I, V is Y + J.

generation :-
    forall(( alive(X, Y), around(X, Y, U, V) ), touch(U, V)),
    findall(X-Y, ( near(X, Y, N), ( N =:= 3 -> true ; N =:= 2, alive(X, Y) ) ), Cells),
    retractall(alive(_, _)), retractall(near(_, _, _)),
    forall(member(X-Y, Cells), ( alive(X, Y) -> true ; assertz(alive(X, Y)) )).

main :-
    forall(member(X-Y, [1-0, 2-0, 0-1, 1-1, 1-2]), assertz(alive(X, Y))),
    forall(between(1, 1100, _), generation), aggregate_all(count, alive(_, _), Cells), write(Cells), nl.
