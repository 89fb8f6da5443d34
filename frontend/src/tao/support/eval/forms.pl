% The interpreter behind eval. Only a program that uses it has it.
%
% A form that leaves a block gives '$exit'(Block, Value), which each enclosing form passes on. From inside a function
% of its own it throws.

function(eval, [Form], At, Value) :- eval(Form, [], At, Value).
function('$ eval', [Form, Scope], At, Value) :- eval(Form, Scope, At, Value).
function('$ values eval', [Form], At, Value) :- evaluate_last(Form, [], At, Value).
function('$ values $ eval', [Form, Scope], At, Value) :- evaluate_last(Form, Scope, At, Value).

inline(is_exit(Value)) :- nonvar(Value), Value = '$exit'(_, _).

eval(Form, Scope, At, Value) :- without_blocks(Scope, Inner), evaluate(Form, Inner, At, Value).

% Beside variables, a scope has block(Name)-Tag, function(Name)-Place and macro(Name)-Function. This is the scope for a
% function, which cannot pass control to the blocks.
without_blocks(Scope, [edge-[]|Scope]).

evaluate(Form, Scope, At, Value) :- giving_one(evaluate_last(Form, Scope, At, All), All, Value).

% Gives all the values.
evaluate_last(Form, Scope, At, Value) :-
    (   '$symbol'(Form) -> symbol_value(Form, Scope, At, Value)
    ;   macro_function(Form, Scope, Function) -> funcall(Function, Form, At, Expansion), evaluate_last(Expansion, Scope, At, Value)
    ;   is_cons(Form, Head, Parts), '$symbol'(Head), is_special_form(Head), \+ home(Scope, function(Head), _)
    ->  (   is_list(Parts), expansion(Form, Expansion) -> evaluate_last(Expansion, Scope, At, Value)
        ;   is_list(Parts), is_core(Head, Parts) -> special(Head, Parts, Scope, At, Value)
        ;   malformed(Head, At)
        )
    ;   nonvar(Form), Form = '$comma'(Inner) -> evaluate_last(Inner, Scope, At, Value)
    ;   is_call(Form) -> callee(Form, Scope, At, Callee), call_once(Callee, Scope, At, Value)
    ;   Value = Form
    ).

inline(is_call(Form)) :- nonvar(Form), ( Form = [_|_] -> true ; Form = '$send'(_) ).

% An unbound variable in a form must not be bound by matching it.
expansion(Form, Expansion) :- Form = [Head|_], macro([Head|Parts], Expansion), subsumes_term([Head|Parts], Form), Form = [Head|Parts].
expansion(Form, Expansion) :- derive(Form, Expansion).

is_special_form(Name) :- ( usage(Name, _) -> true ; macro([Name|_], _) -> true ), \+ compiled(Name), \+ lookup('$tao definition ', Name, _).

malformed(Head, At) :-
    ( sub_atom(Head, Length, _, _, ' ') -> sub_atom(Head, 0, Length, _, Name) ; Name = Head ), usage(Name, Usage),
    complain(At, ['malformed ', value(Name), '; write ', Usage]).

symbol_value(Name, Scope, At, Value) :-
    (   home(Scope, Name, Home) -> home_value(Home, Name, At, Value)
    ;   is_constant(Name) -> Value = Name
    ;   Name == '_' -> true
    ;   global_value(Name, At, Value)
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
core('deflogic-method', [[_, _|_], _|_]).  core('within-class', [_|_]).  core(flet, [_|_]).  core(labels, [_|_]).
core(macrolet, [_|_]).  core('$ defmacro', [_, _]).  core('$ passing', [_|_]).  core('$ all', [_]).  core('$ it', []).
core('call-next-method', _).  core('next-method-p', []).

special(quote, [Value], _, _, Value) :- !.
special(function, [Name], Scope, At, Value) :- !,
    (   function_name(Name, Own) -> ( local_function(Own, Scope, Local) -> Value = Local ; definition(Own, At, Value) )
    ;   evaluate(Name, Scope, At, Value)
    ).
special(if, [Test, Then, Else], Scope, At, Value) :- !,
    evaluate(Test, Scope, At, Truth),
    ( is_exit(Truth) -> Value = Truth ; Truth == [] -> evaluate_last(Else, Scope, At, Value) ; evaluate_last(Then, Scope, At, Value) ).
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
    function('$ tag', [], At, Tag),
    with_tag(Tag, sequence(Body, [block(Name)-Tag|Scope], At, Result), Result),
    ( nonvar(Result), Result = '$exit'(Left, Given), Left == Name -> Value = Given ; Value = Result ).
special('return-from', [Name, Form], Scope, At, Value) :- !,
    ( home(Scope, block(Name), Tag) -> true ; complain(At, ['there is no block ', value(Name), ' to return from']) ),
    evaluate_last(Form, Scope, At, Given),
    (   is_exit(Given) -> Value = Given
    ;   is_near(Scope, block(Name)) -> Value = '$exit'(Name, Given)
    ;   function('$ leave', [Tag, Given], At, Value)
    ).
special('$ passing', Parts, Scope, At, Value) :- !, special(lambda, Parts, Scope, At, Value).
special('$ all', [Form], Scope, At, Value) :- !,
    evaluate_last(Form, Scope, At, All), ( is_exit(All) -> Value = All ; function('$ listed', [All], At, Value) ).
special('$ it', [], Scope, At, Value) :- !,
    ( home(Scope, it, _) -> symbol_value(it, Scope, At, Value) ; symbol_value('$ tested', Scope, At, Value) ).
special(Head, [Definitions|Body], Scope, At, Value) :- among(Head, [flet, labels, macrolet]), !,
    ( with_functions(Head, Definitions, Scope, At, Inner) -> sequence(Body, Inner, At, Value) ; malformed(Head, At) ).
special(Head, Forms, Scope, At, Value) :-
    among(Head, ['call-next-method', 'next-method-p']), !, next_method_form(Head, Forms, Scope, At, Value).
special('$ repeat', Body, Scope, At, Value) :- !,
    sequence(Body, Scope, At, Result), ( is_exit(Result) -> Value = Result ; special('$ repeat', Body, Scope, At, Value) ).
special('Hclauses', Clauses, Scope, At, '$resolver'(interpreted(Clauses, Variables))) :- !,
    ( member(Clause, Clauses), \+ is_clause(Clause) -> malformed('Hclauses', At) ; without_blocks(Scope, Variables) ).
special(Head, Parts, Scope, At, Value) :-
    (   is_clause([Head|Parts]) -> special('Hclauses', [[Head|Parts]], Scope, At, Value)
    ;   without_blocks(Scope, Variables), run_definition(Head, Parts, Variables, At, Defined) -> Value = Defined
    ;   malformed(Head, At)
    ).

is_near([Own-_|Scope], Block) :- ( Own == Block -> true ; Own \== edge, is_near(Scope, Block) ).

first_true([], _, _, []).
first_true([Form|Forms], Scope, At, Value) :-
    (   Forms == [] -> evaluate_last(Form, Scope, At, Value)
    ;   evaluate(Form, Scope, At, Result), ( Result == [] -> first_true(Forms, Scope, At, Value) ; Value = Result )
    ).

sequence([], _, _, []).
sequence([Form|Forms], Scope, At, Value) :-
    (   Forms == [] -> evaluate_last(Form, Scope, At, Value)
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
    ;   is_cons(Body, Text, Later), string(Text), Later \== [] -> declarations(Later, Specials, Rest)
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

is_special_variable(Name) :- ( Name == '*standard-output*' -> true ; lookup('$tao special ', Name, _) ).

with_globals([], Scope, Scope).
with_globals([Name|Names], Outer, [Name-global(Key)|Scope]) :- global_key('$tao variable ', Name, Key), with_globals(Names, Outer, Scope).

unbind([]).
unbind([Key-Place|Bound]) :- b_setval(Key, Place), unbind(Bound).
