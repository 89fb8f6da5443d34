% Variables that outlast backtracking.
%
% Such a variable is place(First, Cell). Until it is assigned its value is First, which may hold live logic variables.
% A global variable of Prolog holds the place of each of TAO's, and a special binding replaces it until backtracking.
% If no variable is sought by its name, one vector serves instead. A key is then place(Index), or cell(Index) for a
% variable that is never bound, and so needs no place.

function('$ place', [First], _, place(First, Cell)) :- '$new_mutable'('$mutable cell'('$ unassigned'), Cell).
function('$ value', [Place], _, Value) :-
    arg(2, Place, Cell), '$mutable_arg'(2, Cell, Stored),
    ( Stored == '$ unassigned' -> arg(1, Place, Value) ; Value = Stored ).
function('! place', [Place, Value], _, Value) :- arg(2, Place, Cell), set_slot(2, Cell, Value).
function('$ global', [Key, Name], At, Value) :-
    stored(Key, Value), must_be_bound(Value, Name, At).
function('$ stored', [cell(Index)], _, Value) :- in_cell(Index, _, Value).
function('$ stored', [Key], At, Value) :- place_of(Key, Place), function('$ value', [Place], At, Value).
function('$ place of', [place(Index)], _, Place) :- in_cell(Index, _, Place).
function('$ place of', [Key], _, Place) :- b_getval(Key, Place).
function('! place of', [place(Index), Place], _, []) :- '$variables'(Cells), '$assign_item'(Cells, Index, Place).
function('! place of', [Key, Place], _, []) :- b_setval(Key, Place).
function('$ global or', [Key, Default], _, Value) :- stored(Key, Stored), ( Stored == '$ unbound' -> Value = Default ; Value = Stored ).
function('symbol-value', [Name], At, Value) :- must_be_symbol(Name, At), global_value(Name, At, Value).
function(set, [Name, Value], At, Value) :- must_be_symbol(Name, At), store('$tao variable ', Name, Value).
function('! global', [cell(Index), Value], _, Value) :- in_cell(Index, Cells, _), '$set_item'(Cells, Index, Value).
function('! global', [Key, Value], At, Value) :- place_of(Key, Place), function('! place', [Place, Value], At, _).
function('$ variable', [Name, Key, Scope], At, Value) :- variable_value(Name, Key, Scope, At, Value).
function('! variable', [Name, Key, Scope, Value], _, Value) :- assign_variable(Name, Key, Scope, Value).
function('$ offered', [], _, Scope) :- b_getval('$tao caller', Scope), b_setval('$tao caller', []).

test(boundp, [Name], At) :- must_be_symbol(Name, At), lookup('$tao variable ', Name, _).
test('$ unbound', [Key], _) :- stored(Key, Value), Value == '$ unbound'.

explanation(unbound_variable(Name), ['the variable ', value(Name), ' is unbound']).

% The values of these variables, until a program gives them its own.
predefined(pi, 3.141592653589793).
predefined('most-positive-fixnum', 1152921504606846975).
predefined('most-negative-fixnum', -1152921504606846976).
predefined('most-positive-double-float', 1.7976931348623157e308).
predefined('most-negative-double-float', -1.7976931348623157e308).
predefined('internal-time-units-per-second', 1000).
predefined('*standard-input*', t).
predefined('*standard-output*', t).
predefined('*error-output*', user_error).

inline(must_be_bound(Value, Name, At)) :-
    ( Value == '$ unbound' -> '$rarely', throw(error(unbound_variable(Name), context(_, At))) ; true ).
inline(must_be_symbol(Name, At)) :- ( '$symbol'(Name) -> true ; expected(symbol, Name, At) ).
inline(in_cell(Index, Cells, Value)) :- '$variables'(Cells), '$item'('$mutable vector', Cells, Index, Value).
% A call that may reach a `&+dyn` leaves its variables for it.
inline(offer(Scope)) :- b_setval('$tao caller', Scope).
inline(stored(Key, Value)) :- function('$ stored', [Key], [], Value).
inline(place_of(Key, Place)) :- function('$ place of', [Key], [], Place).
inline(bind_special(Key, Value, Outer)) :- place_of(Key, Outer), function('$ place', [Value], [], Place), unbind_special(Key, Place).
inline(unbind_special(Key, Place)) :- function('! place of', [Key, Place], [], _).

% Makes the globals that compiled code names.
start(Keys, LastCell) :-
    Count is LastCell + 1, '$new_mutable'('$mutable vector', Count, '$ unbound', Cells), '$set_variables'(Cells),
    nb_setval('$tao caller', []), nb_setval('$tao tags', []), nb_setval('$tao handlers', []), nb_setval('$tao form', tao),
    make_globals(['$tao negation', '$tao properties', '$tao has macros'|Keys]).

make_globals([]).
make_globals([Key|Keys]) :-
    (   Key = place(Index)
    ->  in_cell(Index, Cells, _), function('$ place', ['$ unbound'], [], Place), '$set_item'(Cells, Index, Place)
    ;   make_global(Key)
    ),
    make_globals(Keys).

make_global(Key) :-
    ( '$global_variables'(Key, [_]) -> true ; function('$ place', ['$ unbound'], [], Place), nb_setval(Key, Place) ).

% The key of a global that is named while the program runs.
global_key(Prefix, Name, Key) :- atom_concat(Prefix, Name, Key), make_global(Key).

% Fails if there is no such global or it has no value.
lookup(Prefix, Name, Value) :-
    atom_concat(Prefix, Name, Key), '$global_variables'(Key, [_-Place]),
    function('$ value', [Place], [], Stored), Stored \== '$ unbound', Value = Stored.

store(Prefix, Name, Value) :- global_key(Prefix, Name, Key), function('! global', [Key, Value], [], _).

% While a program is built, a variable gets its value when a macro first needs it.
global_value(Name, At, Value) :-
    (   lookup('$tao variable ', Name, Known) -> Value = Known
    ;   predefined(Name, Known) -> Value = Known
    ;   uses(interpreter), lookup('$tao deferred ', Name, Form)
    ->  store('$tao deferred ', Name, '$ unbound'), eval(Form, [], At, Value), store('$tao variable ', Name, Value)
    ;   must_be_bound('$ unbound', Name, At)
    ).

% A scope is a list of Name-Home, where Home is a place, slot(Object, Position) or global(Key).
home([Own-Home|Scope], Name, Found) :- ( Own == Name -> Found = Home ; home(Scope, Name, Found) ).

variable_value(Name, Key, Scope, At, Value) :-
    ( home(Scope, Name, Home) -> home_value(Home, Name, At, Value) ; home_value(global(Key), Name, At, Value) ).

home_value(place(First, Cell), _, At, Value) :- function('$ value', [place(First, Cell)], At, Value).
home_value(slot(Object, Position), _, _, Value) :- '$mutable_arg'(Position, Object, Value).
home_value(global(Key), Name, At, Value) :-
    stored(Key, Stored), ( Stored == '$ unbound' -> global_value(Name, At, Value) ; Value = Stored ).

assign_variable(Name, Key, Scope, Value) :-
    ( home(Scope, Name, Home) -> assign_home(Home, Value) ; assign_home(global(Key), Value) ).

assign_home(place(_, Cell), Value) :- '$set_mutable_arg'(2, Cell, Value).
assign_home(slot(Object, Position), Value) :- '$set_mutable_arg'(Position, Object, Value).
assign_home(global(Key), Value) :- function('! global', [Key, Value], [], _).
