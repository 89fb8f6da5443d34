:- module(hooked, [marked/2, asked/2]).
term_expansion(mark(1), marked(hooked, 1)).
goal_expansion(whose(X), X = hooked).
mark(1).
mark(2).
asked(A, B) :- whose(A), inherited(B).
