% Calls, messages and resolvers under eval.

% Callee is function(Function, Values, Forms), resolver(Goal, Patterns) or value(Value).
callee([Head|Parts], Scope, At, Callee) :-
    (   '$symbol'(Head), local_function(Head, Scope, Definition) -> applied(Definition, Parts, Callee)
    ;   '$symbol'(Head), known_definition(Head, Definition), \+ hides_builtin(Definition, Head, Parts, Scope)
    ->  applied(Definition, Parts, Callee)
    ;   '$symbol'(Head), \+ is_logic_name(Head), \+ home(Scope, Head, _)
    ->  with_goals(Head, Parts, Scope, At, Patterns), Callee = resolver(named(Head), Patterns)
    ;   evaluate(Head, Scope, At, Value),
        (   is_exit(Value) -> Callee = value(Value)
        ;   test(functionp, [Value], At) -> applied(Value, Parts, Callee)
        ;   designated(Value, At, Definition), applied(Definition, Parts, Callee)
        )
    ).
callee('$send'(Message), Scope, At, Callee) :-
    (   is_cons(Message, Form, Rest), is_cons(Rest, Selector, Parts), '$symbol'(Selector) -> evaluate(Form, Scope, At, Receiver)
    ;   complain(At, ['malformed message; write [RECEIVER NAME ARGUMENT...]'])
    ),
    (   is_exit(Receiver) -> Callee = value(Receiver)
    ;   Selector == '&assert' -> Callee = resolver(add_fact(Receiver), Parts)
    ;   Selector == (&) -> Callee = resolver(fact(Receiver), Parts)
    ;   test('$ logic', [Selector, Receiver], At) -> Callee = resolver(send(Selector, Receiver), Parts)
    ;   Callee = function(send(Selector, Receiver), Parts)
    ).

applied(Definition, Parts, Callee) :-
    ( Definition = '$function'(_) -> Callee = function(Definition, Parts) ; Callee = resolver(value(Definition), Parts) ).

% A predicate of the program's Prolog files comes before a built-in function, and so does the library's if it is given
% a pattern.
hides_builtin(Definition, Name, Parts, Scope) :-
    is_list(Parts),
    (   length(Parts, Arity), hiding_predicate(Name, Arity) -> true
    ;   has_code(Definition, Code), '$symbol'(Code), atom_concat('builtin ', _, Code), member(Part, Parts), is_pattern(Part, Scope)
    ->  prolog_goal(Name, Parts, _), system_functions(Names), \+ is_listed(Name, Names)
    ).

is_pattern(Part, Scope) :-
    is_variable_name(Part), ( is_logic_name(Part) -> true ; \+ home(Scope, Part, _), \+ is_special_variable(Part) ).

% Where a predicate takes a goal, a call is one.
with_goals(Name, Parts, Scope, At, Patterns) :-
    (   prolog_goal(Name, Parts, Module:Goal), functor(Goal, Own, Arity), functor(General, Own, Arity),
        predicate_property(Module:General, meta_predicate(Declared))
    ->  Declared =.. [_|Kinds], goal_patterns(Kinds, Parts, Scope, At, Patterns)
    ;   Patterns = Parts
    ).

goal_patterns([], [], _, _, []).
goal_patterns([Kind|Kinds], [Part|Parts], Scope, At, [Pattern|Patterns]) :-
    ( ( Kind == 0 ; Kind == (^) ), is_call(Part) -> goal_term(Part, Scope, At, Goal), Pattern = '$comma'([quote, Goal]) ; Pattern = Part ),
    goal_patterns(Kinds, Parts, Scope, At, Patterns).

goal_term(Form, Scope, At, Goal) :-
    (   subsumes_term([^, _, _], Form)
    ->  Form = [_, Pattern, Inner], built(Pattern, Scope, At, Hidden), goal_term(Inner, Scope, At, Own), Goal = Hidden^Own
    ;   derive(['$ goal', Form], Call), as_goal(solve_form(Call, Scope, At), Goal)
    ).

solve_form(Form, Scope, At) :- resolve(Form, Scope, At, _).

hiding_predicate(_, _) :- fail.

call_once(value(Value), _, _, Value).
call_once(function(Function, Forms), Scope, At, Value) :-
    evaluate_all(Forms, Scope, At, Values, Exit), offer(Scope),
    (   Exit \== [] -> Value = Exit
    ;   Function = send(Selector, Receiver) -> send(Selector, Receiver, Values, At, Value)
    ;   Function == '$function'('builtin eval'), Values = [Form] -> without_blocks(Scope, Inner), evaluate_last(Form, Inner, At, Value)
    ;   apply_all(Function, Values, At, Value)
    ).
call_once(resolver(Goal, Patterns), Scope, At, Value) :-
    built(Patterns, Scope, At, Arguments), offer(Scope),
    ( solve_goal(Goal, Arguments, [], At, Result) -> Value = Result ; Value = [] ).

solve_goal(value(Resolver), Arguments, _, At, Value) :- solve(Resolver, Arguments, At, Value).
solve_goal(named(Name), Arguments, IsInBody, At, Value) :-
    (   prolog_goal(Name, Arguments, Goal) -> call_prolog(Goal, Value)
    ;   undefined_goal(Name, IsInBody, At, Value)
    ).
solve_goal(send(Selector, Receiver), Arguments, _, At, Value) :- solve_send(Selector, Receiver, Arguments, At, Value).
solve_goal(add_fact(Receiver), Arguments, _, At, Value) :- add_fact(Receiver, Arguments, At, Value).
solve_goal(fact(Receiver), Arguments, _, At, Value) :- fact(Receiver, Arguments, At, Value).

prolog_goal(Written, Arguments, Module:Goal) :-
    is_list(Arguments),
    (   sub_atom(Written, Before, 1, After, :), Before > 0, After > 0
    ->  sub_atom(Written, 0, Before, _, Module), sub_atom(Written, _, After, 0, Name), Goal =.. [Name|Arguments]
    ;   Module = user, Goal =.. [Written|Arguments], predicate_property(user:Goal, defined)
    ).

call_prolog(Module:Goal, Value) :-
    (   Goal = arg(Position, Term, Part) -> 'prolog arg'(Position, Term, Part, Value)
    ;   Goal = (Term =.. List) -> 'prolog =..'(Term, List, Value)
    ;   uses(code_strings), \+ predicate_property(Module:Goal, built_in) -> across(codes, [Goal], [Copy], call(Module:Copy)), Value = t
    ;   call(Module:Goal), Value = t
    ).

% Evaluates a form as a part of a resolver's body.
resolve(Form, Scope, At, Value) :-
    (   macro_function(Form, Scope, Function) -> funcall(Function, Form, At, Expansion), resolve(Expansion, Scope, At, Value)
    ;   is_call(Form), \+ ( Form = [Head|_], '$symbol'(Head), is_special_form(Head) )
    ->  callee(Form, Scope, At, Callee),
        (   Callee = resolver(Goal, Patterns)
        ->  built(Patterns, Scope, At, Arguments), offer(Scope), solve_goal(Goal, Arguments, t, At, Value)
        ;   giving_one(call_once(Callee, Scope, At, All), All, Value), Value \== []
        )
    ;   evaluate(Form, Scope, At, Value), Value \== []
    ).

built(Pattern, Scope, At, Term) :- shaped(Pattern, Scope, At, Term, Commas, []), fill_commas(Commas, Scope, At).

% Commas lists Form-Hole for the parts that are still to be evaluated.
shaped(Pattern, Scope, At, Term, Commas, Tail) :-
    (   is_logic_name(Pattern) -> symbol_value(Pattern, Scope, At, Term), Commas = Tail
    ;   is_cons(Pattern, First, Rest)
    ->  Term = [Head|Others], shaped(First, Scope, At, Head, Commas, More), shaped(Rest, Scope, At, Others, More, Tail)
    ;   nonvar(Pattern), Pattern = '$comma'(Form) -> Commas = [Form-Term|Tail]
    ;   nonvar(Pattern), Pattern = '$send'(Parts) -> Term = '$send'(Inner), shaped(Parts, Scope, At, Inner, Commas, Tail)
    ;   Term = Pattern, Commas = Tail
    ).

fill_commas([], _, _).
fill_commas([Form-Hole|Commas], Scope, At) :-
    eval(Form, Scope, At, Value), ( is_logic_name(Form) -> Hole = Value ; function('$ read', [Value], At, Hole) ),
    fill_commas(Commas, Scope, At).

% The logic variables that a form names, added to those that are known. Commas is `skip` or `enter`.
logic_names(Form, Commas, Known, Names) :-
    (   is_logic_name(Form) -> ( ( Form == '_' ; memberchk(Form, Known) ) -> Names = Known ; Names = [Form|Known] )
    ;   is_cons(Form, First, Rest) -> logic_names(First, Commas, Known, More), logic_names(Rest, Commas, More, Names)
    ;   nonvar(Form), ( Form = '$send'(Inner) ; Form = '$comma'(Inner), Commas == enter ) -> logic_names(Inner, Commas, Known, Names)
    ;   Names = Known
    ).

is_clause(Form) :- is_cons(Form, Head, Parts), ( Head == '&+' -> true ; Head == '&+dyn' ), is_cons(Parts, _, Body), is_list(Body).

solve_interpreted(interpreted(Clauses, Scope), Arguments, _, At, Value) :-
    function('$ offered', [], At, Caller), '$get_level'(Level), member([Kind, Pattern|Body], Clauses),
    ( Kind == '&+dyn' -> without_blocks(Caller, Outer) ; Outer = Scope ),
    solve_clause(Pattern, Body, [], Outer, Arguments, Level, At, Value).
solve_interpreted(clause(Pattern, Body, Implied, Scope), Arguments, Level, At, Value) :-
    solve_clause(Pattern, Body, Implied, Scope, Arguments, Level, At, Value).
solve_interpreted(method(Class, Pattern, Body, Implied, Outer), [Self|Arguments], Level, At, Value) :-
    method_scope(Class, Self, Outer, At, Scope), solve_clause(Pattern, Body, Implied, Scope, Arguments, Level, At, Value).

% Implied lists the variables that assert declares.
solve_clause(Pattern, Body, Implied, Outer, Arguments, Level, At, Value) :-
    ( Body = [First|Later], is_cons(First, Head, Auxiliary), Head == '&aux' -> true ; Auxiliary = [], Later = Body ),
    declarations(Later, Specials, Steps), logic_names(Pattern, skip, Implied, Own),
    with_globals(Specials, Outer, Declared), with_variables(Own, Specials, Declared, Matching),
    shaped(Pattern, Matching, At, Term, Commas, []), Arguments = Term, fill_commas(Commas, Matching, At),
    bindings(Auxiliary, '&+', At, Names, Forms), bind_each(Names, Forms, Specials, Matching, At, Scope, [], Bound, _),
    ( Bound == [] -> solve_steps(Steps, Scope, Level, At, Value) ; solve_steps(Steps, Scope, Level, At, Value), unbind(Bound) ).

with_variables([], _, Scope, Scope).
with_variables([Name|Names], Specials, Outer, Scope) :-
    (   ( memberchk(Name, Specials) ; is_special_variable(Name) ) -> with_variables(Names, Specials, Outer, Scope)
    ;   function('$ place', [_], [], Place), with_variables(Names, Specials, [Name-Place|Outer], Scope)
    ).

solve_steps([], _, _, _, t).
solve_steps([Step|Steps], Scope, Level, At, Value) :-
    ( nonvar(Step), Step = '$comma'(Inner) -> evaluate(Inner, Scope, At, Form) ; Form = Step ),
    (   Form == ! -> '$cut'(Level), solve_steps(Steps, Scope, Level, At, Value)
    ;   Steps == [] -> resolve(Form, Scope, At, Value)
    ;   resolve(Form, Scope, At, _), solve_steps(Steps, Scope, Level, At, Value)
    ).

% For the top level. A call there needs no declarations of its logic variables, and their values are shown.
answer(Form, At) :-
    ( is_call(Form), \+ ( Form = [Head|_], '$symbol'(Head), is_special_form(Head) ) -> logic_names(Form, skip, [], Names) ; Names = [] ),
    with_variables(Names, [], [], Scope),
    catch(( eval(Form, Scope, At, Value), show_answer(Value, Scope) ), error(Formal, context('$tao', Place)), report(Formal, Place)).

show_answer(Value, Scope) :-
    put('~&~s~%', [Value], []),
    (   Value \== [], member(Name-place(Bound, _), Scope), put('~a = ~s~%', [Name, Bound], []), fail
    ;   true
    ).
