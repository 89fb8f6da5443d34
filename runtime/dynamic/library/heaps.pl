% Priority queues. They are pairing heaps: heap(Size, Tree), where a tree is `nil` or tree(Priority, Key, Children).
% In the swi dialect they are heap(Tree, Size) and t(Key, Priority, Children).

%! empty_heap(Heap): Heap has no entries.
empty_heap(Heap) :- ( '$is_swi' -> Heap = heap(nil, 0) ; Heap = heap(0, nil) ).

%! singleton_heap(Heap, Priority, Key): Heap has just this entry.
singleton_heap(Heap, Priority, Key) :-
    ( '$is_swi' -> Heap = heap(t(Key, Priority, []), 1) ; Heap = heap(1, tree(Priority, Key, [])) ).

%! heap_size(Heap, Size): The number of entries.
heap_size(Heap, Size) :- ( '$is_swi' -> Heap = heap(_, Size) ; Heap = heap(Size, _) ).

%! add_to_heap(Heap, Priority, Key, Larger): Larger has one more entry.
add_to_heap(Heap, Priority, Key, Larger) :-
    ( '$is_swi' -> New = heap(t(Key, Priority, []), 1) ; New = heap(1, tree(Priority, Key, [])) ),
    merge_heaps(Heap, New, Larger).

%! min_of_heap(Heap, Priority, Key): An entry whose priority is the least in the standard order, with numbers going by value.
min_of_heap(Heap, Priority, Key) :-
    ( '$is_swi' -> Heap = heap(t(Key, Priority, _), _) ; Heap = heap(_, tree(Priority, Key, _)) ).

%! get_from_heap(Heap, Priority, Key, Rest): As min_of_heap/3, and Rest has the other entries.
get_from_heap(Heap, Priority, Key, Rest) :-
    (   '$is_swi' -> Heap = heap(t(Key, Priority, Children), Size), Rest = heap(Tree, Smaller)
    ;   Heap = heap(Size, tree(Priority, Key, Children)), Rest = heap(Smaller, Tree)
    ),
    Smaller is Size - 1,
    '$meld_pairs'(Children, Tree).

%! merge_heaps(Left, Right, Both): Both has the entries of two heaps.
merge_heaps(One, Other, Both) :-
    (   '$is_swi' -> One = heap(Left, LeftSize), Other = heap(Right, RightSize), Both = heap(Tree, Size)
    ;   One = heap(LeftSize, Left), Other = heap(RightSize, Right), Both = heap(Size, Tree)
    ),
    Size is LeftSize + RightSize,
    '$meld'(Left, Right, Tree).

%! list_to_heap(Pairs, Heap): Heap has an entry for each Priority-Key.
list_to_heap(Pairs, Heap) :- '$must_be_list'(Pairs), empty_heap(Empty), foldl('$add_pair_to_heap', Pairs, Empty, Heap).

'$add_pair_to_heap'(Priority-Key, Heap, Larger) :- add_to_heap(Heap, Priority, Key, Larger).

%! heap_to_list(Heap, Pairs): The entries as Priority-Key, by ascending priority.
heap_to_list(Heap, Pairs) :-
    (   get_from_heap(Heap, Priority, Key, Rest) -> Pairs = [Priority-Key|Others], heap_to_list(Rest, Others)
    ;   Pairs = []
    ).

'$meld'(One, Other, Tree) :-
    (   One == nil -> Tree = Other
    ;   Other == nil -> Tree = One
    ;   '$is_swi'
    ->  One = t(Key, Priority, Children), Other = t(OtherKey, OtherPriority, OtherChildren),
        ( Priority @< OtherPriority -> Tree = t(Key, Priority, [Other|Children]) ; Tree = t(OtherKey, OtherPriority, [One|OtherChildren]) )
    ;   One = tree(Priority, Key, Children), Other = tree(OtherPriority, OtherKey, OtherChildren),
        (   '$precedes'(Priority, OtherPriority) -> Tree = tree(Priority, Key, [Other|Children])
        ;   Tree = tree(OtherPriority, OtherKey, [One|OtherChildren])
        )
    ).

'$meld_pairs'([], nil).
'$meld_pairs'([First|Others], Tree) :-
    (   Others = [Second|Rest] -> '$meld'(First, Second, Pair), '$meld_pairs'(Rest, Later), '$meld'(Pair, Later, Tree)
    ;   Tree = First
    ).
