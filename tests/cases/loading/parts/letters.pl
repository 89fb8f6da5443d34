:- module(letters, [a/1, b/1, c/1]).
a(a).
b(b).
c(c).
