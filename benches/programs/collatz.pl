% Integer arithmetic: finds the starting values with very long Collatz sequences.
steps(1, Steps, Steps) :- !.
steps(N, Steps0, Steps) :-
    ( N mod 2 =:= 0 -> Next is N // 2 ; Next is 3 * N + 1 ),
    Steps1 is Steps0 + 1,
    steps(Next, Steps1, Steps).

main :- findall(N-Steps, (between(1, 60000, N), steps(N, 0, Steps), Steps > 310), Long), write(Long), nl.
