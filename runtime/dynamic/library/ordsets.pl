% Sets as lists in the standard order, without duplicates.

%! list_to_ord_set(List, Set): Set holds the items of List.
list_to_ord_set(List, Set) :- sort(List, Set).

%! is_ordset(Term): Term is a list in strictly ascending order.
is_ordset(Term) :- is_list(Term), ( Term = [X|Xs] -> '$ascending'(Xs, X) ; true ).

'$ascending'([], _).
'$ascending'([X|Xs], Previous) :- Previous @< X, '$ascending'(Xs, X).

%! ord_empty(Set): Set is empty.
ord_empty([]).

%! ord_seteq(Xs, Ys): The sets are the same.
ord_seteq(Xs, Ys) :- Xs == Ys.

%! ord_memberchk(Item, Set): Item is identical to a member of Set.
ord_memberchk(Item, [X|Xs]) :- ( Item @> X -> ord_memberchk(Item, Xs) ; Item == X ).

%! ord_add_element(Set, Item, Larger): Larger is Set with Item.
ord_add_element(Set, Item, Larger) :- ord_union(Set, [Item], Larger).

%! ord_insert(Set, Item, Larger): The same as `ord_add_element/3`.
ord_insert(Set, Item, Larger) :- ord_union(Set, [Item], Larger).

%! ord_del_element(Set, Item, Smaller): Smaller is Set without Item.
ord_del_element(Set, Item, Smaller) :- ord_subtract(Set, [Item], Smaller).

%! ord_selectchk(Item, Set, Rest): Item is in Set, and Rest holds the other members.
ord_selectchk(Item, Set, Rest) :- ord_memberchk(Item, Set), ord_subtract(Set, [Item], Rest).

%! ord_subset(Xs, Ys): Every member of Xs is in Ys.
ord_subset([], _).
ord_subset([X|Xs], [Y|Ys]) :- ( X @> Y -> ord_subset([X|Xs], Ys) ; X == Y, ord_subset(Xs, Ys) ).

%! ord_intersect(Xs, Ys): The sets have a member in common.
ord_intersect(Xs, Ys) :-
    Xs = [X|MoreXs],
    Ys = [Y|MoreYs],
    compare(Order, X, Y),
    (   Order == (<) -> ord_intersect(MoreXs, Ys)
    ;   Order == (>) -> ord_intersect(Xs, MoreYs)
    ;   true
    ).

%! ord_disjoint(Xs, Ys): The sets have no member in common.
ord_disjoint(Xs, Ys) :- \+ ord_intersect(Xs, Ys).

%! ord_union(Xs, Ys, Union): Union holds the members of either set.
ord_union([], Ys, Ys).
ord_union([X|Xs], Ys, Union) :- '$ord_union'(Ys, X, Xs, Union).

% The sets are the first argument and [X|Xs]. Union is symmetric, so they may change places.
'$ord_union'([], X, Xs, [X|Xs]).
'$ord_union'([Y|Ys], X, Xs, Union) :-
    compare(Order, X, Y),
    (   Order == (<) -> Union = [X|Rest], '$ord_union'(Xs, Y, Ys, Rest)
    ;   Order == (>) -> Union = [Y|Rest], '$ord_union'(Ys, X, Xs, Rest)
    ;   Union = [X|Rest], ord_union(Xs, Ys, Rest)
    ).

%! ord_union(Sets, Union): Union holds the members of any of Sets.
ord_union(Sets, Union) :- append(Sets, All), sort(All, Union).

%! ord_union(Xs, Ys, Union, New): Union holds the members of either set, and New those that only Ys has.
ord_union(Xs, Ys, Union, New) :- ord_union(Xs, Ys, Union), ord_subtract(Ys, Xs, New).

%! ord_intersection(Xs, Ys, Both): Both holds the members of both sets.
ord_intersection([], _, []).
ord_intersection([X|Xs], Ys, Both) :- '$ord_intersection'(Ys, X, Xs, Both).

'$ord_intersection'([], _, _, []).
'$ord_intersection'([Y|Ys], X, Xs, Both) :-
    compare(Order, X, Y),
    (   Order == (<) -> '$ord_intersection'(Xs, Y, Ys, Both)
    ;   Order == (>) -> '$ord_intersection'(Ys, X, Xs, Both)
    ;   Both = [X|Rest], ord_intersection(Xs, Ys, Rest)
    ).

%! ord_intersect(Xs, Ys, Both): The same as `ord_intersection/3`.
ord_intersect(Xs, Ys, Both) :- ord_intersection(Xs, Ys, Both).

%! ord_intersection(Sets, Common): Common holds the members of all of Sets.
ord_intersection([], []).
ord_intersection([Set|Sets], Common) :- '$ord_intersect_all'(Sets, Set, Common).

'$ord_intersect_all'([], Common, Common).
'$ord_intersect_all'([Set|Sets], SoFar, Common) :-
    ord_intersection(SoFar, Set, Next),
    '$ord_intersect_all'(Sets, Next, Common).

%! ord_intersection(Xs, Ys, Both, Rest): Both holds the members of both sets, and Rest those that only Ys has.
ord_intersection(Xs, Ys, Both, Rest) :- ord_intersection(Xs, Ys, Both), ord_subtract(Ys, Xs, Rest).

%! ord_subtract(Xs, Ys, Rest): Rest holds the members of Xs that are not in Ys.
ord_subtract(Xs, Ys, Kept) :-
    (   Xs == [] -> Kept = []
    ;   Ys == [] -> Kept = Xs
    ;   Xs = [X|MoreXs],
        Ys = [Y|MoreYs],
        compare(Order, X, Y),
        (   Order == (<) -> Kept = [X|Rest], ord_subtract(MoreXs, Ys, Rest)
        ;   Order == (>) -> ord_subtract(Xs, MoreYs, Kept)
        ;   ord_subtract(MoreXs, MoreYs, Kept)
        )
    ).

%! ord_symdiff(Xs, Ys, Difference): Difference holds the members of exactly one of the sets.
ord_symdiff(Xs, Ys, Difference) :-
    ord_subtract(Xs, Ys, OnlyXs),
    ord_subtract(Ys, Xs, OnlyYs),
    ord_union(OnlyXs, OnlyYs, Difference).
