% Instances. One is a mutable that holds '$class'(Name, Fields), its table of facts or nil, and then its slots. Fields
% is t, or for a structure the names of its slots.
%
% A class is class(Functor, Arity-Fields, Precedence, Slots, Variables). Each slot is slot(Name, Position, Initial), where
% Initial is a function or nil. Variables is the scope of its class variables.

function('$ instance', [Template], _, Object) :- '$new_mutable'(Template, Object).
function('$ slot', [Object, Position], _, Value) :- '$mutable_arg'(Position, Object, Value).
function('! slot', [Object, Position, Value], _, Value) :- set_slot(Position, Object, Value).
function('make-instance', [Class|Initials], At, Object) :- make_instance(Class, Initials, At, Object).
function('slot-value', [Object, Name], At, Value) :- slot_home(Object, Name, At, Holder, Position), '$mutable_arg'(Position, Holder, Value).
function('! slot-value', [Object, Name, Value], At, Value) :-
    slot_home(Object, Name, At, Holder, Position), set_slot(Position, Holder, Value).
function('$ field', [Object, Class, Name], At, Value) :- must_be_of(Object, Class, At), function('slot-value', [Object, Name], At, Value).
function('! field', [Value, Object, Class, Name], At, Value) :-
    must_be_of(Object, Class, At), function('! slot-value', [Object, Name, Value], At, _).
function('copy-structure', [Object], At, Copy) :-
    (   is_instance(Object, _)
    ->  Object =.. [Functor, _, Label, _|Slots], Template =.. [Functor, Label, []|Slots], '$new_mutable'(Template, Copy)
    ;   expected(structure, Object, At)
    ).

inline(is_instance(Value, Class)) :-
    compound(Value), '$mutable_arg'(2, Value, Label), nonvar(Label), Label = '$class'(Class, _).
inline(set_slot(Position, Object, Value)) :- '$mutable_arg'(Position, Object, _), Index is Position - 2, '$set_item'(Object, Index, Value).

must_be_of(Object, Class, At) :- ( is_of_type(Object, Class, At) -> true ; expected(Class, Object, At) ).

slot_home(Object, Name, At, Holder, Position) :-
    (   '$item'('$mutable condition', Object, 3, Cells), cell_named(Cells, Name, Cell) -> Holder = Cell, Position = 2
    ;   Holder = Object, slot_position(Object, Name, At, Position)
    ).

% The compiler adds a fact for each class that it knows, built-in types included. Those have no functor.
compiled_class(_, _) :- fail.

known_class(Name, Class) :- ( compiled_class(Name, Known) -> true ; uses(interpreter), lookup('$tao class ', Name, Known) ), Class = Known.

find_class(Name, At, Class) :-
    ( '$symbol'(Name), known_class(Name, Known) -> Class = Known ; complain(At, ['there is no class ', value(Name)]) ).

find_slot([slot(Own, Position, _)|Slots], Name, Found) :- ( Own == Name -> Found = Position ; find_slot(Slots, Name, Found) ).

has_slot(Object, Name, Position) :-
    is_instance(Object, Class), find_class(Class, [], class(_, _, _, Slots, _)), find_slot(Slots, Name, Position).

slot_position(Object, Name, At, Position) :-
    ( has_slot(Object, Name, Found) -> Position = Found ; complain(At, [value(Object), ' has no slot ', value(Name)]) ).

make_instance(Name, Initials, At, Object) :-
    find_class(Name, At, class(Functor, Arity-Fields, _, Slots, _)),
    ( Functor == [] -> complain(At, ['the built-in type ', value(Name), ' has no instances to make']) ; true ),
    Count is Arity - 1, '$new_mutable'(Functor, Count, [], Object), '$set_mutable_arg'(2, Object, '$class'(Name, Fields)),
    give_values(Initials, Object, At, Given), give_defaults(Slots, Given, Object, At).

give_values([], _, _, []).
give_values([Key|Rest], Object, At, [Position|Given]) :-
    ( '$symbol'(Key), atom_concat(:, Bare, Key) -> Name = Bare ; Name = Key ), slot_position(Object, Name, At, Position),
    (   Rest = [Value|Later] -> '$set_mutable_arg'(Position, Object, Value), give_values(Later, Object, At, Given)
    ;   complain(At, ['the slot ', value(Name), ' is given no value'])
    ).

give_defaults([], _, _, _).
give_defaults([slot(_, Position, Initial)|Slots], Given, Object, At) :-
    (   ( Initial == [] ; memberchk(Position, Given) ) -> true
    ;   funcall(Initial, At, Value), '$set_mutable_arg'(Position, Object, Value)
    ),
    give_defaults(Slots, Given, Object, At).

% The logic methods that every instance has.
add_fact(Object, Fact, At, t) :-
    facts(Object, At, Old),
    ( ground(Fact) -> true ; complain(At, ['an instance fact must be ground, and ', value(Fact), ' is not']) ),
    ( Old == [] -> new_table(Table), '$set_mutable_arg'(3, Object, Table) ; Table = Old ),
    add_to_table(Table, Fact, []).

fact(Object, Pattern, At, t) :- facts(Object, At, Table), Table \== [], table_entry(Table, Pattern, Fact, _), Pattern = Fact.

facts(Object, At, Table) :- ( is_instance(Object, _) -> '$mutable_arg'(3, Object, Table) ; expected(instance, Object, At) ).

no_method(Receiver, Selector, At) :-
    class_of(Receiver, Class),
    complain(At, ['no method of ', value(Receiver), ', whose class is ', value(Class), ', takes the message ', value(Selector)]).
