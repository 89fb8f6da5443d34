:- module(ring_two, [even/1]).
:- use_module(ring_one).
even(0).
even(N) :- N > 0, M is N - 1, odd(M).
