% Methods that are defined while the program runs, or that eval may call.
%
% A global for each selector holds [Methods|Cache]. Methods is a list, newest first, of Class-Kind-Definition, where
% Kind is method, logic, ':before', ':after' or ':cut'. A definition takes the receiver as its first argument. Cache is
% a scope from the class of a receiver to the definition that combines its methods.

function('$ defmethod', [Selector, Class, Kind, Definition], At, Selector) :-
    find_class(Class, At, _), ( lookup('$tao methods ', Selector, [Old|_]) -> true ; Old = [] ),
    store('$tao methods ', Selector, [[Class-Kind-Definition|Old]]).
function('$ send', [Selector, Receiver|Arguments], At, Value) :- giving_one(send(Selector, Receiver, Arguments, At, All), All, Value).
function('$ values $ send', [Selector, Receiver|Arguments], At, Value) :- send(Selector, Receiver, Arguments, At, Value).
function('$ send-next', [Selector, Class, Receiver, Arguments], At, Value) :-
    giving_one(function('$ values $ send-next', [Selector, Class, Receiver, Arguments], At, All), All, Value).
function('$ values $ send-next', [Selector, Class, Receiver, Arguments], At, Value) :-
    (   next_method(Selector, Class, Receiver, Next) -> apply_all(Next, [Receiver|Arguments], At, Value)
    ;   no_next_method(Selector, Class, At)
    ).
function('$ supplied', [Arguments], _, Supplied) :- supplied(Arguments, Supplied).

test('$ has-next', [Selector, Class, Receiver], _) :- next_method(Selector, Class, Receiver, _).
test('$ any-after', [Owners, Class, Receiver], _) :-
    classes_after(Class, Receiver, Later), \+ \+ ( member(Owner, Owners), among(Owner, Later) ).
test('$ logic', [Selector, Receiver], _) :- method(Selector, Receiver, '$resolver'(_)).

send(Selector, Receiver, Arguments, At, Value) :-
    (   method(Selector, Receiver, Definition) -> apply_all(Definition, [Receiver|Arguments], At, Value)
    ;   Arguments == [], has_slot(Receiver, Selector, Position) -> '$mutable_arg'(Position, Receiver, Value)
    ;   Arguments = [New], atom_concat('set-', Name, Selector), has_slot(Receiver, Name, Position)
    ->  '$set_mutable_arg'(Position, Receiver, New), Value = New
    ;   operator(Selector), \+ is_instance(Receiver, _) -> apply(Selector, [Receiver|Arguments], At, Value)
    ;   no_method(Receiver, Selector, At)
    ).

solve_send(Selector, Receiver, Arguments, At, Value) :-
    (   method(Selector, Receiver, Definition) -> solve(Definition, [Receiver|Arguments], At, Value)
    ;   no_method(Receiver, Selector, At)
    ).

% The functions that a value of a built-in type takes as messages.
operator(+).  operator(-).  operator(*).  operator(/).  operator(mod).  operator(rem).  operator(min).  operator(max).
operator(=).  operator(/=).  operator(<).  operator(>).  operator(<=).  operator(>=).  operator(eq).  operator(equal).

method(Selector, Receiver, Definition) :-
    lookup('$tao methods ', Selector, [Methods|Cache]), class_of(Receiver, Class),
    (   home(Cache, Class, Known) -> true
    ;   precedence_of(Receiver, Precedence), combined(Precedence, Methods, Known),
        store('$tao methods ', Selector, [Methods, Class-Known|Cache])
    ),
    Definition = Known.

classes_after(Class, Receiver, Later) :- precedence_of(Receiver, Precedence), tail_from_equal(Precedence, Class, [], [_|Later]).

next_method(Selector, Class, Receiver, Next) :-
    lookup('$tao methods ', Selector, [Methods|_]), classes_after(Class, Receiver, Later), combined(Later, Methods, Next).

no_next_method(Selector, Class, At) :- complain(At, ['no method ', value(Selector), ' comes after that of ', value(Class)]).

% Without the optional arguments that were not given.
supplied([], []).
supplied([Argument|Arguments], Supplied) :-
    ( Argument == '$ missing' -> Supplied = [] ; Supplied = [Argument|Rest], supplied(Arguments, Rest) ).

% The nearest class that has the selector decides whether it is a logic method.
combined([Class|Classes], Methods, Definition) :-
    (   memberchk(Class-Kind-Own, Methods)
    ->  ( Kind == method -> Definition = Own ; combined_clauses([Class|Classes], Methods, Definition) )
    ;   combined(Classes, Methods, Definition)
    ).

combined_clauses(Precedence, Methods, '$resolver'(clauses(Table))) :-
    uncut(Precedence, Methods, [], Classes), reversed(Classes, [], [], Downwards), reversed(Methods, [], [], Written),
    new_table(Table), add_kinds(Classes, [':before'], Written, Table),
    add_kinds(Classes, [logic, ':cut'], Written, Table), add_kinds(Downwards, [':after'], Written, Table).

uncut([], _, _, []).
uncut([Class|Classes], Methods, Hidden, Kept) :-
    (   memberchk(Class, Hidden) -> uncut(Classes, Methods, Hidden, Kept)
    ;   memberchk(Class-':cut'-_, Methods)
    ->  find_class(Class, [], class(_, _, Above, _, _)), appended(Above, Hidden, [], More),
        Kept = [Class|Rest], uncut(Classes, Methods, More, Rest)
    ;   Kept = [Class|Rest], uncut(Classes, Methods, Hidden, Rest)
    ).

add_kinds(Classes, Kinds, Methods, Table) :-
    (   member(Class, Classes), member(Class-Kind-'$resolver'(Code), Methods), memberchk(Kind, Kinds),
        add_to_table(Table, _, Code), fail
    ;   true
    ).
