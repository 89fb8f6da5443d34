% Steps the Lorenz system where it settles: a loop whose state is three floats.
steps(0, _, _, Z, Z) :- !.
steps(N, X, Y, Z, Last) :-
    X1 is X + 0.001 * (10 * (Y - X)),
    Y1 is Y + 0.001 * (X * (14 - Z) - Y),
    Z1 is Z + 0.001 * (X * Y - 2.5 * Z),
    M is N - 1, steps(M, X1, Y1, Z1, Last).

main :- steps(30000000, 1.0, 1.0, 1.0, Z), Thousandths is round(Z * 1000), write(Thousandths), nl.
