% Masses that pull on each other, as a list of terms: floats whose types the compiler cannot infer.
pull([], _, _, Ax, Ay, Ax, Ay).
pull([mass(U, V, _, _)|Others], X, Y, Ax0, Ay0, Ax, Ay) :-
    Dx is U - X, Dy is V - Y, Square is Dx * Dx + Dy * Dy, Force is 1 / (1 + Square),
    Ax1 is Ax0 + Dx * Force, Ay1 is Ay0 + Dy * Force, pull(Others, X, Y, Ax1, Ay1, Ax, Ay).

move([], _, []).
move([mass(X, Y, U, V)|Masses], All, [mass(X1, Y1, U1, V1)|Moved]) :-
    pull(All, X, Y, 0, 0, Ax, Ay), U1 is U * 0.99 + Ax * 0.01, V1 is V * 0.99 + Ay * 0.01 + 0.001,
    X1 is X + U1 * 0.01, Y1 is Y + V1 * 0.01, move(Masses, All, Moved).

masses(0, []) :- !.
masses(N, [mass(X, Y, 0.0, 0.0)|Rest]) :- X is N * 0.5, Y is N mod 7 * 1.0, M is N - 1, masses(M, Rest).

ticks(0, Masses, Masses) :- !.
ticks(N, Masses, Last) :- move(Masses, Masses, Moved), M is N - 1, ticks(M, Moved, Last).

main :- masses(100, Masses), ticks(1500, Masses, [mass(_, Y, _, _)|_]), Height is round(Y * 100), write(Height), nl.
