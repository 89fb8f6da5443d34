% Calling a closure for the items of lists. Each loop passes its closure on unchanged, so that the compiler can
% specialise it.

:- meta_predicate maplist(1, ?).
%! maplist(Goal, As): Goal holds for each item.
maplist(Goal, As) :- '$maplist'(As, Goal).

'$maplist'([], _).
'$maplist'([A|As], Goal) :- call(Goal, A), '$maplist'(As, Goal).

:- meta_predicate maplist(2, ?, ?).
%! maplist(Goal, As, Bs): Goal holds for the items at each position of two lists.
maplist(Goal, As, Bs) :- '$maplist'(As, Bs, Goal).

'$maplist'([], [], _).
'$maplist'([A|As], [B|Bs], Goal) :- call(Goal, A, B), '$maplist'(As, Bs, Goal).

:- meta_predicate maplist(3, ?, ?, ?).
%! maplist(Goal, As, Bs, Cs): Goal holds for the items at each position of three lists.
maplist(Goal, As, Bs, Cs) :- '$maplist'(As, Bs, Cs, Goal).

'$maplist'([], [], [], _).
'$maplist'([A|As], [B|Bs], [C|Cs], Goal) :- call(Goal, A, B, C), '$maplist'(As, Bs, Cs, Goal).

:- meta_predicate maplist(4, ?, ?, ?, ?).
%! maplist(Goal, As, Bs, Cs, Ds): Goal holds for the items at each position of four lists.
maplist(Goal, As, Bs, Cs, Ds) :- '$maplist'(As, Bs, Cs, Ds, Goal).

'$maplist'([], [], [], [], _).
'$maplist'([A|As], [B|Bs], [C|Cs], [D|Ds], Goal) :- call(Goal, A, B, C, D), '$maplist'(As, Bs, Cs, Ds, Goal).

:- meta_predicate maplist(5, ?, ?, ?, ?, ?).
%! maplist(Goal, As, Bs, Cs, Ds, Es): Goal holds for the items at each position of five lists.
maplist(Goal, As, Bs, Cs, Ds, Es) :- '$maplist'(As, Bs, Cs, Ds, Es, Goal).

'$maplist'([], [], [], [], [], _).
'$maplist'([A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], Goal) :-
    call(Goal, A, B, C, D, E),
    '$maplist'(As, Bs, Cs, Ds, Es, Goal).

:- meta_predicate maplist(6, ?, ?, ?, ?, ?, ?).
%! maplist(Goal, As, Bs, Cs, Ds, Es, Fs): Goal holds for the items at each position of six lists.
maplist(Goal, As, Bs, Cs, Ds, Es, Fs) :- '$maplist'(As, Bs, Cs, Ds, Es, Fs, Goal).

'$maplist'([], [], [], [], [], [], _).
'$maplist'([A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], [F|Fs], Goal) :-
    call(Goal, A, B, C, D, E, F),
    '$maplist'(As, Bs, Cs, Ds, Es, Fs, Goal).

:- meta_predicate foldl(3, ?, ?, ?).
%! foldl(Goal, As, State, Final): Takes State to Final by `call(Goal, A, Before, After)` for each item, from the left.
foldl(Goal, As, State, Final) :- '$foldl'(As, Goal, State, Final).

'$foldl'([], _, Final, Final).
'$foldl'([A|As], Goal, State, Final) :- call(Goal, A, State, Next), '$foldl'(As, Goal, Next, Final).

:- meta_predicate foldl(4, ?, ?, ?, ?).
%! foldl(Goal, As, Bs, State, Final): Folds two lists in step.
foldl(Goal, As, Bs, State, Final) :- '$foldl'(As, Bs, Goal, State, Final).

'$foldl'([], [], _, Final, Final).
'$foldl'([A|As], [B|Bs], Goal, State, Final) :- call(Goal, A, B, State, Next), '$foldl'(As, Bs, Goal, Next, Final).

:- meta_predicate foldl(5, ?, ?, ?, ?, ?).
%! foldl(Goal, As, Bs, Cs, State, Final): Folds three lists in step.
foldl(Goal, As, Bs, Cs, State, Final) :- '$foldl'(As, Bs, Cs, Goal, State, Final).

'$foldl'([], [], [], _, Final, Final).
'$foldl'([A|As], [B|Bs], [C|Cs], Goal, State, Final) :-
    call(Goal, A, B, C, State, Next),
    '$foldl'(As, Bs, Cs, Goal, Next, Final).

:- meta_predicate foldl(6, ?, ?, ?, ?, ?, ?).
%! foldl(Goal, As, Bs, Cs, Ds, State, Final): Folds four lists in step.
foldl(Goal, As, Bs, Cs, Ds, State, Final) :- '$foldl'(As, Bs, Cs, Ds, Goal, State, Final).

'$foldl'([], [], [], [], _, Final, Final).
'$foldl'([A|As], [B|Bs], [C|Cs], [D|Ds], Goal, State, Final) :-
    call(Goal, A, B, C, D, State, Next),
    '$foldl'(As, Bs, Cs, Ds, Goal, Next, Final).

:- meta_predicate scanl(3, ?, ?, ?).
%! scanl(Goal, As, First, States): States holds every state that `foldl/4` passes through, from First on.
scanl(Goal, As, First, States) :- States = [First|Rest], '$scanl'(As, Goal, First, Rest).

'$scanl'([], _, _, []).
'$scanl'([A|As], Goal, State, [Next|Rest]) :- call(Goal, A, State, Next), '$scanl'(As, Goal, Next, Rest).

:- meta_predicate scanl(4, ?, ?, ?, ?).
%! scanl(Goal, As, Bs, First, States): States holds every state that `foldl/5` passes through, from First on.
scanl(Goal, As, Bs, First, States) :- States = [First|Rest], '$scanl'(As, Bs, Goal, First, Rest).

'$scanl'([], [], _, _, []).
'$scanl'([A|As], [B|Bs], Goal, State, [Next|Rest]) :- call(Goal, A, B, State, Next), '$scanl'(As, Bs, Goal, Next, Rest).

:- meta_predicate scanl(5, ?, ?, ?, ?, ?).
%! scanl(Goal, As, Bs, Cs, First, States): States holds every state that `foldl/6` passes through, from First on.
scanl(Goal, As, Bs, Cs, First, States) :- States = [First|Rest], '$scanl'(As, Bs, Cs, Goal, First, Rest).

'$scanl'([], [], [], _, _, []).
'$scanl'([A|As], [B|Bs], [C|Cs], Goal, State, [Next|Rest]) :-
    call(Goal, A, B, C, State, Next),
    '$scanl'(As, Bs, Cs, Goal, Next, Rest).

:- meta_predicate include(1, +, -).
%! include(Goal, List, Included): Included holds the items for which Goal succeeds.
include(Goal, List, Included) :- '$keep_if'(List, Goal, Included).

'$keep_if'([], _, []).
'$keep_if'([X|Xs], Goal, Kept) :- ( call(Goal, X) -> Kept = [X|Rest] ; Kept = Rest ), '$keep_if'(Xs, Goal, Rest).

:- meta_predicate exclude(1, +, -).
%! exclude(Goal, List, Excluded): Excluded holds the items for which Goal fails.
exclude(Goal, List, Excluded) :- '$drop_if'(List, Goal, Excluded).

'$drop_if'([], _, []).
'$drop_if'([X|Xs], Goal, Kept) :- ( call(Goal, X) -> Kept = Rest ; Kept = [X|Rest] ), '$drop_if'(Xs, Goal, Rest).

:- meta_predicate partition(1, +, -, -).
%! partition(Goal, List, Included, Excluded): Splits List by whether Goal succeeds for an item.
partition(Goal, List, Included, Excluded) :- '$partition'(List, Goal, Included, Excluded).

'$partition'([], _, [], []).
'$partition'([X|Xs], Goal, Included, Excluded) :-
    (   call(Goal, X) -> Included = [X|Rest], '$partition'(Xs, Goal, Rest, Excluded)
    ;   Excluded = [X|Rest], '$partition'(Xs, Goal, Included, Rest)
    ).

:- meta_predicate partition(2, +, -, -, -).
%! partition(Goal, List, Less, Equal, Greater): Splits List by the `<`, `=` or `>` that Goal gives for an item.
partition(Goal, List, Less, Equal, Greater) :- '$partition'(List, Goal, Less, Equal, Greater).

'$partition'([], _, [], [], []).
'$partition'([X|Xs], Goal, Less, Equal, Greater) :-
    call(Goal, X, Order),
    (   Order == (<) -> Less = [X|Rest], '$partition'(Xs, Goal, Rest, Equal, Greater)
    ;   Order == (=) -> Equal = [X|Rest], '$partition'(Xs, Goal, Less, Rest, Greater)
    ;   Order == (>) -> Greater = [X|Rest], '$partition'(Xs, Goal, Less, Equal, Rest)
    ;   must_be(oneof([<, =, >]), Order)
    ).

:- meta_predicate convlist(2, +, -).
%! convlist(Goal, List, Converted): Like `maplist/3`, but leaves out the items for which Goal fails.
convlist(Goal, List, Converted) :- '$convlist'(List, Goal, Converted).

'$convlist'([], _, []).
'$convlist'([X|Xs], Goal, Ys) :- ( call(Goal, X, Y) -> Ys = [Y|Rest] ; Ys = Rest ), '$convlist'(Xs, Goal, Rest).

:- meta_predicate max_member(2, -, +).
%! max_member(AtMost, Max, List): Max is the largest item of List, where AtMost acts as `@=<`.
max_member(AtMost, Max, [X|Xs]) :- '$max_member'(Xs, AtMost, X, Max).

'$max_member'([], _, Max, Max).
'$max_member'([X|Xs], AtMost, Best, Max) :-
    ( call(AtMost, X, Best) -> Next = Best ; Next = X ),
    '$max_member'(Xs, AtMost, Next, Max).

:- meta_predicate min_member(2, -, +).
%! min_member(AtMost, Min, List): Min is the smallest item of List, where AtMost acts as `@=<`.
min_member(AtMost, Min, [X|Xs]) :- '$min_member'(Xs, AtMost, X, Min).

'$min_member'([], _, Min, Min).
'$min_member'([X|Xs], AtMost, Best, Min) :-
    ( call(AtMost, Best, X) -> Next = Best ; Next = X ),
    '$min_member'(Xs, AtMost, Next, Min).

:- meta_predicate predsort(3, +, -).
%! predsort(Compare, List, Sorted): Sorts by `call(Compare, Order, X, Y)`. Of items that are `=`, the first is kept.
predsort(Compare, List, Sorted) :-
    '$must_be_list'(List),
    length(List, Length),
    ( Length =:= 0 -> Result = [] ; '$sort_front'(Length, List, Compare, Result, _) ),
    !,
    Sorted = Result.

'$sort_front'(Count, List, Compare, Sorted, Rest) :-
    (   Count =:= 1 -> List = [X|Rest], Sorted = [X]
    ;   Half is Count >> 1,
        Others is Count - Half,
        '$sort_front'(Half, List, Compare, Xs, Middle),
        '$sort_front'(Others, Middle, Compare, Ys, Rest),
        '$merge_by'(Xs, Ys, Compare, Sorted)
    ).

'$merge_by'(Xs, Ys, Compare, Merged) :-
    (   Xs = [X|MoreXs], Ys = [Y|MoreYs] ->
        call(Compare, Order, X, Y),
        (   Order = (<) -> Merged = [X|Rest], '$merge_by'(MoreXs, Ys, Compare, Rest)
        ;   Order = (>) -> Merged = [Y|Rest], '$merge_by'(Xs, MoreYs, Compare, Rest)
        ;   Order = (=), '$merge_by'(Xs, MoreYs, Compare, Merged)
        )
    ;   Xs == [] -> Merged = Ys
    ;   Merged = Xs
    ).
