% The interpreter behind eval. Only a program that uses it has it.
%
% A form that leaves a block gives '$exit'(Block, Value), which each enclosing form passes on.

function(eval, [Form], At, Value) :- eval(Form, [], At, Value).
function('$ eval', [Form, Scope], At, Value) :- eval(Form, Scope, At, Value).

inline(is_exit(Value)) :- nonvar(Value), Value = '$exit'(_, _).

eval(Form, Scope, At, Value) :- without_blocks(Scope, Variables), evaluate(Form, Variables, At, Value).

% The blocks that a form may leave are in its scope, as block(Name)-[].
without_blocks([], []).
without_blocks([Name-Home|Scope], Kept) :- ( '$symbol'(Name) -> Kept = [Name-Home|Rest] ; Kept = Rest ), without_blocks(Scope, Rest).

evaluate(Form, Scope, At, Value) :-
    (   '$symbol'(Form) -> symbol_value(Form, Scope, At, Value)
    ;   is_cons(Form, Head, Parts), '$symbol'(Head), is_special_form(Head)
    ->  (   is_list(Parts), expansion(Form, Expansion) -> evaluate(Expansion, Scope, At, Value)
        ;   is_list(Parts), is_core(Head, Parts) -> special(Head, Parts, Scope, At, Value)
        ;   malformed(Head, At)
        )
    ;   nonvar(Form), Form = '$comma'(Inner) -> evaluate(Inner, Scope, At, Value)
    ;   is_call(Form) -> callee(Form, Scope, At, Callee), call_once(Callee, Scope, At, Value)
    ;   Value = Form
    ).

inline(is_call(Form)) :- nonvar(Form), ( Form = [_|_] -> true ; Form = '$send'(_) ).

% An unbound variable in a form must not be bound by matching it.
expansion(Form, Expansion) :- Form = [Head|_], macro([Head|Parts], Expansion), subsumes_term([Head|Parts], Form), Form = [Head|Parts].

is_special_form(Name) :- \+ compiled(Name), \+ lookup('$tao definition ', Name, _), ( usage(Name, _) ; macro([Name|_], _) ; Name == 'loop with keywords' ), !.

malformed(Head, At) :-
    ( sub_atom(Head, Length, _, _, ' ') -> sub_atom(Head, 0, Length, _, Name) ; Name = Head ), usage(Name, Usage),
    complain(At, ['malformed ', value(Name), '; write ', Usage]).

symbol_value(Name, Scope, At, Value) :-
    (   home(Scope, Name, Home) -> home_value(Home, Name, At, Value)
    ;   is_constant(Name) -> Value = Name
    ;   Name == '_' -> true
    ;   global_key('$tao variable ', Name, Key), home_value(global(Key), Name, At, Value)
    ).

is_constant(Name) :- ( Name == [] -> true ; Name == t -> true ; string_code(1, Name, 0':) ).
is_variable_name(Name) :- '$symbol'(Name), \+ is_constant(Name).
is_logic_name(Name) :- '$symbol'(Name), string_code(1, Name, 0'_).

% The shapes of the forms that no macro expands.
is_core(Head, Parts) :- core(Head, Shape), subsumes_term(Shape, Parts), !.

core(quote, [_]).  core(function, [_]).  core(if, [_, _, _]).  core(or, _).  core(progn, _).  core(declare, _).
core(let, [_|_]).  core('let*', [_|_]).  core(lambda, [_|_]).  core(!, [_, _]).  core(block, [_|_]).
core('return-from', [_, _]).  core('$ repeat', _).  core(defvar, [_|_]).  core(defparameter, [_, _|_]).
core(defun, [_, _|_]).  core(define, [_, _]).  core(assert, [[_|_]|_]).  core('&+', [_|_]).  core('&+dyn', [_|_]).
core('Hclauses', _).  core(defclass, [_, _, _|_]).  core(defmethod, [[_, _], _|_]).
core('deflogic-method', [[_, _|_], _|_]).  core('within-class', [_|_]).

special(quote, [Value], _, _, Value) :- !.
special(function, [Name], Scope, At, Value) :- !, ( '$symbol'(Name) -> definition(Name, At, Value) ; evaluate(Name, Scope, At, Value) ).
special(if, [Test, Then, Else], Scope, At, Value) :- !,
    evaluate(Test, Scope, At, Truth),
    ( is_exit(Truth) -> Value = Truth ; Truth == [] -> evaluate(Else, Scope, At, Value) ; evaluate(Then, Scope, At, Value) ).
special(or, Forms, Scope, At, Value) :- !, first_true(Forms, Scope, At, Value).
special(progn, Forms, Scope, At, Value) :- !, sequence(Forms, Scope, At, Value).
special(declare, _, _, _, []) :- !.
special(let, [Bindings|Body], Scope, At, Value) :- !,
    bindings(Bindings, let, At, Names, Forms), evaluate_all(Forms, Scope, At, Values, Exit),
    ( Exit == [] -> quoted_all(Values, Quoted), bind_and_run(Names, Quoted, Body, Scope, At, Value) ; Value = Exit ).
special('let*', [Bindings|Body], Scope, At, Value) :- !,
    bindings(Bindings, 'let*', At, Names, Forms), bind_and_run(Names, Forms, Body, Scope, At, Value).
special(lambda, [Parameters|Body], Scope, _, '$function'(interpreted(Parameters, Body, Variables))) :- !,
    without_blocks(Scope, Variables).
special(!, [Name, Form], Scope, At, Value) :- !,
    ( is_variable_name(Name) -> evaluate(Form, Scope, At, Value) ; malformed(!, At) ),
    (   is_exit(Value) -> true
    ;   home(Scope, Name, Home) -> assign_home(Home, Value)
    ;   store('$tao variable ', Name, Value)
    ).
special(block, [Name|Body], Scope, At, Value) :- !,
    sequence(Body, [block(Name)-[]|Scope], At, Result),
    ( nonvar(Result), Result = '$exit'(Left, Given), Left == Name -> Value = Given ; Value = Result ).
special('return-from', [Name, Form], Scope, At, Value) :- !,
    ( home(Scope, block(Name), _) -> true ; complain(At, ['there is no block ', value(Name), ' in this function to return from']) ),
    evaluate(Form, Scope, At, Given), ( is_exit(Given) -> Value = Given ; Value = '$exit'(Name, Given) ).
special('$ repeat', Body, Scope, At, Value) :- !,
    sequence(Body, Scope, At, Result), ( is_exit(Result) -> Value = Result ; special('$ repeat', Body, Scope, At, Value) ).
special('Hclauses', Clauses, Scope, At, '$resolver'(interpreted(Clauses, Variables))) :- !,
    ( member(Clause, Clauses), \+ is_clause(Clause) -> malformed('Hclauses', At) ; without_blocks(Scope, Variables) ).
special(Head, Parts, Scope, At, Value) :-
    (   is_clause([Head|Parts]) -> special('Hclauses', [[Head|Parts]], Scope, At, Value)
    ;   without_blocks(Scope, Variables), run_definition(Head, Parts, Variables, At, Defined) -> Value = Defined
    ;   malformed(Head, At)
    ).

first_true([], _, _, []).
first_true([Form|Forms], Scope, At, Value) :-
    (   Forms == [] -> evaluate(Form, Scope, At, Value)
    ;   evaluate(Form, Scope, At, Result), ( Result == [] -> first_true(Forms, Scope, At, Value) ; Value = Result )
    ).

sequence([], _, _, []).
sequence([Form|Forms], Scope, At, Value) :-
    (   Forms == [] -> evaluate(Form, Scope, At, Value)
    ;   evaluate(Form, Scope, At, Result), ( is_exit(Result) -> Value = Result ; sequence(Forms, Scope, At, Value) )
    ).

% Exit is nil unless one of the forms leaves a block.
evaluate_all(Forms, Scope, At, Values, Exit) :-
    (   is_cons(Forms, Form, Later)
    ->  evaluate(Form, Scope, At, Value),
        ( is_exit(Value) -> Exit = Value ; Values = [Value|Rest], evaluate_all(Later, Scope, At, Rest, Exit) )
    ;   is_end(Forms, At), Values = [], Exit = []
    ).

quoted_all([], []).
quoted_all([Value|Values], [[quote, Value]|Forms]) :- quoted_all(Values, Forms).

bindings(Bindings, Head, At, Names, Forms) :-
    (   Bindings == [] -> Names = [], Forms = []
    ;   is_cons(Bindings, Binding, Later), binding(Binding, Name, Form)
    ->  Names = [Name|MoreNames], Forms = [Form|MoreForms], bindings(Later, Head, At, MoreNames, MoreForms)
    ;   malformed(Head, At)
    ).

binding(Binding, Name, Form) :-
    ( is_cons(Binding, Name, Rest) -> true ; Name = Binding, Rest = [] ), is_variable_name(Name),
    ( Rest == [] -> ( is_logic_name(Name) -> true ; Form = [] ) ; is_cons(Rest, Form, End), End == [] ).

bind_and_run(Names, Forms, Body, Outer, At, Value) :-
    declarations(Body, Specials, Rest), bind_each(Names, Forms, Specials, Outer, At, Scope, [], Bound, Exit),
    (   Exit \== [] -> unbind(Bound), Value = Exit
    ;   Bound == [] -> sequence(Rest, Scope, At, Value)
    ;   sequence(Rest, Scope, At, Value), unbind(Bound)
    ).

declarations(Body, Specials, Rest) :-
    (   is_cons(Body, First, Later), is_cons(First, Head, Claims), Head == declare
    ->  declared_specials(Claims, Specials, More), declarations(Later, More, Rest)
    ;   Specials = [], Rest = Body
    ).

declared_specials(Claims, Specials, Tail) :-
    (   is_cons(Claims, Claim, Later)
    ->  ( is_cons(Claim, Head, Names), Head == special -> appended(Names, More, [], Specials) ; Specials = More ),
        declared_specials(Later, More, Tail)
    ;   Specials = Tail
    ).

% Bound lists Key-Place for the special bindings to take back.
bind_each([], [], Specials, Outer, _, Scope, Bound, Bound, []) :- with_globals(Specials, Outer, Scope).
bind_each([Name|Names], [Form|Forms], Specials, Outer, At, Scope, Before, Bound, Exit) :-
    evaluate(Form, Outer, At, Value),
    (   is_exit(Value) -> Exit = Value, Bound = Before
    ;   ( memberchk(Name, Specials) ; is_special_variable(Name) )
    ->  global_key('$tao variable ', Name, Key), bind_special(Key, Value, Place),
        bind_each(Names, Forms, Specials, [Name-global(Key)|Outer], At, Scope, [Key-Place|Before], Bound, Exit)
    ;   function('$ place', [Value], At, Place), bind_each(Names, Forms, Specials, [Name-Place|Outer], At, Scope, Before, Bound, Exit)
    ).

is_special_variable(Name) :- lookup('$tao special ', Name, _).

with_globals([], Scope, Scope).
with_globals([Name|Names], Outer, [Name-global(Key)|Scope]) :- global_key('$tao variable ', Name, Key), with_globals(Names, Outer, Scope).

unbind([]).
unbind([Key-Place|Bound]) :- b_setval(Key, Place), unbind(Bound).

apply_interpreted(Parameters, Body, Outer, Arguments, At, Value) :-
    (   Parameters = method(Class, Own), Arguments = [Self|Others]
    ->  method_scope(Class, Self, Outer, At, Scope), apply_interpreted(Own, Body, Scope, Others, At, Value)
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
        ;   Kind == '&rest' -> Bindings = [[Parameter, [quote, Arguments]]|Rest], matched(Later, required, [], At, Rest)
        ;   Arguments = [Argument|Others]
        ->  ( is_cons(Parameter, Name, _) -> true ; Name = Parameter ),
            Bindings = [[Name, [quote, Argument]]|Rest], matched(Later, Kind, Others, At, Rest)
        ;   Kind == '&optional', Bindings = [Parameter|Rest], matched(Later, Kind, [], At, Rest)
        )
    ).
