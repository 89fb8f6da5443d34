% no-gc-stress
% env: TLLP_MEMORY_LIMIT=32M
% A program that has filled its memory with clauses can still run, and remove them.

:- dynamic number_seen/1.

attempt(Goal) :- catch(( Goal -> Outcome = yes ; Outcome = no ), error(Outcome, _), true), writeq(Outcome), nl.

main :-
    forall(member(Goal, [( between(1, inf, N), assertz(number_seen(N)), fail ),
                         numlist(1, 10000, _),
                         retractall(number_seen(_)),
                         numlist(1, 500000, _)]),
           attempt(Goal)).
