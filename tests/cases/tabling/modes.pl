% Each mode, in and out of a cycle.
:- table cheapest(_, _, min), widest(_, _, max), earliest(_, first), latest(_, last), total(_, sum), dash(-).
:- table route(_, _, lattice(shorter/3)), by_name(lattice(union)), least(po((<)/2)), both(_, min, max), mixed(min).
:- table ways(+, sum), tagged(_, first).

link(a, b, 4). link(b, c, 1). link(a, c, 7). link(c, a, 2). link(c, d, 3).

cheapest(X, Y, C) :- link(X, Y, C).
cheapest(X, Y, C) :- cheapest(X, Z, A), cheapest(Z, Y, B), C is A + B.
widest(X, Y, W) :- link(X, Y, W).
widest(X, Y, W) :- link(X, Z, A), widest(Z, Y, B), W is min(A, B).

score(k, 2). score(j, 5). score(k, 9). score(k, 2). score(k, 4).
earliest(K, V) :- score(K, V).
latest(K, V) :- score(K, V).
total(K, V) :- score(K, V).
dash(V) :- score(_, V).
least(V) :- score(_, V).
both(K, V, V) :- score(K, V).
by_name([K]) :- score(K, _).
mixed(X) :- member(X, [3, 9.5, 2.5, 7]).

route(X, Y, [X, Y]) :- link(X, Y, _).
route(X, Y, [X|Rest]) :- link(X, Z, _), route(Z, Y, Rest).
shorter(A, B, C) :- length(A, M), length(B, N), ( M =< N -> C = A ; C = B ).

ways(0, 1).
ways(N, W) :- N > 0, member(Step, [1, 2]), M is N - Step, M >= 0, ways(M, W).

tagged(f(X), g(X, _)).
tagged(f(_), other).

show(Template, Goal) :- findall(Template, Goal, All), msort(All, Sorted), numbervars(Sorted, 0, _), print(Sorted), nl.

main :-
    show(Y-C, cheapest(a, Y, C)), show(Y-W, widest(a, Y, W)),
    forall(member(P, [earliest, latest, total]), show(K-V, call(P, K, V))),
    show(V, dash(V)), show(V, least(V)), show(K-A-B, both(K, A, B)), show(L, by_name(L)), show(X, mixed(X)),
    show(Y-R, route(a, Y, R)), show(W, ways(80, W)), show(K-V, tagged(K, V)),
    % A value that is given is compared with the best one.
    show(C, (member(C, [5, 7]), cheapest(a, c, C))).
