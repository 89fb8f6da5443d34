% env: TLLP_MEMORY_LIMIT=16M
% no-gc-stress
% Tables count towards the limit, and abolishing them gives the memory back.
:- table endless/1, deep/1, block/2.

endless(0).
endless(N) :- endless(M), N is M + 1.

deep(N) :- M is N + 1, deep(M).

block(N, List) :- Last is N + 2000, numlist(N, Last, List).

outgrow(Goal) :- catch(Goal, error(resource_error(What), _), ( write(What), nl )), abolish_all_tables.

main :-
    outgrow(endless(_)), outgrow(deep(0)), outgrow(( between(1, inf, N), block(N, _), fail )),
    forall(between(1, 600, N), ( block(N, _), abolish_all_tables )),
    numlist(1, 400000, List), length(List, Length), write(Length), nl.
