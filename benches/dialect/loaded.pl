% The work is in a file that a clause loads.
main :- consult('loaded.inc'), amicable_sum(20000, Sum), writeln(Sum).
