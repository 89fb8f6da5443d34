% Sets of integers: those of `library(clpfd)`. A set is a range in its simplest form.

%! in_set(X, Set): X is in the set.
in_set(X, Set) :- '$fd_in'([X], Set).

%! fd_set(X, Set): The domain of X.
fd_set(X, Set) :- '$fd_domain'(X, Set).

%! is_fdset(Term): Term is a set.
is_fdset(Term) :- ground(Term), catch('$fd_range'(Term, Term, _), error(domain_error(_, _), _), fail).

%! empty_fdset(Set): The set has no member.
empty_fdset('..'(1, 0)).

%! empty_interval(Min, Max): No integer lies between the two.
empty_interval(Min, Max) :- '$fd_is_empty'(Min, Max).

'$fd_is_empty'(Min, Max) :- ( ( Min == sup ; Max == inf ) -> true ; '$fd_range'('..'(Min, Max), _, 0) ).

%! fdset_interval(Set, Min, Max): The set has the integers from Min to Max, and at least one.
fdset_interval('..'(Min, Max), Min, Max) :- \+ '$fd_is_empty'(Min, Max).

%! fdset_singleton(Set, Member): The set has this one member.
fdset_singleton('..'(Member, Member), Member).

%! fdset_parts(Set, Min, Max, Rest): The first interval of the set, and the set of its other members.
fdset_parts(Set, Min, Max, Rest) :-
    (   var(Set) -> '$fd_range'('..'(Min, Max) \/ Rest, Set, _)
    ;   '$fd_first_part'(Set, Min, Max), fdset_subtract(Set, '..'(Min, Max), Rest)
    ).

'$fd_first_part'(Set, Min, Max) :-
    ( Set = Left \/ _ -> '$fd_first_part'(Left, Min, Max) ; integer(Set) -> Min = Set, Max = Set ; fdset_interval(Set, Min, Max) ).

%! fdset_min(Set, Min): The least member, or `inf`.
fdset_min(Set, Min) :- '$fd_first_part'(Set, Min, _).

%! fdset_max(Set, Max): The greatest member, or `sup`.
fdset_max(Set, Max) :- ( Set = _ \/ Last -> true ; Last = Set ), '$fd_first_part'(Last, _, Max).

%! fdset_size(Set, Size): The number of members, or `sup`.
fdset_size(Set, Size) :- '$fd_range'(Set, _, Size).

%! list_to_fdset(Integers, Set): The set of these integers.
list_to_fdset(Integers, Set) :- must_be(list(integer), Integers), fdset_union(Integers, Set).

%! fdset_to_list(Set, Integers): The members of a finite set, in order.
fdset_to_list(Set, Integers) :- '$fd_values'(Set, Integers, []).

%! range_to_fdset(Range, Set): The set that a range describes.
range_to_fdset(Range, Set) :- '$fd_range'(Range, Set, _).

%! fdset_to_range(Set, Range): A range for the set.
fdset_to_range(Set, Range) :- '$fd_range'(Set, Range, _).

%! fdset_add_element(Set, Member, Larger): Larger has Member too.
fdset_add_element(Set, Member, Larger) :- fdset_union(Set, Member, Larger).

%! fdset_del_element(Set, Member, Smaller): Smaller lacks Member.
fdset_del_element(Set, Member, Smaller) :- fdset_subtract(Set, Member, Smaller).

%! fdset_member(Member, Set): Member is in the set. If it is unbound, it becomes each in turn.
fdset_member(Member, Set) :- '$fd_in'([Member], Set), '$fd_label'([Member], strategy(leftmost, up, step)).

%! fdset_union(Set, Other, Union): The members of either.
fdset_union(Set, Other, Union) :- '$fd_range'(Set \/ Other, Union, _).

%! fdset_union(Sets, Union): The members of any.
fdset_union(Sets, Union) :- '$fd_joined'(Sets, '..'(1, 0), Range), '$fd_range'(Range, Union, _).

'$fd_joined'([], Range, Range).
'$fd_joined'([Set|Sets], Earlier, Range) :- '$fd_joined'(Sets, Earlier \/ Set, Range).

%! fdset_intersection(Set, Other, Common): The members of both.
fdset_intersection(Set, Other, Common) :- fdset_subtract(Set, \ Other, Common).

%! fdset_subtract(Set, Other, Rest): The members that Other lacks.
fdset_subtract(Set, Other, Rest) :- fdset_complement(\ Set \/ Other, Rest).

%! fdset_complement(Set, Others): All other integers.
fdset_complement(Set, Others) :- '$fd_range'(\ Set, Others, _).

%! fdset_disjoint(Set, Other): They have no member in common.
fdset_disjoint(Set, Other) :- fdset_intersection(Set, Other, '..'(1, 0)).

%! fdset_intersect(Set, Other): They have a member in common.
fdset_intersect(Set, Other) :- \+ fdset_disjoint(Set, Other).

%! fdset_subset(Set, Other): Other has every member of Set.
fdset_subset(Set, Other) :- fdset_subtract(Set, Other, '..'(1, 0)).

%! fdset_eq(Set, Other): They have the same members.
fdset_eq(Set, Other) :- '$fd_range'(Set, Simplest, _), '$fd_range'(Other, Simplest, _).
