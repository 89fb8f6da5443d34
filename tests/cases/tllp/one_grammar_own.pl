% A Prolog module, to which TLLP's connectives are ordinary names.
:- module(own, []).
top :- write(own_top).
top(X) :- write(X).
:- dynamic(erase/0).
erase :- write(own_erase).
'@'(X) :- write(own_next(X)).
