% Predicates of one name in two modules have tables of their own.
:- module(graphs, [main/0]).
:- table path/1, user:path/1.

path(here).
path(X) :- path(X).
user:path(there).

main :- forall(path(X), (write(X), nl)), forall(user:path(Y), (write(Y), nl)).
