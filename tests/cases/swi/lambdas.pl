% With library(yall) imported, a parameter is not the clause's variable of the same name.
% compiled-only: a consulted lambda is copied for each call
:- expects_dialect(swi).
:- use_module(library(apply)).
:- use_module(library(yall)).

main :- Item = 0, maplist([Item]>>write(Item), [1, 2]), writeln(Item).
