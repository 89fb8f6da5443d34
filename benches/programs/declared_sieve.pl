% A dynamic predicate that is declared to be a set of integers in a range.
property(crossed(in(n, integer(2, 300000), excl)), [dynamic, unit_clause]).
:- dynamic(crossed/1).

cross(N, _, Limit) :- N > Limit, !.
cross(N, Step, Limit) :- ( crossed(N) -> true ; assertz(crossed(N)) ), Next is N + Step, cross(Next, Step, Limit).

main :- between(2, 547, P), \+ crossed(P), Square is P * P, cross(Square, P, 300000), fail.
main :- findall(N, (between(2, 300000, N), \+ crossed(N)), Primes), length(Primes, Count), write(Count), nl.
