% Counts the paths across a grid without a table: double recursion on small integers.
paths(X, Y, N) :-
    (   X =:= 0 -> N = 1
    ;   Y =:= 0 -> N = 1
    ;   U is X - 1, V is Y - 1, paths(U, Y, A), paths(X, V, B), N is A + B
    ).

main :- paths(14, 14, N), write(N), nl.
