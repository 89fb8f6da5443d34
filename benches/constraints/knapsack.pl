% The best choice of 26 items under three limits: long weighted sums, and fd_maximize/2.

weighted([], _, 0).
weighted([X|Xs], Seed, Weight * X + Rest) :-
    Next is (Seed * 1103 + 12345) mod 65521, Weight is Next mod 90 + 10, weighted(Xs, Next, Rest).

limit(Xs, Seed) :- weighted(Xs, Seed, Load), Load #=< 450.

main :-
    length(Xs, 26), fd_domain_bool(Xs), limit(Xs, 1), limit(Xs, 2), limit(Xs, 3),
    weighted(Xs, 4, Sum), Profit #= Sum,
    fd_maximize(fd_labeling(Xs, [value_method(max)]), Profit), write(Profit), nl.
