% A dynamic predicate that is declared to be one integer.
property(total(io(sum, integer)), [dynamic, max=1, unit_clause]).
:- dynamic(total/1).
total(0).

main :- between(1, 1000000, I), retract(total(Old)), New is (Old + I) mod 999983, assertz(total(New)), fail.
main :- total(Total), write(Total), nl.
