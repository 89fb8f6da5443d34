% The program that rates.py asks.

:- dynamic double/2.

add(X, Y, Sum) :- Sum is X + Y.

doubles(0) :- !.
doubles(N) :- double(N, _), Next is N - 1, doubles(Next).
