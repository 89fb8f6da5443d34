% compiled-only: an interpreted guard leaves a choice point
% In a program that changes terms, numbers and atoms still choose a clause without a choice point.

count(I, N) :- I < N, J is I + 1, count(J, N).
count(I, N) :- I >= N.

alike(X, Y) :- X == Y.
alike(X, Y) :- X \== Y.

exits(Goal) :- call_cleanup(Goal, Done = true), ( Done == true -> write(exited) ; write(open) ), nl, !.

main :-
    State = state(0, a), nb_setarg(1, State, 3), State = state(N, Name),
    exits(count(0, N)), exits(alike(Name, Name)).
