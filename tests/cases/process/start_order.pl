% Directives run first, then initialization goals; main/0 does not run when there are any.
:- initialization((write(third), nl)).
:- write(first), nl.
:- initialization((write(fourth), nl)).
:- write(second), nl.
main :- write(never), nl.
