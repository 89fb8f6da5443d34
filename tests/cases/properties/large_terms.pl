% The terms in tables count against the memory limit, and those that have been removed do not.
% env: TLLP_MEMORY_LIMIT=16M
% no-gc-stress
property(path(in(to, struct, excl), out(steps, list)), [dynamic, unit_clause]).
property(plan/1, [dynamic, order=stack, unit_clause]).
property(sparse(in(x, integer(1, 3000)), in(y, integer(1, 3000)), out(n, integer)), [dynamic, unit_clause, excl]).
property(pair(io(x, integer), io(y, integer)), [dynamic, unit_clause, excl]).

% These fit in a hash table or in the general database, but not in both.
pairs :-
    forall(between(1, 150000, I), ( J is -I, assertz(pair(I, J)) )), once(clause(pair(X, Y), true)), report(X/Y),
    retract(pair(77, -77)), assertz(pair(0, 0)), aggregate_all(count, pair(_, _), Count), report(Count),
    retractall(pair(_, _)), assertz(pair(1, 2)), pair(1, Z), report(Z).

report(Error) :- print(Error), nl.

main :-
    pairs,
    numlist(1, 20, Steps),
    forall(between(1, 200000, I), ( assertz(path(at(I), Steps)), J is I - 5, retractall(path(at(J), _)) )),
    findall(K, clause(path(K, _), true), Keys), report(Keys),
    catch(( between(1, inf, N), assertz(path(to(N), Steps)), fail ), error(First, _), report(First)),
    path(to(9), [One|_]), report(One), retractall(path(_, _)),
    catch(( between(1, inf, M), asserta(plan([M|Steps])), fail ), error(Second, _), report(Second)),
    retractall(plan(_)),
    assertz(sparse(7, 3000, 1)), sparse(7, 3000, Value), report(Value),
    numlist(1, 300000, List), length(List, Length), report(Length).
