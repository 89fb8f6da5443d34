% Static variables. A plain one is a global variable; those with an index share a tree in one.

declare(Global, Empty) :- ( system:nb_current(Global, _) -> true ; system:nb_setval(Global, Empty) ).

declare_plain(Global) :- declare(Global, '$unset').

declare_indexed(Global) :- system:empty_assoc(Tree), declare(Global, Tree).

load(Interval, Place, Global, Name, Value) :-
    system:b_getval(Global, Value),
    ( Value == '$unset' -> raise(Interval, Place, existence_error(static_variable, Name)) ; true ).

load_indexed(Interval, Place, Global, Key, Name, Value) :-
    check_name(Interval, Place, Key),
    system:b_getval(Global, Tree),
    (   system:get_assoc(Key, Tree, Stored)
    ->  Value = Stored
    ;   raise(Interval, Place, existence_error(static_variable, Name))
    ).

store_indexed(Interval, Place, Global, Key, Value) :-
    check_name(Interval, Place, Key),
    system:b_getval(Global, Tree),
    system:put_assoc(Key, Tree, Value, Changed),
    system:b_setval(Global, Changed).

check_name(Interval, Place, Key) :-
    ( atomic(Key) -> true ; ground(Key) -> true ; raise(Interval, Place, instantiation_error) ).
