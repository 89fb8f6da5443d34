% The database: rules that are asserted at run time, and so cannot be compiled.
:- dynamic(joined/3).
:- dynamic(reversed/2).

rule(joined([], Back, Back)).
rule((joined([Item|Front], Back, [Item|All]) :- joined(Front, Back, All))).
rule(reversed([], [])).
rule((reversed([Item|Items], All) :- reversed(Items, Front), joined(Front, [Item], All))).

main :-
    forall(rule(Clause), assertz(Clause)),
    findall(N, between(1, 40, N), Numbers),
    forall(between(1, 4000, _), reversed(Numbers, _)),
    reversed(Numbers, [Last|_]), write(Last), nl.
