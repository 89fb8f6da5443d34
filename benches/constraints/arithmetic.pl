% Ordinary arithmetic that is written with constraints. The benchmark also runs it with `is` and the comparisons in their place.
:- use_module(library(clpfd)).

fibonacci(N, F) :- N #< 2, !, F #= N.
fibonacci(N, F) :- A #= N - 1, B #= N - 2, fibonacci(A, X), fibonacci(B, Y), F #= X + Y.

digest(0, Hash, Hash).
digest(N, Before, Hash) :- N #> 0, After #= (Before * 31 + N) mod 1000003, M #= N - 1, digest(M, After, Hash).

run(Size) :- fibonacci(Size, F), digest(F, 0, Hash), write(Hash), nl.

% Only in the first can the compiler know that the size is an integer.
inferred :- run(36).
tested :- term_to_atom(Size, '36'), run(Size).
