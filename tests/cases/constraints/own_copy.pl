% A lambda copies its variables with the system's predicate, whatever the program defines.
copy_term_nat(_, _) :- fail.

main :- maplist([X, Y]>>(Y = X-Z), [1, 2], [_-A, _-B]), ( A \== B, A \== Z -> write(copied) ; write(shared) ), nl.
