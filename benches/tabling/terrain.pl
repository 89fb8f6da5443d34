% The least effort to each square of a hilly map: a moded table inside a cycle.
:- table effort(_, min).
effort(at(1, 1), 0).
effort(To, Effort) :- effort(From, Before), beside(From, To), height(To, Climb), Effort is Before + Climb.

beside(at(X, Y), at(U, Y)) :- ( U is X + 1 ; U is X - 1 ), U >= 1, U =< 130.
beside(at(X, Y), at(X, V)) :- ( V is Y + 1 ; V is Y - 1 ), V >= 1, V =< 130.

height(at(X, Y), Height) :- Height is 1 + (X * X + 3 * Y * Y + X * Y) mod 11.

main :- aggregate_all(sum(Effort), effort(_, Effort), Sum), write(Sum), nl.
