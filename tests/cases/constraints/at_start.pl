% A directive that leaves attributes in a global variable has its effect in the executable too.
:- expects_dialect(swi).
:- dif(X, a), nb_setval(kept, X).

main :- nb_getval(kept, X), member(X, [a, b]), writeln(X).
