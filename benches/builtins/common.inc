% Each program here is a list of tasks. The data is pseudo-random, and the same in every system.
main :- forall(task(Name, Result), ( write(Name), write(' '), write(Result), nl )).

mixed(N, Bound, Value) :- Value is ((N * N mod 1000003) * 7919 + N * 104729) mod 15485863 mod Bound.

word(N, Bound, Word) :- mixed(N, Bound, Key), Seed is Key * 7907 + 677, letters(Seed, Codes), atom_codes(Word, Codes).

letters(N, Codes) :- ( N =:= 0 -> Codes = [] ; Code is 0'a + N mod 26, Rest is N // 26, Codes = [Code|More], letters(Rest, More) ).

:- meta_predicate table_of(+, 2, -), total(+, 2, -).

table_of(Count, Goal, Items) :- numlist(1, Count, Numbers), maplist(Goal, Numbers, Items).

% The sum of what Goal gives for each number up to Count.
total(Count, Goal, Total) :- total(Count, Goal, 0, Total).

total(N, Goal, Sum, Total) :-
    ( N =:= 0 -> Total = Sum ; call(Goal, N, Value), !, Next is Sum + Value, Less is N - 1, total(Less, Goal, Next, Total) ).
