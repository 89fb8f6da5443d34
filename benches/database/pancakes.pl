% Breadth-first search of the stacks of six pancakes, from many of them. The keys are lists, and so are the rows of the queue.
property(flips(in(stack, list, excl), out(n, integer)), [dynamic, unit_clause]).
property(waiting(out(stack, list), out(n, integer)), [dynamic, unit_clause, order=queue]).
:- dynamic((flips/2, waiting/2)).

flip([Top|Stack], Flipped) :- flip(Stack, [Top], Flipped).
flip([Next|Stack], Lifted, Flipped) :- ( append([Next|Lifted], Stack, Flipped) ; flip(Stack, [Next|Lifted], Flipped) ).

reach(Stack, N) :- assertz(flips(Stack, N)), assertz(waiting(Stack, N)).

search :- retract(waiting(Stack, N)), !, M is N + 1, forall(( flip(Stack, Next), \+ flips(Next, _) ), reach(Next, M)), search.
search.

distance(Stack, N) :- retractall(flips(_, _)), reach(Stack, 0), search, flips([1, 2, 3, 4, 5, 6], N).

main :- aggregate_all(sum(N), ( permutation([2, 3, 4, 5, 6], Rest), distance([1|Rest], N) ), Sum), write(Sum), nl.
