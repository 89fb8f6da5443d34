% Finding, counting, removing and replacing the items of any sequence. A range is range(Start, End, FromEnd, Count).

function(find, [Item, Sequence|Options], At, Found) :-
    item_search(Options, Item, At, Match, Range), seek(Sequence, Match, Range, At, _, Found).
function('find-if', [Test, Sequence|Options], At, Found) :-
    test_search(Options, Test, t, At, Match, Range), seek(Sequence, Match, Range, At, _, Found).
function('find-if-not', [Test, Sequence|Options], At, Found) :-
    test_search(Options, Test, [], At, Match, Range), seek(Sequence, Match, Range, At, _, Found).
function(position, [Item, Sequence|Options], At, Index) :-
    item_search(Options, Item, At, Match, Range), seek(Sequence, Match, Range, At, Index, _).
function('position-if', [Test, Sequence|Options], At, Index) :-
    test_search(Options, Test, t, At, Match, Range), seek(Sequence, Match, Range, At, Index, _).
function('position-if-not', [Test, Sequence|Options], At, Index) :-
    test_search(Options, Test, [], At, Match, Range), seek(Sequence, Match, Range, At, Index, _).
function(count, [Item, Sequence|Options], At, Count) :-
    item_search(Options, Item, At, Match, Range), counted(Sequence, Match, Range, At, Count).
function('count-if', [Test, Sequence|Options], At, Count) :-
    test_search(Options, Test, t, At, Match, Range), counted(Sequence, Match, Range, At, Count).
function('count-if-not', [Test, Sequence|Options], At, Count) :-
    test_search(Options, Test, [], At, Match, Range), counted(Sequence, Match, Range, At, Count).
function(remove, [Item, Sequence|Options], At, Rest) :-
    item_search(Options, Item, At, Match, Range), edited(Sequence, Match, Range, [], At, Rest).
function('remove-if', [Test, Sequence|Options], At, Rest) :-
    test_search(Options, Test, t, At, Match, Range), edited(Sequence, Match, Range, [], At, Rest).
function('remove-if-not', [Test, Sequence|Options], At, Rest) :-
    test_search(Options, Test, [], At, Match, Range), edited(Sequence, Match, Range, [], At, Rest).
function(substitute, [New, Item, Sequence|Options], At, Copy) :-
    item_search(Options, Item, At, Match, Range), edited(Sequence, Match, Range, [New], At, Copy).
function('substitute-if', [New, Test, Sequence|Options], At, Copy) :-
    test_search(Options, Test, t, At, Match, Range), edited(Sequence, Match, Range, [New], At, Copy).
function('remove-duplicates', [Sequence|Options], At, Rest) :-
    keys(Options, [':test'-Test, ':key'-Key, ':from-end'-FromEnd], At), distinct(Sequence, Test, Key, FromEnd, At, Rest).
function(delete, [Item, Sequence|Options], At, Rest) :- function(remove, [Item, Sequence|Options], At, Rest).
function('delete-if', [Test, Sequence|Options], At, Rest) :- function('remove-if', [Test, Sequence|Options], At, Rest).
function('delete-if-not', [Test, Sequence|Options], At, Rest) :- function('remove-if-not', [Test, Sequence|Options], At, Rest).
function('delete-duplicates', [Sequence|Options], At, Rest) :- function('remove-duplicates', [Sequence|Options], At, Rest).
function(search, [Part, Sequence|Options], At, Index) :-
    keys(Options, [':test'-Test, ':key'-Key, ':start2'-Start, ':end2'-End, ':from-end'-FromEnd], At),
    searched(Part, Sequence, Test, Key, range(Start, End, FromEnd, []), At, Index).
function(mismatch, [Ours, Theirs|Options], At, Index) :-
    keys(Options, [':test'-Test, ':key'-Key], At), items(Ours, At, Left), items(Theirs, At, Right),
    common_front(Left, Right, Test, Key, 0, At, Count, Rest),
    ( Rest == [], list_length(Right, 0, At, Count) -> Index = [] ; Index = Count ).

inline(item_search(Options, Item, At, Match, Range)) :-
    keys(Options, [':test'-Test, ':test-not'-Opposite, ':key'-Key, ':start'-Start, ':end'-End, ':from-end'-FromEnd, ':count'-Count], At),
    match_of(Item, Test, Opposite, Key, Match), Range = range(Start, End, FromEnd, Count).
inline(test_search(Options, Test, Wanted, At, Match, Range)) :-
    keys(Options, [':key'-Key, ':start'-Start, ':end'-End, ':from-end'-FromEnd, ':count'-Count], At),
    Match = match('$ missing', Test, Key, Wanted), Range = range(Start, End, FromEnd, Count).

% Index and Found are nil if nothing passes.
seek(Sequence, Match, range(Start, End, FromEnd, _), At, Index, Found) :-
    (   test(listp, [Sequence], At), Start == [], End == [], FromEnd == [] -> seek_in_list(Sequence, Match, 0, At, Index, Found)
    ;   test(listp, [Sequence], At)
    ->  list_length(Sequence, 0, At, _), function(vector, Sequence, At, Vector),
        seek(Vector, Match, range(Start, End, FromEnd, []), At, Index, Found)
    ;   bounds(Sequence, Start, End, At, From, To),
        (   FromEnd \== [] -> Last is To - 1, Stop is From - 1, seek_by_index(Last, Stop, -1, Sequence, Match, At, Index, Found)
        ;   string(Sequence), Match = match(Char, Test, Key, _), Test == [], Key == [], '$length'(Char, 1)
        ->  ( '$string_search'(Char, Sequence, From, To, Place) -> Index = Place, Found = Char ; Index = [], Found = [] )
        ;   seek_by_index(From, To, 1, Sequence, Match, At, Index, Found)
        )
    ).

seek_in_list(List, Match, Place, At, Index, Found) :-
    (   is_cons(List, Item, Items)
    ->  passes(Match, Item, At, Verdict),
        ( Verdict == t -> Index = Place, Found = Item ; Next is Place + 1, seek_in_list(Items, Match, Next, At, Index, Found) )
    ;   is_end(List, At), Index = [], Found = []
    ).

seek_by_index(Place, Stop, Step, Sequence, Match, At, Index, Found) :-
    (   Place =:= Stop -> Index = [], Found = []
    ;   function('$ element', [Sequence, Place], At, Item), passes(Match, Item, At, Verdict),
        (   Verdict == t -> Index = Place, Found = Item
        ;   Next is Place + Step, seek_by_index(Next, Stop, Step, Sequence, Match, At, Index, Found)
        )
    ).

counted(Sequence, Match, range(Start, End, _, _), At, Count) :-
    items(Sequence, Start, End, At, Items), count_passing(Items, Match, 0, At, Count).

count_passing(List, Match, Before, At, Count) :-
    (   is_cons(List, Item, Items)
    ->  passes(Match, Item, At, Verdict), ( Verdict == t -> More is Before + 1 ; More = Before ),
        count_passing(Items, Match, More, At, Count)
    ;   is_end(List, At), Count = Before
    ).

% Each item that passes gives way to those of New, which has one or none.
edited(Sequence, Match, range(Start, End, FromEnd, Count), New, At, Result) :-
    items(Sequence, Start, End, At, Items), ( Count == [] -> Most = -1 ; '$must_be_integer'(Count, At), Most is max(0, Count) ),
    (   FromEnd == [] -> edited_backwards(Items, Match, Most, New, [], At, Backwards), reversed(Backwards, [], At, Middle)
    ;   reversed(Items, [], At, Backwards), edited_backwards(Backwards, Match, Most, New, [], At, Middle)
    ),
    (   Start == [], End == [] -> Whole = Middle
    ;   bounds(Sequence, Start, End, At, From, To), items(Sequence, 0, From, At, Front), items(Sequence, To, [], At, Back),
        function(append, [Front, Middle, Back], At, Whole)
    ),
    like(Sequence, Whole, At, Result).

edited_backwards(List, Match, Most, New, Before, At, Backwards) :-
    (   is_cons(List, Item, Items)
    ->  ( Most =:= 0 -> Verdict = [] ; passes(Match, Item, At, Verdict) ),
        (   Verdict == [] -> edited_backwards(Items, Match, Most, New, [Item|Before], At, Backwards)
        ;   ( New = [Other] -> function(cons, [Other, Before], At, Kept) ; Kept = Before ),
            Fewer is Most - 1, edited_backwards(Items, Match, Fewer, New, Kept, At, Backwards)
        )
    ;   is_end(List, At), Backwards = Before
    ).

% The last of equal items stays, or the first with FromEnd. A test that a hash table has takes linear time.
distinct(Sequence, Test, Key, FromEnd, At, Rest) :-
    items(Sequence, At, Items), ( FromEnd == [] -> reversed(Items, [], At, Ordered) ; Ordered = Items ),
    table_for(Test, Seen),
    unseen(Ordered, Seen, match(_, Test, Key, t), [], At, Kept),
    ( FromEnd == [] -> Distinct = Kept ; reversed(Kept, [], At, Distinct) ), like(Sequence, Distinct, At, Rest).

unseen(List, Seen, Match, Before, At, Kept) :-
    (   is_cons(List, Item, Items)
    ->  (   Seen == [] -> has_like(Before, Item, Match, At, Known)
        ;   arg(3, Match, Key), keyed(Key, Item, At, Part), '$hash_get'(Seen, Part, [], At, Known), '$hash_put'(Seen, Part, t, At)
        ),
        ( Known == [] -> unseen(Items, Seen, Match, [Item|Before], At, Kept) ; unseen(Items, Seen, Match, Before, At, Kept) )
    ;   is_end(List, At), Kept = Before
    ).

searched(Part, Sequence, Test, Key, range(Start, End, FromEnd, _), At, Index) :-
    (   string(Part), string(Sequence), Test == [], Key == [], FromEnd == []
    ->  bounds(Sequence, Start, End, At, From, To), ( '$string_search'(Part, Sequence, From, To, Place) -> Index = Place ; Index = [] )
    ;   items(Part, At, Wanted), items(Sequence, Start, End, At, Items), ( Start == [] -> From = 0 ; From = Start ),
        place_of_part(Items, Wanted, Test, Key, FromEnd, From, [], At, Index)
    ).

place_of_part(List, Wanted, Test, Key, FromEnd, Place, Before, At, Index) :-
    common_front(Wanted, List, Test, Key, 0, At, _, Rest), ( Rest == [] -> Found = Place ; Found = Before ),
    (   is_cons(List, _, Items), ( Found == [] -> true ; FromEnd \== [] )
    ->  Next is Place + 1, place_of_part(Items, Wanted, Test, Key, FromEnd, Next, Found, At, Index)
    ;   Index = Found
    ).

% Rest is what remains of the first list.
common_front(Ours, Theirs, Test, Key, Before, At, Count, Rest) :-
    (   is_cons(Ours, Own, _), is_cons(Theirs, Other, _)
    ->  keyed(Key, Own, At, Part), passes(match(Part, Test, Key, t), Other, At, Verdict)
    ;   Verdict = []
    ),
    (   Verdict == t -> Ours = [_|Left], Theirs = [_|Right], More is Before + 1, common_front(Left, Right, Test, Key, More, At, Count, Rest)
    ;   Count = Before, Rest = Ours
    ).
