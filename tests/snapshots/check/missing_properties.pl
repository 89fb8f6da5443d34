:- property(sene/2, unit_clause).
:- property(step(in), static).
property(stpe(in(from, integer), out(to, integer)), [static]).
property(sean(in(x), in(y)), [dynamic, excl]).
property(seen(in(x, integer), in(y, integer)), [dynamic, excl=[x, z]]).
:- property(cost/2, [dynamic, excl=[place]]).

step(X, Y) :- Y is X + 1.

main :- step(1, Y), assertz(seen(1, Y)).
