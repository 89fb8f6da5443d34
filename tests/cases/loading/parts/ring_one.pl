:- module(ring_one, [odd/1]).
:- use_module(ring_two).
odd(N) :- N > 0, M is N - 1, even(M).
