atom_length(_, 0).
42 :- true.
body :- 42.
:- include(nowhere).
