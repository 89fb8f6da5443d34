% Determinate code goes on rightly when it meets what it did not expect, with calls and conditions still open.

power(_, 0, 1) :- !.
power(B, N, P) :- M is N - 1, power(B, M, Q), P is Q * B.

halves(X, 0, X) :- !.
halves(X, N, Y) :- M is N - 1, halves(X, M, Z), Y is Z / 2.0.

grows(X, N, Y) :- ( N =:= 0 -> Y = X ; Z is X * 1.0e100, M is N - 1, grows(Z, M, Y) ).

% The overflow comes under one open condition for each level, and each of those then fails.
small_powers(0, []) :- !.
small_powers(N, Kept) :-
    M is N - 1, ( power(7, N, P), Kept = [P|Rest], P < 400 -> true ; Kept = Rest ), small_powers(M, Rest).

% The float is needed by the second clause, after the first has been left.
fallback(X, Terms, _, big) :- sum_list(Terms, Sum), Sum > X, !.
fallback(X, Terms, N, Y) :- ( N > 0 -> Z is X / 2, M is N - 1, fallback(Z, Terms, M, Y) ; Y = X ).

size([], 0).
size([_|Xs], N) :- size(Xs, M), N is M + 1.

copied([], []).
copied([X|Xs], [X|Ys]) :- copied(Xs, Ys).

both(Xs, Ys, N) :- copied(Xs, Ys), size(Ys, N).

even(0) :- !.
even(N) :- M is N - 1, \+ even(M).

ones(0, L, L) :- !.
ones(N, L, Ones) :- M is N - 1, ones(M, [1|L], Ones).

main :-
    power(3, 50, Big), print(Big), nl,
    halves(1, 3, Eighth), halves(1, 0, One), print(Eighth/One), nl,
    catch(grows(1.0, 4, _), error(Error, _), true), print(Error), nl,
    small_powers(30, Small), print(Small), nl,
    fallback(64.0, [1 + 1, 2 ** 1], 3, Left), print(Left), nl,
    findall(N, ( both(_, _, N), ( N >= 3 -> ! ; true ) ), Sizes), print(Sizes), nl,
    ( even(1001) -> print(even) ; print(odd) ), nl,
    ones(500, [], Scattered), numlist(1, 501, Close), both(Scattered, _, A), both(Close, Copy, B), print(A+B), nl,
    sum_list(Copy, Sum), print(Sum), nl.
