% Hash tables, sets and tries: library(nb_set) and library(hashtable). Keys that are variants are the same key.

%! variant_hash(Term, Hash): An integer that is the same for all variants of Term.
variant_hash(Term, Hash) :-
    term_hash(Term, Ground),
    ( nonvar(Ground) -> Hash = Ground ; copy_term_nat(Term, Copy), numbervars(Copy, 0, _), term_hash(Copy, Hash) ).

'$bucket_of'(Key, Buckets, Position) :- variant_hash(Key, Hash), functor(Buckets, _, Count), Position is Hash mod Count + 1.

'$empty_buckets'(Count, Buckets) :- length(Lists, Count), '$all_empty'(Lists), Buckets =.. [buckets|Lists].

'$all_empty'([]).
'$all_empty'([[]|Lists]) :- '$all_empty'(Lists).

'$bucket_items'(Buckets, Items) :- Buckets =.. [_|Lists], append(Lists, Items).

%! empty_nb_set(Set): Set is a new set that backtracking does not change, or one that is empty.
empty_nb_set(Set) :- ( var(Set) -> '$empty_buckets'(32, Buckets), Set = nb_set(Buckets, 0) ; size_nb_set(Set, 0) ).

%! add_nb_set(Key, Set): Adds a copy of Key, unless it is there.
add_nb_set(Key, Set) :- add_nb_set(Key, Set, _).

%! add_nb_set(Key, Set, New): New is `true` if Key is added, and `false` if it was there. With `false`, nothing is added.
add_nb_set(Key, Set, New) :-
    arg(1, Set, Buckets),
    '$bucket_of'(Key, Buckets, Position),
    arg(Position, Buckets, Keys),
    (   '$has_variant'(Keys, Key) -> New = false
    ;   New = true,
        duplicate_term(Key, Copy),
        nb_linkarg(Position, Buckets, [Copy|Keys]),
        arg(2, Set, Old), Size is Old + 1, nb_setarg(2, Set, Size),
        ( functor(Buckets, _, Count), Size > Count -> '$grow_nb_set'(Set, Buckets, Count) ; true )
    ).

'$has_variant'([Other|Keys], Key) :- ( Other =@= Key -> true ; '$has_variant'(Keys, Key) ).

'$grow_nb_set'(Set, Old, Count) :-
    Larger is 4 * Count + 1,
    '$empty_buckets'(Larger, Empty), nb_setarg(1, Set, Empty), arg(1, Set, Buckets),
    '$bucket_items'(Old, Keys),
    '$spread_keys'(Keys, Buckets).

'$spread_keys'([], _).
'$spread_keys'([Key|Keys], Buckets) :-
    '$bucket_of'(Key, Buckets, Position), arg(Position, Buckets, Others), nb_linkarg(Position, Buckets, [Key|Others]),
    '$spread_keys'(Keys, Buckets).

%! size_nb_set(Set, Size): The number of keys.
size_nb_set(Set, Size) :- arg(2, Set, Size).

%! nb_set_to_list(Set, Keys): The keys, in ascending order. gen_nb_set/2 enumerates them.
nb_set_to_list(Set, Keys) :- arg(1, Set, Buckets), '$bucket_items'(Buckets, Items), sort(Items, Keys).
gen_nb_set(Set, Key) :- nb_set_to_list(Set, Keys), member(Key, Keys).

%! ht_new(Table): A new hash table. Backtracking undoes its changes.
ht_new(ht(0, Buckets)) :- '$empty_buckets'(8, Buckets).

%! ht_is_hashtable(Term): Term is a hash table.
ht_is_hashtable(Term) :- nonvar(Term), Term = ht(Size, Buckets), integer(Size), compound(Buckets).

%! ht_size(Table, Size): The number of keys.
ht_size(Table, Size) :- arg(1, Table, Size).

'$ht_bucket'(Table, Key, Buckets, Position, Pairs) :-
    ( var(Key) -> instantiation_error(Key) ; true ),
    arg(2, Table, Buckets), '$bucket_of'(Key, Buckets, Position), arg(Position, Buckets, Pairs).

'$ht_entry'([Pair|Pairs], Key, Found) :- ( Pair = Other-_, Other == Key -> Found = Pair ; '$ht_entry'(Pairs, Key, Found) ).

%! ht_get(Table, Key, Value): Table maps Key to Value.
ht_get(Table, Key, Value) :- '$ht_bucket'(Table, Key, _, _, Pairs), '$ht_entry'(Pairs, Key, Pair), arg(2, Pair, Value).

%! ht_put(Table, Key, Value): Makes Table map Key to Value.
ht_put(Table, Key, Value) :- ht_put(Table, Key, Value, _, _).

%! ht_put(Table, Key, Value, IfNew, Old): The same. Old is the value that Key had, or else IfNew.
ht_put(Table, Key, Value, IfNew, Old) :-
    '$ht_bucket'(Table, Key, Buckets, Position, Pairs),
    (   '$ht_entry'(Pairs, Key, Pair) -> arg(2, Pair, Old), setarg(2, Pair, Value)
    ;   Old = IfNew,
        setarg(Position, Buckets, [Key-Value|Pairs]),
        arg(1, Table, Before), Size is Before + 1, setarg(1, Table, Size),
        (   functor(Buckets, _, Count), Size > Count
        ->  Larger is 4 * Count + 1, '$empty_buckets'(Larger, New), '$bucket_items'(Buckets, All),
            '$spread_pairs'(All, New), setarg(2, Table, New)
        ;   true
        )
    ).

'$spread_pairs'([], _).
'$spread_pairs'([Pair|Pairs], Buckets) :-
    arg(1, Pair, Key), '$bucket_of'(Key, Buckets, Position), arg(Position, Buckets, Others),
    setarg(Position, Buckets, [Pair|Others]), '$spread_pairs'(Pairs, Buckets).

%! ht_put_new(Table, Key, Value): As ht_put/3, but fails if Table has Key.
ht_put_new(Table, Key, Value) :- \+ ht_get(Table, Key, _), ht_put(Table, Key, Value).

%! ht_update(Table, Key, Old, Value): As ht_put/3, where Table maps Key to Old.
ht_update(Table, Key, Old, Value) :- ht_get(Table, Key, Old), ht_put(Table, Key, Value).

%! ht_del(Table, Key, Value): Removes Key, which Table maps to Value.
ht_del(Table, Key, Value) :-
    '$ht_bucket'(Table, Key, Buckets, Position, Pairs),
    select(Other-Found, Pairs, Rest), Other == Key, !,
    Value = Found, setarg(Position, Buckets, Rest),
    arg(1, Table, Before), Size is Before - 1, setarg(1, Table, Size).

%! ht_pairs(Table, Pairs): Each Key-Value, in ascending order. Makes Table if it is unbound. ht_gen/3 enumerates them, and ht_keys/2 lists the keys.
ht_pairs(Table, Pairs) :-
    (   var(Table) -> must_be(list(pair), Pairs), ht_new(Table), '$ht_put_all'(Pairs, Table)
    ;   arg(2, Table, Buckets), '$bucket_items'(Buckets, Entries),
        % The table's own pairs change later.
        pairs_keys_values(Entries, Keys, Values), pairs_keys_values(Copies, Keys, Values), msort(Copies, Pairs)
    ).
ht_gen(Table, Key, Value) :- ht_pairs(Table, Pairs), member(Key-Value, Pairs).
ht_keys(Table, Keys) :- ht_pairs(Table, Pairs), pairs_keys(Pairs, Keys).

'$ht_put_all'([], _).
'$ht_put_all'([Key-Value|Pairs], Table) :- ht_put(Table, Key, Value), '$ht_put_all'(Pairs, Table).

:- dynamic '$trie_entry'/4, '$trie'/1.

%! trie_new(Trie): A new map from terms to values, which lasts until trie_destroy/1. is_trie/1 tests for one.
trie_new(trie(Number)) :- flag('$tries', Number, Number + 1), assertz('$trie'(Number)).
is_trie(Term) :- nonvar(Term), Term = trie(Number), integer(Number), '$trie'(Number).
trie_destroy(Trie) :- '$trie_number'(Trie, Number), retractall('$trie_entry'(_, Number, _, _)), retractall('$trie'(Number)).

'$trie_number'(Trie, Number) :- ( is_trie(Trie) -> Trie = trie(Number) ; '$not_of_type'(Trie, trie, Trie) ).

'$trie_key'(Trie, Key, Number, Hash, Frozen) :-
    '$trie_number'(Trie, Number),
    copy_term_nat(Key, Frozen), term_variables(Frozen, Variables), '$freeze_variables'(Variables, 0),
    term_hash(Number-Frozen, Hash).

%! trie_lookup(Trie, Key, Value): Trie maps Key to Value.
trie_lookup(Trie, Key, Value) :-
    '$trie_key'(Trie, Key, Number, Hash, Frozen), '$trie_entry'(Hash, Number, Frozen, _-Found), !, Value = Found.

%! trie_insert(Trie, Key, Value): Adds Key. Fails if it is there with this value, and is an error if with another. trie_insert/2 takes no value.
trie_insert(Trie, Key) :- trie_insert(Trie, Key, trie).
trie_insert(Trie, Key, Value) :-
    (   trie_lookup(Trie, Key, Old) -> Old \=@= Value, permission_error(modify, trie_key, Key)
    ;   trie_update(Trie, Key, Value)
    ).

%! trie_update(Trie, Key, Value): Makes Trie map Key to Value.
trie_update(Trie, Key, Value) :-
    '$trie_key'(Trie, Key, Number, Hash, Frozen),
    retractall('$trie_entry'(Hash, Number, Frozen, _)), assertz('$trie_entry'(Hash, Number, Frozen, Key-Value)).

%! trie_delete(Trie, Key, Value): Removes Key, which Trie maps to Value.
trie_delete(Trie, Key, Value) :-
    '$trie_key'(Trie, Key, Number, Hash, Frozen), retract('$trie_entry'(Hash, Number, Frozen, _-Value)), !.

%! trie_gen(Trie, Key, Value): Enumerates the entries, the oldest first. trie_gen/2 gives the keys.
trie_gen(Trie, Key) :- trie_gen(Trie, Key, _).
trie_gen(Trie, Key, Value) :- '$trie_number'(Trie, Number), '$trie_entry'(_, Number, _, Key-Value).
