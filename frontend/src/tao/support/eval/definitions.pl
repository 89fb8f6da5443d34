% Definitions under eval. run_definition/5 fails if the form is malformed.

function('$ special', [Name], _, Name) :- store('$tao special ', Name, t).

run_definition(defvar, [Name|Forms], Scope, At, Name) :-
    is_variable_name(Name), function('$ special', [Name], At, _),
    (   lookup('$tao variable ', Name, _) -> true
    ;   ( Forms = [Form|_] -> true ; binding(Name, _, Form) ), evaluate(Form, Scope, At, Value), store('$tao variable ', Name, Value)
    ).
run_definition(defparameter, [Name, Form|_], Scope, At, Name) :-
    is_variable_name(Name), function('$ special', [Name], At, _), evaluate(Form, Scope, At, Value), store('$tao variable ', Name, Value).
run_definition(defun, [Written, Parameters|Body], Scope, At, Written) :-
    function_name(Written, Name), function_of(Written, Parameters, Body, Scope, Function), define(Name, Function, At),
    ( lookup('$tao macro ', Name, _) -> store('$tao macro ', Name, '$ unbound') ; true ).
run_definition('$ defmacro', [Name, Form], Scope, At, Name) :-
    is_variable_name(Name), evaluate(Form, Scope, At, Function), function('$ macro', [Name, Function], At, _).
run_definition(define, [Name, Form], Scope, At, Name) :-
    is_variable_name(Name), evaluate(Form, Scope, At, Definition), define(Name, Definition, At).
run_definition(assert, [[Name|Written]|Body], Scope, At, Name) :-
    is_variable_name(Name), system_functions(Names),
    (   is_listed(Name, Names)
    ->  complain(At, ['assert adds a clause to a resolver, and cannot redefine the system function ', value(Name)])
    ;   true
    ),
    with_early_commas(Written, Scope, At, Pattern, Key),
    (   Body == [], ground(Key) -> Clause = [Key]
    ;   logic_names([Pattern|Body], enter, [], Implied), Clause = [Key|'$resolver'(clause(Pattern, Body, Implied, Scope))]
    ),
    add_clauses(Name, [Clause], At).
run_definition(defmethod, [[Class, Selector], Parameters|Body], Scope, At, Selector) :-
    '$symbol'(Selector), is_list(Parameters), in_block(Selector, Body, Forms), class_name(Class, Name),
    function('$ defmethod', [Selector, Name, method, '$function'(interpreted(method(Name, Selector, Parameters), Forms, Scope))], At, _).
run_definition('deflogic-method', [[Class|Rest], Pattern|Body], Scope, At, Selector) :-
    ( Rest = [Selector] -> Kind = logic ; Rest = [Kind, Selector], '$symbol'(Kind), memberchk(Kind, [':before', ':after', ':cut']) ),
    add_logic_method(Class, Kind, Selector, Pattern, Body, [], Scope, At).
run_definition('within-class', [Class|Forms], Scope, At, Class) :- add_within(Forms, Class, Scope, At).
run_definition(defclass, [Name, Variables, Slots|Rest], Scope, At, Name) :-
    is_variable_name(Name), ( Rest = [Supers|_], is_list(Supers) -> true ; Supers = [] ),
    bindings(Variables, defclass, At, VariableNames, VariableForms), bindings(Slots, defclass, At, SlotNames, SlotForms),
    (   ( compiled_class(Name, _) ; lookup('$tao class ', Name, _) )
    ->  complain(At, ['the class ', value(Name), ' is already defined'])
    ;   true
    ),
    ancestors(Supers, At, Above), last_occurrences(Above, Distinct), inherit(Supers, At, Inherited, InheritedVariables),
    class_variables(VariableNames, VariableForms, Name, Scope, At, InheritedVariables, AllVariables),
    appended(AllVariables, Scope, At, Inner), own_slots(SlotNames, SlotForms, Inner, Own),
    appended(Own, Inherited, At, Candidates), ( among(':structure', Rest) -> Fixed = Inherited ; fixed_slots(Distinct, Fixed) ),
    laid_out(Candidates, Fixed, [], At, Laid),
    last_position(Laid, 3, Arity), atom_concat('$mutable object ', Name, Functor),
    ( Supers == [] -> Precedence = [Name, t] ; Precedence = [Name|Distinct] ),
    (   among(':structure', Rest)
    ->  findall(Position-Slot, member(slot(Slot, Position, _), Laid), Pairs), keysort(Pairs, Sorted), pairs_values(Sorted, Fields)
    ;   Fields = t
    ),
    store('$tao class ', Name, class(Functor, Arity-Fields, Precedence, Laid, AllVariables)).

% Only a function that may leave its block gets one, so that the others keep their tail calls.
in_block(Name, Body, Forms) :-
    (   may_return(Body) -> declarations(Body, Specials, Rest), Forms = [[declare, [special|Specials]], [block, Name|Rest]]
    ;   Forms = Body
    ).

may_return(Form) :-
    (   macro_function(Form, [], _) -> true
    ;   is_cons(Form, First, Rest) -> ( may_return(First) -> true ; may_return(Rest) )
    ;   nonvar(Form), Form = '$send'(Parts) -> may_return(Parts)
    ;   Form == 'return-from'
    ).

% A comma in the head of an assert is evaluated at once, unless it needs a variable of the clause. Key is the head with
% a fresh variable for each part that is still unknown.
with_early_commas(Written, Scope, At, Pattern, Key) :-
    (   is_cons(Written, First, Rest)
    ->  Pattern = [Head|Others], Key = [HeadKey|OtherKeys],
        with_early_commas(First, Scope, At, Head, HeadKey), with_early_commas(Rest, Scope, At, Others, OtherKeys)
    ;   nonvar(Written), Written = '$comma'(Form), logic_names(Form, enter, [], Names), \+ ( member(Name, Names), \+ home(Scope, Name, _) )
    ->  evaluate(Form, Scope, At, Key), Pattern = '$comma'([quote, Key])
    ;   Pattern = Written,
        ( ( is_logic_name(Written) ; nonvar(Written), ( Written = '$comma'(_) ; Written = '$send'(_) ) ) -> true ; Key = Written )
    ).

class_name(Written, Name) :- ( Written == fixnum -> Name = integer ; Name = Written ).

add_logic_method(Class, Kind, Selector, Pattern, Body, Implied, Scope, At) :-
    '$symbol'(Selector), class_name(Class, Name),
    function('$ defmethod', [Selector, Name, Kind, '$resolver'(method(Name, Pattern, Body, Implied, Scope))], At, _).

add_within([], _, _, _).
add_within([Form|Forms], Class, Scope, At) :-
    subsumes_term([assert, [_|_]|_], Form), Form = [_, [Selector|Pattern]|Body], is_list(Body),
    logic_names([Pattern|Body], enter, [], Implied), add_logic_method(Class, logic, Selector, Pattern, Body, Implied, Scope, At),
    add_within(Forms, Class, Scope, At).

% A method sees the slots that its own class has, wherever the receiver's class keeps them.
method_scope(Class, Self, Outer, At, [self-Place|Scope]) :-
    function('$ place', [Self], At, Place), find_class(Class, At, class(_, _, _, Slots, Variables)),
    appended(Variables, Outer, At, Shared), with_slots(Slots, Self, At, Shared, Scope).

with_slots([], _, _, Scope, Scope).
with_slots([slot(Name, _, _)|Slots], Self, At, Outer, [Name-slot(Self, Position)|Scope]) :-
    slot_position(Self, Name, At, Position), with_slots(Slots, Self, At, Outer, Scope).

ancestors([], _, []).
ancestors([Super|Supers], At, Classes) :-
    find_class(Super, At, class(Functor, _, Precedence, _, _)),
    ( Functor == [] -> complain(At, ['a class cannot inherit from the built-in type ', value(Super)]) ; true ),
    appended(Precedence, Rest, At, Classes), ancestors(Supers, At, Rest).

last_occurrences([], []).
last_occurrences([Item|Items], Kept) :- ( memberchk(Item, Items) -> Kept = Rest ; Kept = [Item|Rest] ), last_occurrences(Items, Rest).

inherit([], _, [], []).
inherit([Super|Supers], At, Slots, Variables) :-
    find_class(Super, At, class(_, _, _, Own, Shared)), appended(Own, MoreSlots, At, Slots),
    appended(Shared, MoreVariables, At, Variables), inherit(Supers, At, MoreSlots, MoreVariables).

class_variables([], [], _, _, _, Variables, Variables).
class_variables([Name|Names], [Form|Forms], Class, Scope, At, Before, Variables) :-
    appended(Before, Scope, At, Inner), evaluate(Form, Inner, At, Value), function('$ place', [Value], At, Place),
    class_variables(Names, Forms, Class, Scope, At, [Name-Place|Before], Variables).

own_slots([], [], _, []).
own_slots([Name|Names], [Form|Forms], Scope, [slot(Name, _, Initial)|Slots]) :-
    ( Form == [] -> Initial = [] ; Initial = '$function'(interpreted([], [Form], Scope)) ), own_slots(Names, Forms, Scope, Slots).

% Compiled methods expect their slots where the compiler put them.
fixed_slots([], []).
fixed_slots([Class|Classes], Fixed) :-
    ( compiled_class(Class, class(_, _, _, Slots, _)) -> appended(Slots, Rest, [], Fixed) ; Fixed = Rest ), fixed_slots(Classes, Rest).

laid_out([], _, Backwards, At, Laid) :- reversed(Backwards, [], At, Laid).
laid_out([slot(Name, _, Own)|Slots], Fixed, Before, At, Laid) :-
    (   find_slot(Before, Name, _) -> laid_out(Slots, Fixed, Before, At, Laid)
    ;   ( find_slot(Fixed, Name, Position) -> true ; last_position(Fixed, 3, Used), last_position(Before, Used, Last), Position is Last + 1 ),
        (   member(slot(Other, Elsewhere, _), Fixed), ( Other == Name -> Elsewhere \== Position ; Elsewhere == Position )
        ->  complain(At, ['the superclasses were compiled with layouts that clash at the slot ', value(Name)])
        ;   true
        ),
        ( Own == [], member(slot(Name, _, Initial), Slots), Initial \== [] -> true ; Initial = Own ),
        laid_out(Slots, Fixed, [slot(Name, Position, Initial)|Before], At, Laid)
    ).

last_position([], Last, Last).
last_position([slot(_, Position, _)|Slots], Before, Last) :- Larger is max(Before, Position), last_position(Slots, Larger, Last).
