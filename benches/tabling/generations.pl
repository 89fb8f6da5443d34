% Who is of the same generation, in a population where each has two parents: one table with many answers.
:- table peers/2.
peers(X, X) :- between(1, 12, X).
peers(X, Y) :- peers(P, Q), child(P, X), child(Q, Y).

child(Parent, Child) :- Parent < 1000, ( Child is 2 * Parent + 5 ; Child is 2 * Parent + 6 ; Child is Parent + 400 ).

main :- aggregate_all(count, peers(_, _), Count), write(Count), nl.
