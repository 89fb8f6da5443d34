% Each way of naming another file, and what a file's flags and operators do to the one that names it.
:- write(before), nl, include(parts/inner/included), write(after), nl.
:- consult(parts/quotes).
:- ensure_loaded('parts/quotes.pl'), ensure_loaded(files).
:- [parts/operators, "parts/shared"].
:- char_conversion(x, y).
converted(x, 'x').
:- set_prolog_flag(char_conversion, off).
?- write(query), nl.

text(outer, "ab").
rule(a <=> b).

main :-
    included(A), beside(B), text(outer, C), quoted(D), rule(E), h(F), converted(G, H),
    writeq([A, B, C, D, E, F, G, H]), nl.
