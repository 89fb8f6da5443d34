:- module(digits, [one/1, two/1, three/1]).
one(1).
two(2).
three(3).
