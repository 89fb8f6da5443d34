% What each function of a program may come to call: many tables in one component.
:- table reaches/2.
reaches(F, G) :- calls(F, G).
reaches(F, H) :- calls(F, G), reaches(G, H).

calls(F, G) :- G is (F + 7) mod 600.
calls(F, G) :- F mod 6 =:= 1, G is F * F mod 600.

main :- aggregate_all(count, ( between(0, 599, F), reaches(F, _) ), Count), write(Count), nl.
