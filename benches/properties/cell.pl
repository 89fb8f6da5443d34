% One integer, read and replaced.
property(level(io(n, integer)), [dynamic, max=1, unit_clause]).
:- dynamic(level/1).
level(0).

read_it(Rounds) :- between(1, Rounds, I), level(N), N > I, !.
read_it(_).

replace(Rounds) :- between(1, Rounds, I), retract(level(_)), assertz(level(I)), fail.
replace(_).
