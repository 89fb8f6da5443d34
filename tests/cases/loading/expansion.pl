% Which terms and goals the hooks are asked about.
:- include('parts/show.inc').
:- meta_predicate run(0).
run(Goal) :- Goal.

term_expansion(both(X), [left(X), (right(Y) :- old(X, Y)), (:- dynamic(made/1)), (word --> [X])]).
term_expansion(nothing, []).
term_expansion(end_of_file, [at_end(yes), end_of_file]).
term_expansion((:- shout(X)), (:- write(X), nl)).

goal_expansion(old(X, Y), Y = new(X)).
goal_expansion(older(X, Y), old(X, Y)).
goal_expansion(traced(X), (X = traced, traced(X))).
goal_expansion((left_half, right_half), true).
goal_expansion(count(N), Goal) :- N > 0, M is N - 1, Goal = count(M).

both(1).
nothing.
:- shout(directive).
:- old(directive, X), write(X), nl.
?- old(query, X), write(X), nl.
:- initialization((old(initialization, X), write(X), nl)), initialization((old(again, X), write(X), nl)).

traced(_).
count(0).
inside([A, B, C, D, E, F, G]) :-
    ( fail -> true ; \+ \+ older(1, _), old(a, A) ),
    findall(X, old(b, X), B), catch(old(c, C), _, old(c, C)), bagof(X, Y^(Y = 1, old(d, X)), D),
    user:old(e, E), run(old(f, F)), traced(G), count(2000).
halves :- left_half, right_half.
user:(qualified(X) :- old(qualified, X)).
user:(greeting --> [hello], { old(1, _) }).

:- initialization(maplist(show, [left(_), right(_), made(_), word([1], _), nothing, at_end(_), inside(_), halves,
                                 qualified(_), greeting([hello], _)])).
