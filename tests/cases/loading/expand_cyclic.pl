% expand_goal/2 passes data along, and that may be cyclic.
goal_expansion(old(X), new(X)).

main :-
    X = f(X, _),
    expand_goal((other(X), old(X)), (other(Y), new(Z))),
    ( X == Y, X == Z -> write(same) ; write(changed) ), nl.
