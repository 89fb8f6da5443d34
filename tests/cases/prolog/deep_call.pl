% no-gc-stress
nest(0, Goal, Goal) :- !.
nest(N, Inner, Goal) :- M is N - 1, nest(M, call(Inner), Goal).

main :-
    nest(300000, member(X, [a, b]), Goal), forall(Goal, (write(X), nl)),
    Closure = call(call, atom_length), call(Closure, abc, Length), write(Length), nl.
