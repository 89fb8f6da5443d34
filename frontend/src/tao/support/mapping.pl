% The functions that call a function for the items of a list.

function(mapcar, [Function, List], At, Results) :- map(List, Function, At, Results).
function(mapcar, [Function, List|Lists], At, Results) :- map_rows([List|Lists], Function, At, Results).
function(mapc, [Function, List], At, List) :- each(List, Function, At).
function(mapcan, [Function, List], At, Whole) :- map(List, Function, At, Lists), function(append, Lists, At, Whole).
function('remove-if', [Test, List], At, Kept) :- filter(List, Test, [], At, Kept).
function('remove-if-not', [Test, List], At, Kept) :- filter(List, Test, t, At, Kept).
function('find-if', [Test, List], At, Item) :- first_passing(List, Test, At, Item, _).
function(some, [Test, List], At, Result) :- first_passing(List, Test, At, _, Result).
function(every, [Test, List], At, Result) :- all_pass(List, Test, At, Result).
function(reduce, [Function, List], At, Result) :-
    ( is_cons(List, Item, Items) -> fold(Items, Function, Item, At, Result) ; is_end(List, At), funcall(Function, At, Result) ).
function(reduce, [Function, List, Keyword, First], At, Result) :-
    keyword(Keyword, ':initial-value', At), fold(List, Function, First, At, Result).
function(sort, [List, Before], At, Sorted) :-
    list_length(List, 0, At, Length), sorted_front(Length, List, Before, At, Sorted, _).

map(List, Function, At, Results) :-
    (   is_cons(List, Item, Items)
    ->  funcall(Function, Item, At, Result), Results = [Result|Rest], map(Items, Function, At, Rest)
    ;   is_end(List, At), Results = []
    ).

map_rows(Lists, Function, At, Results) :-
    (   first_row(Lists, At, Row, Tails)
    ->  apply(Function, Row, At, Result), Results = [Result|Rest], map_rows(Tails, Function, At, Rest)
    ;   Results = []
    ).

first_row([], _, [], []).
first_row([List|Lists], At, [Item|Row], [Items|Tails]) :-
    ( is_cons(List, Item, Items) -> first_row(Lists, At, Row, Tails) ; is_end(List, At), fail ).

each(List, Function, At) :-
    ( is_cons(List, Item, Items) -> funcall(Function, Item, At, _), each(Items, Function, At) ; is_end(List, At) ).

filter(List, Test, Wanted, At, Kept) :-
    (   is_cons(List, Item, Items)
    ->  funcall(Test, Item, At, Result),
        ( ( Result == [] -> Wanted == [] ; Wanted == t ) -> Kept = [Item|Rest] ; Kept = Rest ),
        filter(Items, Test, Wanted, At, Rest)
    ;   is_end(List, At), Kept = []
    ).

first_passing(List, Test, At, Found, Verdict) :-
    (   is_cons(List, Item, Items)
    ->  funcall(Test, Item, At, Result),
        ( Result == [] -> first_passing(Items, Test, At, Found, Verdict) ; Found = Item, Verdict = Result )
    ;   is_end(List, At), Found = [], Verdict = []
    ).

all_pass(List, Test, At, Verdict) :-
    (   is_cons(List, Item, Items)
    ->  funcall(Test, Item, At, Result), ( Result == [] -> Verdict = [] ; all_pass(Items, Test, At, Verdict) )
    ;   is_end(List, At), Verdict = t
    ).

fold(List, Function, SoFar, At, Result) :-
    (   is_cons(List, Item, Items) -> funcall(Function, SoFar, Item, At, Next), fold(Items, Function, Next, At, Result)
    ;   is_end(List, At), Result = SoFar
    ).

% A stable merge sort of the first Count items.
sorted_front(Count, List, Before, At, Sorted, Rest) :-
    (   Count =:= 0 -> Sorted = [], Rest = List
    ;   Count =:= 1 -> function(car, [List], At, Item), function(cdr, [List], At, Rest), Sorted = [Item]
    ;   Half is Count >> 1, Other is Count - Half,
        sorted_front(Half, List, Before, At, Left, Middle), sorted_front(Other, Middle, Before, At, Right, Rest),
        merged(Left, Right, Before, At, Sorted)
    ).

merged(Left, Right, Before, At, Sorted) :-
    (   is_cons(Left, A, As), is_cons(Right, B, Bs)
    ->  funcall(Before, B, A, At, Overtakes),
        (   Overtakes == [] -> Sorted = [A|Rest], merged(As, Right, Before, At, Rest)
        ;   Sorted = [B|Rest], merged(Left, Bs, Before, At, Rest)
        )
    ;   Left == [] -> Sorted = Right
    ;   Sorted = Left
    ).
