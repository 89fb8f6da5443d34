% Breadth-first search of the stacks of eight pancakes. The keys are lists, and so are the rows of the queue.
property(flips(in(stack, list, excl), out(n, integer)), [dynamic, unit_clause]).
property(waiting(out(stack, list), out(n, integer)), [dynamic, unit_clause, order=queue]).
:- dynamic((flips/2, waiting/2)).

flip([Top|Stack], Flipped) :- flip(Stack, [Top], Flipped).
flip([Next|Stack], Lifted, Flipped) :- ( append([Next|Lifted], Stack, Flipped) ; flip(Stack, [Next|Lifted], Flipped) ).

reach(Stack, N) :- assertz(flips(Stack, N)), assertz(waiting(Stack, N)).

search(Last, Most) :-
    (   retract(waiting(Stack, N))
    ->  M is N + 1, forall(( flip(Stack, Next), \+ flips(Next, _) ), reach(Next, M)), search(N, Most)
    ;   Most = Last
    ).

main :- reach([1, 2, 3, 4, 5, 6, 7, 8], 0), search(0, Most), flips([2, 4, 6, 8, 1, 3, 5, 7], N), write(Most-N), nl.
