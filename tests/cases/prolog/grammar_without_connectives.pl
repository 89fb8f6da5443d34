% In Prolog, the names of TLLP's connectives are non-terminals like any others.
all --> @(a), !(b), &(c, d).
@(X) --> [at(X)].
!(X) --> [bang(X)].
&(X, Y) --> [X, Y].

main :- phrase(all, Written), phrase((@(e), &(f, g)), Built), writeq(Written-Built), nl.
