% Functions and macros under eval, which is also how a build expands the program's macros.

function('$ macro', [Name, Function], At, Name) :-
    store('$tao macro ', Name, Function), function('! global', ['$tao has macros', t], At, _).
function('macroexpand-1', [Form], At, Expansion) :-
    ( macro_function(Form, [], Function) -> funcall(Function, Form, At, Expansion) ; Expansion = Form ).
function(macroexpand, [Form], At, Expansion) :- fully_expanded(Form, At, Expansion).

macro_function(Form, Scope, Function) :-
    stored('$tao has macros', Flag), Flag == t, is_cons(Form, Name, _), '$symbol'(Name),
    ( home(Scope, macro(Name), Local) -> Function = Local ; lookup('$tao macro ', Name, Function), \+ home(Scope, function(Name), _) ).

fully_expanded(Form, At, Expansion) :-
    ( macro_function(Form, [], Function) -> funcall(Function, Form, At, Next), fully_expanded(Next, At, Expansion) ; Expansion = Form ).

% What a build asks for. Outcome is value(Value) or error(Message).
at_build(Request, Outcome) :-
    catch(( requested(Request, Value), Outcome = value(Value) ), error(Formal, Context),
          ( condition_of(Formal, Context, Condition), function('princ-to-string', [Condition], [], Message), Outcome = error(Message) )).

requested(start, []) :- start([], 0).
requested(run(Form), []) :- eval(Form, [], [], _).
requested(defer(Name, Form), []) :- function('$ special', [Name], [], _), store('$tao deferred ', Name, Form).
requested(macro(Key, Form), []) :- eval(Form, [], [], Function), store('$tao expander ', Key, Function).
requested(publish(Key, Name), []) :- lookup('$tao expander ', Key, Function), function('$ macro', [Name, Function], [], _).
requested(expand(Key, Form), Expansion) :- lookup('$tao expander ', Key, Function), funcall(Function, Form, [], Expansion).

function_name(Written, Name) :-
    (   is_cons(Written, Head, _) -> Head == setf, Written = [_, Reader], '$symbol'(Reader), setter_name(Reader, Name)
    ;   is_variable_name(Written), Name = Written
    ).

% The definition, with a block that the name of a function or of its place can leave.
function_of(Written, Parameters, Body, Scope, '$function'(interpreted(Parameters, Forms, Inner))) :-
    is_list(Parameters), ( Written = [_, Name] -> true ; Name = Written ), in_block(Name, Body, Forms), without_blocks(Scope, Inner).

local_function(Name, Scope, Function) :- home(Scope, function(Name), Place), function('$ value', [Place], [], Function).

% The functions of `labels` see their own places, which are filled afterwards.
with_functions(Kind, Definitions, Outer, At, Scope) :-
    is_list(Definitions), function_entries(Definitions, Kind, Outer, At, Scope),
    ( Kind == labels -> fill_places(Definitions, Scope, Scope) ; true ).

function_entries([], _, Scope, _, Scope).
function_entries([[Written, Parameters|Body]|Definitions], Kind, Outer, At, [Entry|Scope]) :-
    function_name(Written, Name),
    (   Kind == macrolet
    ->  function('! global', ['$tao has macros', t], At, _), evaluate(['macrolet function', Name, Parameters|Body], Outer, At, Function),
        Entry = macro(Name)-Function
    ;   function_of(Written, Parameters, Body, Outer, Function), function('$ place', [Function], At, Place), Entry = function(Name)-Place
    ),
    function_entries(Definitions, Kind, Outer, At, Scope).

fill_places([], _, _).
fill_places([[Written, Parameters|Body]|Definitions], [_-Place|Entries], Scope) :-
    function_of(Written, Parameters, Body, Scope, Function), assign_home(Place, Function), fill_places(Definitions, Entries, Scope).

apply_interpreted(Parameters, Body, Outer, Arguments, At, Value) :-
    (   Parameters = method(Class, Selector, Own), Arguments = [Self|Others]
    ->  method_scope(Class, Self, [method(self)-sent(Selector, Class, Self, Others)|Outer], At, Scope),
        apply_interpreted(Own, Body, Scope, Others, At, Value)
    ;   is_list(Parameters), member(Parameter, Parameters),
        ( Parameter == '&key' ; Parameter == '&body' ; subsumes_term([_, _, _], Parameter) )
    ->  copied(Arguments, List), function('$ place', [List], At, Place),
        evaluate_last(['destructuring-bind', Parameters, '$ arguments'|Body], ['$ arguments'-Place|Outer], At, Value)
    ;   matched(Parameters, required, Arguments, At, Bindings) -> special('let*', [Bindings|Body], Outer, At, Value)
    ;   wrong_count('the function', Arguments, At)
    ).

% The bindings of a let* that gives each parameter its value. Fails if the count is wrong.
matched(Parameters, Kind, Arguments, At, Bindings) :-
    (   Parameters == [] -> Arguments == [], Bindings = []
    ;   \+ is_cons(Parameters, _, _) -> malformed(lambda, At)
    ;   Parameters = [Parameter|Later],
        (   Parameter == '&aux' -> Arguments == [], Bindings = Later
        ;   ( Parameter == '&optional' ; Parameter == '&rest' ) -> matched(Later, Parameter, Arguments, At, Bindings)
        ;   Kind == '&rest' -> copied(Arguments, List), Bindings = [[Parameter, [quote, List]]|Rest], matched(Later, required, [], At, Rest)
        ;   Arguments = [Argument|Others]
        ->  ( is_cons(Parameter, Name, _) -> true ; Name = Parameter ),
            Bindings = [[Name, [quote, Argument]]|Rest], matched(Later, Kind, Others, At, Rest)
        ;   Kind == '&optional', Bindings = [Parameter|Rest], matched(Later, Kind, [], At, Rest)
        )
    ).

next_method_form(Head, Forms, Scope, At, Value) :-
    (   home(Scope, method(self), Sent) -> Sent = sent(Selector, Class, Self, Own)
    ;   complain(At, [value(Head), ' stands only in a method'])
    ),
    evaluate_all(Forms, Scope, At, Given, Exit), ( Forms == [] -> Arguments = Own ; Arguments = Given ),
    (   Exit \== [] -> Value = Exit
    ;   Head == 'next-method-p' -> ( next_method(Selector, Class, Self, _) -> Value = t ; Value = [] )
    ;   function('$ values $ send-next', [Selector, Class, Self, Arguments], At, Value)
    ).
