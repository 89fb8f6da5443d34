% A table passes what it cannot hold to the general database, and takes over again once that is empty.
% compiled-only: declarations act when a program is compiled.
property(total(io(n, integer)), [dynamic, max=1, unit_clause]).
property(memo(in(key, term, excl), out(value, term)), [dynamic, unit_clause]).
property(flag, [dynamic, max=1, unit_clause]).
property(edge(in(from), in(to), out(cost)), [dynamic, excl]).
property(wide(in(n, integer(-1000000000000, 1000000000000), excl)), [dynamic, unit_clause]).
:- dynamic((counter/1, seen/1)).
total(1).
counter(0).

show(Term) :- \+ \+ ( numbervars(Term, 0, _), print(Term) ), nl.
refusing(Goal) :- catch(Goal, error(property_error(_, Property, _), _), show(Property)).

scale(Times, By) :- forall(between(1, Times, _), ( retract(total(N)), M is truncate(N * By), assertz(total(M)) )).
bump :- retract(counter(N)), ( M is N + 1 ; M is N + 10 ), assertz(counter(M)), fail.
bump.
see(X) :- ( seen(X) -> true ; assertz(seen(X)) ).

main :-
    scale(70, 2), total(Large), show(Large), scale(68, 0.5), total(Small), show(Small),
    forall(member(K-V, [1-a, f(1)-[X, X, _], 2.5-b, f(2)-c]), assertz(memo(K, V))),
    memo(f(1), Shared), show(Shared), findall(N, memo(f(N), _), Ns), show(Ns), memo(2.5, B), show(B),
    refusing(assertz(memo(f(_), d))),
    retract(memo(1, A)), show(A), listing(memo/2), retractall(memo(_, _)), assertz(memo(1, z)), memo(1, Z), show(Z),
    assertz(flag), refusing(assertz(flag)), ( flag -> show(up) ; true ), retract(flag), ( flag -> true ; show(down) ),
    assertz(edge(a, b, 1)), assertz(edge(a, c, 1)), refusing(assertz(edge(a, b, 2))),
    assertz(wide(-1000000000000)), ( wide(-1000000000000), \+ wide(0) -> show(wide) ; true ),
    bump, findall(C, counter(C), Counters), show(Counters),
    see(1), see(f(_)), see(f(2)), see(_), see(2), findall(S, seen(S), Seen), show(Seen),
    abolish(seen/1), catch(see(3), error(Error, _), show(Error)), assertz(seen(4)), see(5), listing(seen/1).
