% Static variables. A plain one is a global variable; those with an index share a memory, which the runtime keeps.

declare(Global) :- ( system:nb_current(Global, _) -> true ; system:nb_setval(Global, '$unset') ).

load(Interval, Place, Global, Name, Value) :-
    system:b_getval(Global, Value),
    ( Value == '$unset' -> raise(Interval, Place, existence_error(static_variable, Name)) ; true ).

% The error of a goal that has failed to read or store an element.
no_element(Interval, Place, Key, Name) :-
    ( ground(Key) -> Formal = existence_error(static_variable, Name) ; Formal = instantiation_error ),
    raise(Interval, Place, Formal).
