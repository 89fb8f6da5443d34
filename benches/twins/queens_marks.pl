% A cleverer twin of queens.tllp: a queen binds her two diagonals, which are arguments of a term.
main :-
    functor(Risings, d, 23), functor(Fallings, d, 23),
    findall(x, place(12, [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12], Risings, Fallings), Solutions),
    length(Solutions, N), write(N), nl.

place(0, _, _, _) :- !.
place(Rank, Files, Risings, Fallings) :-
    take(Files, File, Rest),
    Rising is Rank - File + 12, arg(Rising, Risings, Rank),
    Falling is Rank + File - 1, arg(Falling, Fallings, Rank),
    Below is Rank - 1, place(Below, Rest, Risings, Fallings).

take([X|Xs], X, Xs).
take([Y|Xs], X, [Y|Ys]) :- take(Xs, X, Ys).
