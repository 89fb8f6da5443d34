% A module's own hooks come before those of `user`.
term_expansion(mark(X), marked(user, X)).
goal_expansion(whose(X), X = user).
goal_expansion(inherited(X), X = user).
:- use_module(parts/hooked).

main :- forall(marked(Whose, X), (write(Whose-X), nl)), asked(A, B), whose(C), write(A-B-C), nl.
