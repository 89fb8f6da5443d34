% In a Prolog file, the names of TLLP's connectives are free for the program's own use.
:- op(700, xfx, &).
erase :- write(erase), nl.
A & B :- write(A + B), nl.
main :- erase, 1 & 2, G = erase, call(G), ( current_op(_, _, -<>) -> write(operator) ; write(no_operator) ), nl.
