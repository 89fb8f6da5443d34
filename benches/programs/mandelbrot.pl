% Floating point: counts the points of a grid that stay near the origin.
stays(0, _, _, _, _) :- !.
stays(N, X, Y, CX, CY) :-
    XX is X * X, YY is Y * Y, XX + YY =< 4.0,
    X1 is XX - YY + CX, Y1 is 2.0 * X * Y + CY,
    M is N - 1,
    stays(M, X1, Y1, CX, CY).

inside :-
    between(0, 199, I), between(0, 199, J),
    CX is I / 80.0 - 2.0, CY is J / 80.0 - 1.25,
    stays(400, 0.0, 0.0, CX, CY).

main :- findall(x, inside, Points), length(Points, N), write(N), nl.
