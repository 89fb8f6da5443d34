missing_bracket :- write(hello.
fine(1).
missing_operator :- a b.
clash :- X = a = b, write(X).
bad_escape('\q').
open_quote :- write('hello).
