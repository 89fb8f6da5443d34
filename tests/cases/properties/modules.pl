% A declaration belongs to the module that it is written in, or that it names.
% compiled-only: declarations act when a program is compiled.
:- module(counting, [main/0]).
property(level(io(n, integer)), [dynamic, max=1, unit_clause]).
property(user:level/1, [dynamic, order=stack]).
property(step/1, [dynamic, known]).
preassert((step(N) :- level(N))).
level(0).

main :-
    retract(level(N)), M is N + 1, assertz(level(M)),
    asserta(user:level(a)), asserta(user:level(b)), assertz((step(S) :- level(S))),
    findall(X, ( level(X) ; user:level(X) ; step(X) ; clause(step(_), level(_)), X = rule ), Found), print(Found), nl,
    catch(assertz(level(M)), error(Error, _), ( print(Error), nl )),
    retractall(step(_)), Rule = (step(T) :- level(T)), copy_term(Rule, Copy), assertz(Copy), step(Y), print(Y), nl.
