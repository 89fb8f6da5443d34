% Tables count against the memory limit, and changes that cancel out take no more of it.
% env: TLLP_MEMORY_LIMIT=16M
% no-gc-stress
property(key(in(n, integer, excl), out(v, integer)), [dynamic, unit_clause]).
property(job/1, [dynamic, order=queue, unit_clause]).

report(Error) :- print(Error), nl.

main :-
    forall(between(1, 600000, I), ( assertz(key(I, I)), J is I - 5, retractall(key(J, _)) )),
    findall(K, clause(key(K, _), true), Keys), report(Keys), retractall(key(_, _)),
    catch(( between(1, inf, N), assertz(key(N, N)), fail ), error(First, _), report(First)),
    retractall(key(_, _)),
    catch(( between(1, inf, M), assertz(job(M)), fail ), error(Second, _), report(Second)),
    once(retract(job(Oldest))), report(Oldest), retractall(job(_)),
    numlist(1, 300000, List), length(List, Length), report(Length).
