% Functions and resolvers as values: '$function'(Code) and '$resolver'(Code).
%
% The compiler puts a clause for each code in front of those of call_code, apply_code and solve_code.

function(funcall, [Function|Arguments], At, Value) :- giving_one(function('$ values funcall', [Function|Arguments], At, All), All, Value).
function('$ values funcall', [Function], At, Value) :- funcall_all(Function, At, Value).
function('$ values funcall', [Function, A], At, Value) :- funcall_all(Function, A, At, Value).
function('$ values funcall', [Function, A, B], At, Value) :- funcall_all(Function, A, B, At, Value).
function('$ values funcall', [Function|Arguments], At, Value) :- apply_all(Function, Arguments, At, Value).
function(apply, [Function, A|More], At, Value) :- giving_one(function('$ values apply', [Function, A|More], At, All), All, Value).
function('$ values apply', [Function, A|More], At, Value) :-
    function('list*', [A|More], At, Arguments), list_length(Arguments, 0, At, _), apply_all(Function, Arguments, At, Value).
function(complement, [Function], _, '$function'(complement(Function))).
function(constantly, [Value], _, '$function'(constantly(Value))).
function('symbol-function', [Name], At, Definition) :- designated(Name, At, Definition).
function('negation-as-failure', [Flag], At, Flag) :- function('! global', ['$tao negation', Flag], At, _).
function('$ undefined', [Name], At, []) :- '$rarely', throw(error(undefined_function(Name), context(_, At))).
function('$ definition', [Key, Name], At, Definition) :-
    stored(Key, Stored), ( Stored == '$ unbound' -> definition(Name, At, Definition) ; Definition = Stored ).
function('$ define', [Name, Definition], At, Name) :- define(Name, Definition, At).
function('$ assert', [Name, Clauses], At, Name) :- add_clauses(Name, Clauses, At).

test(functionp, [Value], _) :- nonvar(Value), ( Value = '$function'(_) -> true ; Value = '$resolver'(_) ).
test(fboundp, [Name], _) :- '$symbol'(Name), known_definition(Name, _).
test('$ function', [Name], _) :- known_definition(Name, '$function'(_)).
test('$ resolver', [Value], At) :-
    ( test(functionp, [Value], At) -> Value = '$resolver'(_) ; designated(Value, At, Definition), Definition = '$resolver'(_) ).
test('$ missing', [Value], _) :- Value == '$ missing'.

inline(has_code(Function, Code)) :- nonvar(Function), Function = '$function'(Code), nonvar(Code).

% Each of these gives the first value, and has a twin that gives them all.
inline(funcall(Function, At, Value)) :- giving_one(funcall_all(Function, At, All), All, Value).
inline(funcall(Function, A, At, Value)) :- giving_one(funcall_all(Function, A, At, All), All, Value).
inline(funcall(Function, A, B, At, Value)) :- giving_one(funcall_all(Function, A, B, At, All), All, Value).
inline(apply(Function, Arguments, At, Value)) :- giving_one(apply_all(Function, Arguments, At, All), All, Value).

funcall_all(Function, At, Value) :- ( has_code(Function, Code) -> call_code(Code, At, Value) ; apply_all(Function, [], At, Value) ).
funcall_all(Function, A, At, Value) :-
    ( has_code(Function, Code) -> call_code(Code, A, At, Value) ; apply_all(Function, [A], At, Value) ).
funcall_all(Function, A, B, At, Value) :-
    ( has_code(Function, Code) -> call_code(Code, A, B, At, Value) ; apply_all(Function, [A, B], At, Value) ).

call_code(Code, At, Value) :- apply_code(Code, [], At, Value).
call_code(Code, A, At, Value) :- apply_code(Code, [A], At, Value).
call_code(Code, A, B, At, Value) :- apply_code(Code, [A, B], At, Value).

apply_all(Function, Arguments, At, Value) :-
    (   has_code(Function, Code) -> apply_code(Code, Arguments, At, Value)
    ;   nonvar(Function), Function = '$resolver'(_) -> ( solve(Function, Arguments, At, Result) -> Value = Result ; Value = [] )
    ;   designated(Function, At, Definition), apply_all(Definition, Arguments, At, Value)
    ).

apply_code(Code, Arguments, At, Value) :-
    (   uses(interpreter), Code = interpreted(Parameters, Body, Scope) -> apply_interpreted(Parameters, Body, Scope, Arguments, At, Value)
    ;   mentions([complement]), Code = complement(Function) -> apply(Function, Arguments, At, Own), ( Own == [] -> Value = t ; Value = [] )
    ;   mentions([constantly]), Code = constantly(Constant) -> Value = Constant
    ;   wrong_count('the function', Arguments, At)
    ).

wrong_count(Name, Arguments, At) :-
    list_length(Arguments, 0, At, Count), ( Count =:= 1 -> Noun = ' argument' ; Noun = ' arguments' ),
    complain(At, [Name, ' does not take ', Count, Noun]).

% What a symbol or a quoted lambda expression stands for.
designated(Value, At, Definition) :-
    (   '$symbol'(Value), Value \== [] -> definition(Value, At, Definition)
    ;   is_cons(Value, Head, _), '$symbol'(Head), makes_code(Head)
    ->  ( uses(interpreter) -> eval(Value, [], At, Definition) ; expected(function, Value, At) )
    ;   expected(function, Value, At)
    ).

makes_code(lambda).
makes_code('&+').
makes_code('&+dyn').
makes_code('Hclauses').
makes_code(hclauses).

definition(Name, At, Definition) :- ( known_definition(Name, Known) -> Definition = Known ; undefined(Name, At) ).

known_definition(Name, Definition) :-
    ( lookup('$tao definition ', Name, Known) -> true ; named(Name, Known) -> true ), Definition = Known.

undefined(Name, At) :-
    (   uses(interpreter), absent_names(Names), is_listed(Name, Names)
    ->  complain(At, [value(Name), ' is Common Lisp that TAO does not have'])
    ;   throw(error(undefined_function(Name), context(_, At)))
    ).

explanation(undefined_function(Name), [value(Name), ' is not defined']).

% The compiler adds a fact for each compiled name that the program may hold as data.
named(==, '$resolver'(==)).

% Keeps the choice points. A function's value counts as success unless it is nil.
solve(Resolver, Arguments, At, Value) :-
    (   nonvar(Resolver), Resolver = '$resolver'(Code), nonvar(Code) -> solve_code(Code, Arguments, [], At, Value)
    ;   has_code(Resolver, _) -> function(apply, [Resolver, Arguments], At, Value), Value \== []
    ;   designated(Resolver, At, Definition), solve(Definition, Arguments, At, Value)
    ).

% A name that is defined while the program runs. In a resolver's body, negation-as-failure lets a missing one fail.
solve_open(Key, Name, Arguments, IsInBody, At, Value) :-
    (   stored(Key, Definition), Definition \== '$ unbound' -> solve(Definition, Arguments, At, Value)
    ;   solve_named(Name, Arguments, IsInBody, At, Value)
    ).

solve_named(Name, Arguments, IsInBody, At, Value) :-
    (   known_definition(Name, Definition) -> solve(Definition, Arguments, At, Value)
    ;   uses(interpreter), prolog_goal(Name, Arguments, Goal) -> call_prolog(Goal, Value)
    ;   undefined_goal(Name, IsInBody, At, Value)
    ).

undefined_goal(Name, IsInBody, At, _) :-
    stored('$tao negation', Flag), ( IsInBody == [] ; Flag == [] ; Flag == '$ unbound' ), undefined(Name, At).

% Level is where a cut goes back to, for the code of one clause among others.
solve_code(==, Arguments, _, _, t) :- !, Arguments = [Same, Same].
solve_code(clauses(Table), Arguments, _, At, Value) :- !, solve_clauses(Table, Arguments, At, Value).
solve_code(Code, Arguments, Level, At, Value) :- uses(interpreter), solve_interpreted(Code, Arguments, Level, At, Value).

solve_clauses(Table, Arguments, At, Value) :-
    '$get_level'(Level), table_entry(Table, Arguments, Pattern, Code),
    ( Code == [] -> Arguments = Pattern, Value = t ; solve_code(Code, Arguments, Level, At, Value) ).

define(Name, Definition, At) :-
    (   compiled(Name) -> complain(At, [value(Name), ' was compiled as a fixed definition; see "Definitions at run time" in the manual'])
    ;   test(functionp, [Definition], At) -> store('$tao definition ', Name, Definition)
    ;   designated(Definition, At, Designated), define(Name, Designated, At)
    ).

compiled(_) :- fail.

% Each clause is [Pattern|Resolver]. A ground fact has nil for its resolver.
add_clauses(Name, Clauses, At) :-
    (   lookup('$tao definition ', Name, Old) -> true ; Old = [] ),
    (   Old = '$resolver'(clauses(Table)) -> true
    ;   new_table(Table), define(Name, '$resolver'(clauses(Table)), At),
        ( Old = '$resolver'(Code) -> add_to_table(Table, _, Code) ; true )
    ),
    add_each_clause(Clauses, Table).

add_each_clause([], _).
add_each_clause([[Pattern|Resolver]|Clauses], Table) :-
    ( Resolver = '$resolver'(Code) -> true ; Code = [] ), add_to_table(Table, Pattern, Code), add_each_clause(Clauses, Table).
