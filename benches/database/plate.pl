% Heat spreads over a plate whose edge is held warm. The keys have two arguments, and the values are floats.
property(heat(in(x, integer(-40, 40)), in(y, integer(-40, 40)), out(t, float)), [dynamic, unit_clause, excl]).
:- dynamic(heat/3).

start(X, Y, T) :- ( max(abs(X), abs(Y)) =:= 40 -> T is 50.0 + X ; T = 0.0 ).

relax(X, Y) :-
    L is X - 1, R is X + 1, U is Y - 1, D is Y + 1,
    heat(L, Y, A), heat(R, Y, B), heat(X, U, C), heat(X, D, E),
    retract(heat(X, Y, Old)), New is Old + 1.5 * ((A + B + C + E) / 4 - Old), assertz(heat(X, Y, New)).

main :-
    forall(( between(-40, 40, X), between(-40, 40, Y) ), ( start(X, Y, T), assertz(heat(X, Y, T)) )),
    forall(( between(1, 100, _), between(-39, 39, X), between(-39, 39, Y) ), relax(X, Y)),
    heat(20, 5, T), format("~4f~n", [T]).
