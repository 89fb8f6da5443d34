join([], L, L).
join([X|Xs], L, [X|Ys]) :- join(Xs, L, Ys).

main :- join([a, b], [c], L), write(L).
