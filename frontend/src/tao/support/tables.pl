% Tables of instance facts and of clauses that are added while the program runs. They live on the heap.
%
% A table is a mutable with a count, the first and last links of a chain of entries, and an index. The index maps the
% hash of one argument to a table of the entries that have it, which may in turn be indexed by the next argument. It
% is nil until a search needs it, and `none` once an entry has a variable there.

new_table(Table) :- '$new_mutable'('$mutable link'([], []), Link), '$new_mutable'('$mutable table'(0, Link, Link, []), Table).

add_to_table(Table, Pattern, Code) :-
    '$new_mutable'('$mutable entry'(Pattern, Code), Entry), add_entry(Table, 0, Entry).

add_entry(Table, Position, Entry) :-
    '$new_mutable'('$mutable link'(Entry, []), Link),
    '$mutable_arg'(4, Table, Last), '$set_mutable_arg'(3, Last, Link), '$set_mutable_arg'(4, Table, Link),
    '$mutable_arg'(2, Table, Count), More is Count + 1, '$set_mutable_arg'(2, Table, More),
    index_entry(Table, Position, Entry).

index_entry(Table, Position, Entry) :-
    '$mutable_arg'(5, Table, Index), '$mutable_arg'(2, Entry, Pattern),
    (   '$symbol'(Index) -> true
    ;   taken(Position, Pattern, _, Rest), is_cons(Rest, Argument, _), '$shallow_hash'(Argument, Hash)
    ->  bucket_table(Index, Hash, Found),
        ( Found == [] -> new_table(Inner), add_bucket(Table, Hash, Inner) ; Inner = Found ),
        Next is Position + 1, add_entry(Inner, Next, Entry)
    ;   taken(Position, Pattern, _, Rest), Rest == [] -> true
    ;   '$set_mutable_arg'(5, Table, none)
    ).

% An index is a mutable with a count and a vector of lists of Hash-Table.
new_index(Size, Index) :-
    '$new_mutable'('$mutable vector', Size, [], Buckets), '$new_mutable'('$mutable index'(0, Buckets), Index).

inline(bucket(Index, Hash, Buckets, Position, Pairs)) :-
    '$mutable_arg'(3, Index, Buckets), functor(Buckets, _, Arity), Position is Hash mod (Arity - 1) + 2,
    '$mutable_arg'(Position, Buckets, Pairs).

bucket_table(Index, Hash, Table) :-
    bucket(Index, Hash, _, _, Pairs), ( home(Pairs, Hash, Found) -> Table = Found ; Table = [] ).

add_bucket(Table, Hash, Inner) :-
    '$mutable_arg'(5, Table, Index), put_pairs([Hash-Inner], Index),
    '$mutable_arg'(2, Index, Count), '$mutable_arg'(3, Index, Buckets), functor(Buckets, _, Arity),
    (   Count < Arity -> true
    ;   Size is 4 * Count + 1, new_index(Size, Larger), Buckets =.. [_, _|Lists], put_lists(Lists, Larger),
        '$set_mutable_arg'(5, Table, Larger)
    ).

put_lists([], _).
put_lists([Pairs|Lists], Index) :- put_pairs(Pairs, Index), put_lists(Lists, Index).

put_pairs([], _).
put_pairs([Hash-Table|Pairs], Index) :-
    bucket(Index, Hash, Buckets, Position, Others), '$set_mutable_arg'(Position, Buckets, [Hash-Table|Others]),
    '$mutable_arg'(2, Index, Count), More is Count + 1, '$set_mutable_arg'(2, Index, More), put_pairs(Pairs, Index).

% The entries that may match, oldest first. Those that are added during the search are not among them.
table_entry(Table, Arguments, Pattern, Code) :-
    narrowed(Table, 0, Arguments, Narrow), '$mutable_arg'(2, Narrow, Count), '$mutable_arg'(3, Narrow, First),
    Count > 0, entry_after(First, Count, Entry), '$mutable_arg'(2, Entry, Pattern), '$mutable_arg'(3, Entry, Code).

narrowed(Table, Position, Arguments, Narrow) :-
    '$mutable_arg'(2, Table, Count), '$mutable_arg'(5, Table, Index),
    (   Count > 8, Index \== none, is_cons(Arguments, Argument, Later), '$shallow_hash'(Argument, Hash)
    ->  (   Index == [] -> build_index(Table, Position), narrowed(Table, Position, Arguments, Narrow)
        ;   bucket_table(Index, Hash, Inner), Inner \== [], Next is Position + 1, narrowed(Inner, Next, Later, Narrow)
        )
    ;   Narrow = Table
    ).

build_index(Table, Position) :-
    '$mutable_arg'(2, Table, Count), '$mutable_arg'(3, Table, First), new_index(7, Index), '$set_mutable_arg'(5, Table, Index),
    ( entry_after(First, Count, Entry), index_entry(Table, Position, Entry), fail ; true ).

entry_after(Previous, Count, Entry) :-
    '$mutable_arg'(3, Previous, Link),
    (   Count =:= 1 -> '$mutable_arg'(2, Link, Entry)
    ;   ( '$mutable_arg'(2, Link, Entry) ; Fewer is Count - 1, entry_after(Link, Fewer, Entry) )
    ).
