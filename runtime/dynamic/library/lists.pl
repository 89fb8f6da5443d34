% Lists as sequences.

%! length(List, Length): List has Length items. Enumerates longer and longer lists if neither is known.
length(List, Length) :-
    '$skip_list'(Count, List, Tail),
    (   Tail == [], var(Length) -> Length = Count
    ;   integer(Length), Length >= 0 -> '$length_is'(Tail, Count, List, Length)
    ;   integer(Length) -> throw(error(domain_error(not_less_than_zero, Length), context(length/2, _)))
    ;   nonvar(Length) -> throw(error(type_error(integer, Length), context(length/2, _)))
    ;   nonvar(Tail) -> throw(error(type_error(list, List), context(length/2, _)))
    ;   Tail == Length -> throw(error(resource_error(finite_memory), context(length/2, _)))
    ;   '$lengths'(Tail, Count, Length)
    ).

'$length_is'(Tail, Count, List, Length) :-
    (   Tail == [] -> Length =:= Count
    ;   var(Tail) -> Missing is Length - Count, Missing >= 0, '$fresh_list'(Missing, Tail)
    ;   throw(error(type_error(list, List), context(length/2, _)))
    ).

'$lengths'([], Length, Length).
'$lengths'([_|Tail], Count, Length) :- Next is Count + 1, '$lengths'(Tail, Next, Length).

%! proper_length(List, Length): List is a complete list of Length items. Fails for anything else.
proper_length(List, Length) :- '$skip_list'(Count, List, Tail), Tail == [], Length = Count.

%! same_length(Xs, Ys): The lists are equally long.
same_length([], []).
same_length([_|Xs], [_|Ys]) :- same_length(Xs, Ys).

%! append(Front, Back, Whole): Whole is Front followed by Back.
append([], Back, Back).
append([X|Front], Back, [X|Whole]) :- append(Front, Back, Whole).

%! append(Lists, Whole): Whole is all of Lists, one after another.
append(Lists, Whole) :- '$must_be_list'(Lists), '$append_all'(Lists, Whole).

'$append_all'([], []).
'$append_all'([List|Lists], Whole) :- append(List, Rest, Whole), '$append_all'(Lists, Rest).

%! prefix(Front, Whole): Whole starts with Front.
prefix([], _).
prefix([X|Front], [X|Whole]) :- prefix(Front, Whole).

%! suffix(Back, Whole): Whole ends with Back.
suffix(Whole, Whole).
suffix(Back, [_|Whole]) :- suffix(Back, Whole).

%! sublist(Some, Whole): Some is Whole with any of its items left out.
sublist(Whole, Whole).
sublist(Some, [X|Whole]) :- '$strict_sublist'(Whole, X, Some).

'$strict_sublist'(Whole, _, Some) :- sublist(Some, Whole).
'$strict_sublist'([Y|Whole], X, [X|Some]) :- '$strict_sublist'(Whole, Y, Some).

%! member(Item, List): Item is in List.
member(Item, [X|Xs]) :- '$member'(Xs, X, Item).

% Looking one cell ahead leaves no choice point on the last item.
'$member'(Xs, X, Item) :-
    (   Xs == [] -> Item = X
    ;   Item = X
    ;   Xs = [Y|Ys], '$member'(Ys, Y, Item)
    ).

%! select(Item, List, Rest): Rest is List without one occurrence of Item.
select(Item, [X|Xs], Rest) :- '$select'(Xs, X, Item, Rest).

'$select'(Xs, X, Item, Rest) :-
    (   Xs == [] -> Item = X, Rest = []
    ;   Item = X, Rest = Xs
    ;   Xs = [Y|Ys], Rest = [X|Others], '$select'(Ys, Y, Item, Others)
    ).

%! selectchk(Item, List, Rest): Rest is List without the first occurrence of Item.
selectchk(Item, List, Rest) :- select(Item, List, Found), !, Rest = Found.

%! select(Old, Olds, New, News): News is Olds with one occurrence of Old replaced by New.
select(Old, [Old|Rest], New, [New|Rest]).
select(Old, [X|Olds], New, [X|News]) :- select(Old, Olds, New, News).

%! selectchk(Old, Olds, New, News): The first solution of `select/4`.
selectchk(Old, Olds, New, News) :- select(Old, Olds, New, News), !.

%! nextto(X, Y, List): Y comes right after X in List.
nextto(X, Y, [X,Y|_]).
nextto(X, Y, [_|List]) :- nextto(X, Y, List).

%! delete(List, Item, Rest): Rest is List without all that unifies with Item.
delete([], _, []).
delete([X|Xs], Item, Kept) :-
    ( X \= Item -> Kept = [X|Rest] ; Kept = Rest ),
    delete(Xs, Item, Rest).

%! nth0(Index, List, Item): Item is at Index in List, counting from 0.
nth0(Index, List, Item) :- '$nth'(Index, 0, List, Item).

%! nth1(Index, List, Item): Item is at Index in List, counting from 1.
nth1(Index, List, Item) :- '$nth'(Index, 1, List, Item).

%! nth(Index, List, Item): The same as `nth1/3`.
nth(Index, List, Item) :- '$nth'(Index, 1, List, Item).

'$nth'(Index, Base, List, Item) :-
    (   integer(Index), Index >= Base -> Skip is Index - Base, '$item_after'(Skip, List, Item)
    ;   var(Index) -> List = [X|Xs], '$indexed_member'(Xs, X, Base, Index, Item)
    ;   '$is_swi' -> '$must_be_integer'(Index), fail
    ;   must_be(nonneg, Index), fail
    ).

'$item_after'(Skip, [X|Xs], Item) :-
    ( Skip =:= 0 -> Item = X ; Next is Skip - 1, '$item_after'(Next, Xs, Item) ).

'$indexed_member'(Xs, X, Here, Index, Item) :-
    (   Xs == [] -> Item = X, Index = Here
    ;   Item = X, Index = Here
    ;   Xs = [Y|Ys], Next is Here + 1, '$indexed_member'(Ys, Y, Next, Index, Item)
    ).

%! nth0(Index, List, Item, Rest): Item is at Index in List, counting from 0, and Rest holds the others.
nth0(Index, List, Item, Rest) :- '$nth'(Index, 0, List, Item, Rest).

%! nth1(Index, List, Item, Rest): Item is at Index in List, counting from 1, and Rest holds the others.
nth1(Index, List, Item, Rest) :- '$nth'(Index, 1, List, Item, Rest).

'$nth'(Index, Base, List, Item, Rest) :-
    (   integer(Index), Index >= Base -> Skip is Index - Base, '$select_after'(Skip, List, Item, Rest)
    ;   var(Index) -> '$indexed_select'(List, Base, Index, Item, Rest)
    ;   must_be(nonneg, Index), fail
    ).

'$select_after'(Skip, [X|Xs], Item, Rest) :-
    (   Skip =:= 0 -> Item = X, Rest = Xs
    ;   Next is Skip - 1, Rest = [X|Others], '$select_after'(Next, Xs, Item, Others)
    ).

'$indexed_select'([Item|Rest], Index, Index, Item, Rest).
'$indexed_select'([X|Xs], Here, Index, Item, [X|Rest]) :-
    Next is Here + 1,
    '$indexed_select'(Xs, Next, Index, Item, Rest).

%! last(List, Last): Last is the last item of List.
last([X|Xs], Last) :- '$last'(Xs, X, Last).

'$last'([], Last, Last).
'$last'([X|Xs], _, Last) :- '$last'(Xs, X, Last).

%! reverse(List, Reversed): Reversed has the items of List in the opposite order.
reverse(List, Reversed) :-
    ( var(List), is_list(Reversed) -> '$reverse'(Reversed, [], List) ; '$reverse'(List, [], Reversed) ).

'$reverse'([], Reversed, Reversed).
'$reverse'([X|Xs], Seen, Reversed) :- '$reverse'(Xs, [X|Seen], Reversed).

%! permutation(Xs, Ys): The lists have the same items, in any order.
permutation(Xs, Ys) :-
    '$skip_list'(_, Xs, XsEnd),
    '$skip_list'(_, Ys, YsEnd),
    (   nonvar(XsEnd), XsEnd \== [] -> type_error(list, Xs)
    ;   nonvar(YsEnd), YsEnd \== [] -> type_error(list, Ys)
    ;   YsEnd == [] -> same_length(Ys, Xs)
    ;   same_length(Xs, Ys)
    ),
    '$permutation'(Ys, Xs).

'$permutation'([], []).
'$permutation'([Y|Ys], Xs) :- select(Y, Xs, Rest), '$permutation'(Ys, Rest).

%! flatten(Nested, Flat): Flat holds all that is not a list in Nested, at any depth, in order.
flatten(Nested, Flat) :- '$flatten'(Nested, Found, []), Flat = Found.

'$flatten'(Term, Flat, Rest) :-
    (   var(Term) -> Flat = [Term|Rest]
    ;   Term = [X|Xs] -> '$flatten'(X, Flat, Middle), '$flatten'(Xs, Middle, Rest)
    ;   Term == [] -> Flat = Rest
    ;   Flat = [Term|Rest]
    ).

%! clumped(Items, Pairs): Pairs has an Item-Count for each run of identical items.
clumped([], []).
clumped([X|Xs], [X-Count|Pairs]) :- '$run_length'(Xs, X, 1, Count, Rest), clumped(Rest, Pairs).

'$run_length'(List, X, Seen, Count, Rest) :-
    (   List = [Y|Ys], Y == X -> Next is Seen + 1, '$run_length'(Ys, X, Next, Count, Rest)
    ;   Count = Seen, Rest = List
    ).

% Lists of numbers and of ordered terms.

%! numlist(Low, High, List): List holds the integers from Low to High. Fails if High is below Low.
numlist(Low, High, List) :- '$must_be_integer'(Low), '$must_be_integer'(High), Low =< High, '$numlist'(Low, High, List).

'$numlist'(Low, High, [Low|Rest]) :- ( Low < High -> Next is Low + 1, '$numlist'(Next, High, Rest) ; Rest = [] ).

%! sum_list(Numbers, Sum): Sum is the sum of Numbers.
sum_list(Numbers, Sum) :- '$sum_list'(Numbers, 0, Sum).

%! sumlist(Numbers, Sum): The same as `sum_list/2`.
sumlist(Numbers, Sum) :- '$sum_list'(Numbers, 0, Sum).

'$sum_list'([], Sum, Sum).
'$sum_list'([X|Xs], Partial, Sum) :- Next is Partial + X, '$sum_list'(Xs, Next, Sum).

%! max_list(Numbers, Max): Max is the largest of Numbers. Fails if there are none.
max_list([X|Xs], Max) :- '$max_list'(Xs, X, Max).

'$max_list'([], Max, Max).
'$max_list'([X|Xs], Best, Max) :- Next is max(Best, X), '$max_list'(Xs, Next, Max).

%! min_list(Numbers, Min): Min is the smallest of Numbers. Fails if there are none.
min_list([X|Xs], Min) :- '$min_list'(Xs, X, Min).

'$min_list'([], Min, Min).
'$min_list'([X|Xs], Best, Min) :- Next is min(Best, X), '$min_list'(Xs, Next, Min).

% How the library picks the least or greatest: in the standard order, but with numbers going by value.
'$precedes'(X, Y) :- ( '$small_integer'(X), '$small_integer'(Y) -> X @< Y ; '$precedes_by_value'(X, Y) ).

%! max_member(Max, List): Max is the item of List that comes last in the standard order, with numbers going by value.
max_member(Max, [X|Xs]) :- '$max_member'(Xs, X, Max).

'$max_member'([], Max, Max).
'$max_member'([X|Xs], Best, Max) :- ( '$precedes'(Best, X) -> '$max_member'(Xs, X, Max) ; '$max_member'(Xs, Best, Max) ).

%! min_member(Min, List): Min is the item of List that comes first in that order.
min_member(Min, [X|Xs]) :- '$min_member'(Xs, X, Min).

'$min_member'([], Min, Min).
'$min_member'([X|Xs], Best, Min) :- ( '$precedes'(X, Best) -> '$min_member'(Xs, X, Min) ; '$min_member'(Xs, Best, Min) ).

% Lists as unordered sets.

%! is_set(List): List is a complete list with no two identical items.
is_set(List) :- proper_length(List, Length), sort(List, Distinct), proper_length(Distinct, Length).

%! list_to_set(List, Set): Set is List without the items that are identical to an earlier one.
list_to_set(List, Set) :-
    '$must_be_list'(List),
    '$with_positions'(List, 0, Numbered),
    sort(1, @<, Numbered, Firsts),
    sort(2, @<, Firsts, InOrder),
    pairs_keys(InOrder, Set).

'$with_positions'([], _, []).
'$with_positions'([X|Xs], Here, [X-Here|Pairs]) :- Next is Here + 1, '$with_positions'(Xs, Next, Pairs).

%! subset(Xs, Ys): Each of Xs unifies with one of Ys.
subset([], _) :- !.
subset([X|Xs], Ys) :- memberchk(X, Ys), subset(Xs, Ys).

%! subtract(Xs, Ys, Rest): Rest holds those of Xs that unify with none of Ys.
subtract([], _, Rest) :- !, Rest = [].
subtract([X|Xs], Ys, Kept) :- ( memberchk(X, Ys) -> Kept = Rest ; Kept = [X|Rest] ), subtract(Xs, Ys, Rest).

%! intersection(Xs, Ys, Both): Both holds those of Xs that unify with one of Ys.
intersection([], _, Both) :- !, Both = [].
intersection([X|Xs], Ys, Both) :- ( memberchk(X, Ys) -> Both = [X|Rest] ; Both = Rest ), intersection(Xs, Ys, Rest).

%! union(Xs, Ys, Either): Either holds those of Xs that unify with none of Ys, followed by Ys.
union([], Ys, Either) :- !, Either = Ys.
union([X|Xs], Ys, Either) :- ( memberchk(X, Ys) -> Either = Rest ; Either = [X|Rest] ), union(Xs, Ys, Rest).
