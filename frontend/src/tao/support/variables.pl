% Variables that outlast backtracking.
%
% Such a variable is place(First, Cell). Until it is assigned its value is First, which may hold live logic variables.
% A global variable of Prolog holds the place of each of TAO's, and a special binding replaces it until backtracking.

function('$ place', [First], _, place(First, Cell)) :- '$new_mutable'('$mutable cell'('$ unassigned'), Cell).
function('$ value', [Place], _, Value) :-
    arg(2, Place, Cell), '$mutable_arg'(2, Cell, Stored),
    ( Stored == '$ unassigned' -> arg(1, Place, Value) ; Value = Stored ).
function('! place', [Place, Value], _, Value) :- arg(2, Place, Cell), '$set_mutable_arg'(2, Cell, Value).
function('$ global', [Key, Name], At, Value) :-
    stored(Key, Value), ( Value == '$ unbound' -> throw(error(unbound_variable(Name), context(_, At))) ; true ).
function('! global', [Key, Value], At, Value) :- b_getval(Key, Place), function('! place', [Place, Value], At, _).
function('$ variable', [Name, Key, Scope], At, Value) :- variable_value(Name, Key, Scope, At, Value).
function('! variable', [Name, Key, Scope, Value], _, Value) :- assign_variable(Name, Key, Scope, Value).
function('$ offered', [], _, Scope) :- b_getval('$tao caller', Scope), b_setval('$tao caller', []).

test('$ unbound', [Key], _) :- stored(Key, Value), Value == '$ unbound'.

explanation(unbound_variable(Name), ['the variable ', value(Name), ' is unbound']).

% A call that may reach a `&+dyn` leaves its variables for it.
inline(offer(Scope)) :- b_setval('$tao caller', Scope).
inline(stored(Key, Value)) :- b_getval(Key, Place), function('$ value', [Place], [], Value).
inline(bind_special(Key, Value, Outer)) :-
    b_getval(Key, Outer), function('$ place', [Value], [], Place), b_setval(Key, Place).

% Makes the globals that compiled code names.
start(Keys) :- nb_setval('$tao caller', []), nb_setval('$tao form', tao), make_globals(['$tao thrown', '$tao negation'|Keys]).

make_globals([]).
make_globals([Key|Keys]) :- make_global(Key), make_globals(Keys).

make_global(Key) :-
    ( '$global_variables'(Key, [_]) -> true ; function('$ place', ['$ unbound'], [], Place), nb_setval(Key, Place) ).

% The key of a global that is named while the program runs.
global_key(Prefix, Name, Key) :- atom_concat(Prefix, Name, Key), make_global(Key).

% Fails if there is no such global or it has no value.
lookup(Prefix, Name, Value) :-
    atom_concat(Prefix, Name, Key), '$global_variables'(Key, [_-Place]),
    function('$ value', [Place], [], Stored), Stored \== '$ unbound', Value = Stored.

store(Prefix, Name, Value) :- global_key(Prefix, Name, Key), function('! global', [Key, Value], [], _).

% A scope is a list of Name-Home, where Home is a place, slot(Object, Position) or global(Key).
home([Own-Home|Scope], Name, Found) :- ( Own == Name -> Found = Home ; home(Scope, Name, Found) ).

variable_value(Name, Key, Scope, At, Value) :-
    ( home(Scope, Name, Home) -> home_value(Home, Name, At, Value) ; home_value(global(Key), Name, At, Value) ).

home_value(place(First, Cell), _, At, Value) :- function('$ value', [place(First, Cell)], At, Value).
home_value(slot(Object, Position), _, _, Value) :- '$mutable_arg'(Position, Object, Value).
home_value(global(Key), Name, At, Value) :- function('$ global', [Key, Name], At, Value).

assign_variable(Name, Key, Scope, Value) :-
    ( home(Scope, Name, Home) -> assign_home(Home, Value) ; assign_home(global(Key), Value) ).

assign_home(place(_, Cell), Value) :- '$set_mutable_arg'(2, Cell, Value).
assign_home(slot(Object, Position), Value) :- '$set_mutable_arg'(Position, Object, Value).
assign_home(global(Key), Value) :- function('! global', [Key, Value], [], _).
