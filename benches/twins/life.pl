% life.tllp with each generation as a list of its live cells.
main :- generation(1000, [1-0, 2-1, 0-2, 1-2, 2-2, 9-3, 10-4, 8-5, 9-5, 10-5]).

generation(0, Cells) :- !, findall(K, (member(X-Y, Cells), K is Y * 16 + X), Ks), msort(Ks, Sorted), write(Sorted), nl.
generation(Left, Cells) :- sweep(0, Cells, Born), Fewer is Left - 1, generation(Fewer, Born).

sweep(256, _, []) :- !.
sweep(K, Cells, Born) :-
    X is K /\ 15, Y is K >> 4, Next is K + 1,
    ( \+ \+ lives(X, Y, Cells) -> Born = [X-Y|Rest] ; Born = Rest ),
    sweep(Next, Cells, Rest).

lives(X, Y, L) :-
    W is (X - 1) /\ 15, E is (X + 1) /\ 15, N is (Y - 1) /\ 15, S is (Y + 1) /\ 15,
    add(W, N, L, 0, A), add(X, N, L, A, B), add(E, N, L, B, C), add(W, Y, L, C, D),
    add(E, Y, L, D, F), add(W, S, L, F, G), add(X, S, L, G, H), add(E, S, L, H, Count),
    ( Count =:= 3 -> true ; Count =:= 2, memberchk(X-Y, L) ).

add(X, Y, Cells, N0, N) :- ( memberchk(X-Y, Cells) -> N is N0 + 1 ; N = N0 ).
