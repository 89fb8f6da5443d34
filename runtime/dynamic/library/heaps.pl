% Priority queues. They are pairing heaps: heap(Size, Tree), where a tree is `nil` or tree(Priority, Key, Children).

%! empty_heap(Heap): Heap has no entries.
empty_heap(heap(0, nil)).

%! singleton_heap(Heap, Priority, Key): Heap has just this entry.
singleton_heap(heap(1, tree(Priority, Key, [])), Priority, Key).

%! heap_size(Heap, Size): The number of entries.
heap_size(heap(Size, _), Size).

%! add_to_heap(Heap, Priority, Key, Larger): Larger has one more entry.
add_to_heap(Heap, Priority, Key, Larger) :- merge_heaps(Heap, heap(1, tree(Priority, Key, [])), Larger).

%! min_of_heap(Heap, Priority, Key): An entry whose priority is the least in the standard order, with numbers going by value.
min_of_heap(heap(_, tree(Priority, Key, _)), Priority, Key).

%! get_from_heap(Heap, Priority, Key, Rest): As min_of_heap/3, and Rest has the other entries.
get_from_heap(heap(Size, tree(Priority, Key, Children)), Priority, Key, heap(Smaller, Tree)) :-
    Smaller is Size - 1,
    '$meld_pairs'(Children, Tree).

%! merge_heaps(Left, Right, Both): Both has the entries of two heaps.
merge_heaps(heap(LeftSize, Left), heap(RightSize, Right), heap(Size, Tree)) :-
    Size is LeftSize + RightSize,
    '$meld'(Left, Right, Tree).

%! list_to_heap(Pairs, Heap): Heap has an entry for each Priority-Key.
list_to_heap(Pairs, Heap) :- '$must_be_list'(Pairs), foldl('$add_pair_to_heap', Pairs, heap(0, nil), Heap).

'$add_pair_to_heap'(Priority-Key, Heap, Larger) :- add_to_heap(Heap, Priority, Key, Larger).

%! heap_to_list(Heap, Pairs): The entries as Priority-Key, by ascending priority.
heap_to_list(Heap, Pairs) :-
    (   get_from_heap(Heap, Priority, Key, Rest) -> Pairs = [Priority-Key|Others], heap_to_list(Rest, Others)
    ;   Pairs = []
    ).

'$meld'(nil, Tree, Tree).
'$meld'(tree(Priority, Key, Children), Other, Tree) :-
    (   Other = tree(OtherPriority, OtherKey, OtherChildren)
    ->  (   '$precedes'(Priority, OtherPriority) -> Tree = tree(Priority, Key, [Other|Children])
        ;   Tree = tree(OtherPriority, OtherKey, [tree(Priority, Key, Children)|OtherChildren])
        )
    ;   Tree = tree(Priority, Key, Children)
    ).

'$meld_pairs'([], nil).
'$meld_pairs'([First|Others], Tree) :-
    (   Others = [Second|Rest] -> '$meld'(First, Second, Pair), '$meld_pairs'(Rest, Later), '$meld'(Pair, Later, Tree)
    ;   Tree = First
    ).
