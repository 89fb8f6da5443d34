% Fills a cave in three dimensions from its middle. The coordinates have no declared range, and are negative too.
property(wet(io(x, integer), io(y, integer), io(z, integer)), [dynamic, unit_clause, excl]).
property(front(out(x, integer), out(y, integer), out(z, integer)), [dynamic, unit_clause, order=stack]).
:- dynamic((wet/3, front/3)).

hollow(X, Y, Z) :- X * X + Y * Y + Z * Z < 1000, (X * Y + Y * Z * 3 + Z * 5) mod 7 =\= 3.

beside(X, Y, Z, U, Y, Z) :- ( U is X + 1 ; U is X - 1 ).
beside(X, Y, Z, X, V, Z) :- ( V is Y + 1 ; V is Y - 1 ).
beside(X, Y, Z, X, Y, W) :- ( W is Z + 1 ; W is Z - 1 ).

soak(X, Y, Z) :- wet(X, Y, Z), !.
soak(X, Y, Z) :- assertz(wet(X, Y, Z)), asserta(front(X, Y, Z)).

flood :- retract(front(X, Y, Z)), !, forall(( beside(X, Y, Z, U, V, W), hollow(U, V, W) ), soak(U, V, W)), flood.
flood.

main :- soak(0, 0, 0), flood, aggregate_all(count, wet(_, _, _), Cells), write(Cells), nl.
