% The permutations of 13 that are their own inverses and fix no even position: fd_element_var/3.

inverse([], _, _).
inverse([X|Xs], Position, All) :-
    fd_element_var(X, All, Position), ( Position mod 2 =:= 0 -> X #\= Position ; true ),
    Next is Position + 1, inverse(Xs, Next, All).

main :-
    length(Xs, 13), fd_domain(Xs, 1, 13), fd_all_different(Xs), inverse(Xs, 1, Xs),
    findall(x, fd_labeling(Xs), All), length(All, Count), write(Count), nl.
