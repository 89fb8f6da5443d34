% The functions that call a function for the items of sequences.

function(mapcar, [Function, List], At, Results) :- map(List, Function, [], At, Results).
function(mapcar, [Function, List|Lists], At, Results) :- map_rows([List|Lists], Function, [], At, Results).
function(mapc, [Function, List], At, List) :- each(List, Function, At).
function(mapc, [Function, List|Lists], At, List) :- map_rows([List|Lists], Function, [], At, _).
function(mapcan, [Function, List|Lists], At, Whole) :-
    function(mapcar, [Function, List|Lists], At, Parts), function(append, Parts, At, Whole).
function(maplist, [Function, List], At, Results) :- tails(List, At, Tails), map(Tails, Function, [], At, Results).
function(map, [Type, Function, Sequence|Sequences], At, Result) :-
    all_items([Sequence|Sequences], At, Lists), function(mapcar, [Function|Lists], At, Results),
    ( Type == [] -> Result = [] ; of_type(Type, Results, At, Result) ).
function(some, [Test, Sequence], At, Result) :- first_of(Sequence, Test, t, At, Result).
function(some, [Test, Sequence|Sequences], At, Result) :-
    all_items([Sequence|Sequences], At, Lists), first_of_rows(Lists, Test, t, At, Result).
function(every, [Test, Sequence], At, Truth) :- first_of(Sequence, Test, [], At, Truth).
function(every, [Test, Sequence|Sequences], At, Truth) :-
    all_items([Sequence|Sequences], At, Lists), first_of_rows(Lists, Test, [], At, Truth).
function(notany, [Test, Sequence|More], At, Truth) :-
    function(some, [Test, Sequence|More], At, Result), ( Result == [] -> Truth = t ; Truth = [] ).
function(notevery, [Test, Sequence|More], At, Truth) :-
    function(every, [Test, Sequence|More], At, Result), ( Result == [] -> Truth = t ; Truth = [] ).
function(reduce, [Function, Sequence|Options], At, Result) :-
    keys(Options, [':initial-value'-First, ':key'-Key, ':from-end'-FromEnd, ':start'-Start, ':end'-End], '$ missing', At),
    nil_if_missing([Key, FromEnd, Start, End], [K, F, S, E]), items(Sequence, S, E, At, Items),
    reduced(Items, Function, First, K, F, At, Result).
function(sort, [Sequence, Before|Options], At, Sorted) :- keys(Options, [':key'-Key], At), sorted(Sequence, Before, Key, At, Sorted).
function('stable-sort', [Sequence, Before|Options], At, Sorted) :- function(sort, [Sequence, Before|Options], At, Sorted).
function(merge, [Type, Ours, Theirs, Before|Options], At, Merged) :-
    keys(Options, [':key'-Key], At), items(Ours, At, Left), items(Theirs, At, Right),
    merged(Left, Right, Before, Key, At, Items), copied(Items, Copy), of_type(Type, Copy, At, Merged).

nil_if_missing([], []).
nil_if_missing([Given|Others], [Value|Values]) :- ( Given == '$ missing' -> Value = [] ; Value = Given ), nil_if_missing(Others, Values).

map(List, Function, Before, At, Results) :-
    (   is_cons(List, Item, Items)
    ->  funcall(Function, Item, At, Result), function(cons, [Result, Before], At, More), map(Items, Function, More, At, Results)
    ;   is_end(List, At), reversed(Before, [], At, Results)
    ).

map_rows(Lists, Function, Before, At, Results) :-
    (   first_row(Lists, At, Row, Tails)
    ->  apply(Function, Row, At, Result), function(cons, [Result, Before], At, More), map_rows(Tails, Function, More, At, Results)
    ;   reversed(Before, [], At, Results)
    ).

first_row([], _, [], []).
first_row([List|Lists], At, [Item|Row], [Items|Tails]) :-
    ( is_cons(List, Item, Items) -> first_row(Lists, At, Row, Tails) ; is_end(List, At), fail ).

tails(List, At, Tails) :- ( is_cons(List, _, Items) -> Tails = [List|Rest], tails(Items, At, Rest) ; is_end(List, At), Tails = [] ).

each(List, Function, At) :-
    ( is_cons(List, Item, Items) -> funcall(Function, Item, At, _), each(Items, Function, At) ; is_end(List, At) ).

% With Wanted t, the first value that is not nil. With Wanted nil, whether none is nil.
inline(none_found(Wanted, Value)) :- ( Wanted == t -> Value = [] ; Value = t ).

first_of(Sequence, Test, Wanted, At, Value) :-
    (   indexed_length(Sequence, Length) -> first_by_index(0, Length, Sequence, Test, Wanted, At, Value)
    ;   first_value(Sequence, Test, Wanted, At, Value)
    ).

first_by_index(Index, Length, Sequence, Test, Wanted, At, Value) :-
    (   Index =:= Length -> none_found(Wanted, Value)
    ;   function('$ element', [Sequence, Index], At, Item), funcall(Test, Item, At, Result),
        (   is_wanted(Result, Wanted) -> Value = Result
        ;   Next is Index + 1, first_by_index(Next, Length, Sequence, Test, Wanted, At, Value)
        )
    ).

first_value(List, Test, Wanted, At, Value) :-
    (   is_cons(List, Item, Items)
    ->  funcall(Test, Item, At, Result), ( is_wanted(Result, Wanted) -> Value = Result ; first_value(Items, Test, Wanted, At, Value) )
    ;   is_end(List, At), none_found(Wanted, Value)
    ).

first_of_rows(Lists, Test, Wanted, At, Value) :-
    (   first_row(Lists, At, Row, Tails)
    ->  apply(Test, Row, At, Result), ( is_wanted(Result, Wanted) -> Value = Result ; first_of_rows(Tails, Test, Wanted, At, Value) )
    ;   none_found(Wanted, Value)
    ).

reduced(List, Function, First, Key, FromEnd, At, Result) :-
    ( Key == [] -> Parts = List ; map(List, Key, [], At, Parts) ), ( FromEnd == [] -> Ordered = Parts ; reversed(Parts, [], At, Ordered) ),
    (   First \== '$ missing' -> fold(Ordered, Function, FromEnd, First, At, Result)
    ;   is_cons(Ordered, Item, Items) -> fold(Items, Function, FromEnd, Item, At, Result)
    ;   is_end(Ordered, At), funcall(Function, At, Result)
    ).

fold(List, Function, FromEnd, SoFar, At, Result) :-
    (   is_cons(List, Item, Items)
    ->  ( FromEnd == [] -> funcall(Function, SoFar, Item, At, Next) ; funcall(Function, Item, SoFar, At, Next) ),
        fold(Items, Function, FromEnd, Next, At, Result)
    ;   is_end(List, At), Result = SoFar
    ).

% A vector is sorted in place.
sorted(Sequence, Before, Key, At, Sorted) :-
    items(Sequence, At, Items), list_length(Items, 0, At, Length), sorted_front(Length, Items, Before, Key, At, Ordered, _),
    copied(Ordered, Copy), in_place_of(Sequence, Copy, At, Sorted).

% A stable merge sort of the first Count items.
sorted_front(Count, List, Before, Key, At, Sorted, Rest) :-
    (   Count =:= 0 -> Sorted = [], Rest = List
    ;   Count =:= 1 -> function(car, [List], At, Item), function(cdr, [List], At, Rest), function(list, [Item], At, Sorted)
    ;   Half is Count >> 1, Other is Count - Half,
        sorted_front(Half, List, Before, Key, At, Left, Middle), sorted_front(Other, Middle, Before, Key, At, Right, Rest),
        merged(Left, Right, Before, Key, At, Sorted)
    ).

merged(Left, Right, Before, Key, At, Sorted) :-
    (   is_cons(Left, A, As), is_cons(Right, B, Bs)
    ->  keyed(Key, A, At, Ours), keyed(Key, B, At, Theirs), funcall(Before, Theirs, Ours, At, Overtakes),
        (   Overtakes == [] -> Sorted = [A|Rest], merged(As, Right, Before, Key, At, Rest)
        ;   Sorted = [B|Rest], merged(Left, Bs, Before, Key, At, Rest)
        )
    ;   Left == [] -> Sorted = Right
    ;   Sorted = Left
    ).
