% The cheapest ways over hilly land, by a queue of the places whose cost has fallen. The keys are compound.
property(cost(in(place, struct(at(in(x, integer), in(y, integer))), excl), out(c, float), out(from, term)), [dynamic, unit_clause]).
property(fallen(io(place, struct(at/2), excl)), [dynamic, unit_clause, order=queue]).
:- dynamic((cost/3, fallen/1)).

height(at(X, Y), H) :- H is (X * X + 3 * Y * X + 7 * Y) mod 17.

way(at(X, Y), at(U, V)) :-
    ( U is X + 1, V = Y ; U is X - 1, V = Y ; U = X, V is Y + 1 ; U = X, V is Y - 1 ), max(abs(U), abs(V)) =< 120.

offer(Place, Cost, From) :-
    (   cost(Place, Known, _), Known =< Cost -> true
    ;   retractall(cost(Place, _, _)), assertz(cost(Place, Cost, From)),
        ( fallen(Place) -> true ; assertz(fallen(Place)) )
    ).

spread :-
    retract(fallen(Place)), !, cost(Place, Cost, _), height(Place, H),
    forall(way(Place, Next), ( height(Next, G), Sum is Cost + 1 + abs(G - H) / 8.0, offer(Next, Sum, Place) )), spread.
spread.

steps(Place, N, Steps) :- cost(Place, _, From), ( From == none -> Steps = N ; M is N + 1, steps(From, M, Steps) ).

main :- offer(at(0, 0), 0.0, none), spread, cost(at(120, -99), Cost, _), steps(at(120, -99), 0, N), format("~3f ~d~n", [Cost, N]).
