% Goals that arrive in variables. The compiler writes select_goal/8, which switches to the code of a goal argument or
% of a Tokio predicate, and leaves other goals to Prolog.

% callable_goal(Interval, Place, Term, Extra, Goal): the goal that Term is at this tick, with more arguments.
callable_goal(Interval, Place, Term, Extra, Goal) :-
    (   var(Term) -> raise(Interval, Place, no_value(0))
    ;   Term = '$goal'(Code, Written)
    ->  ( Extra == [] -> Goal = Code ; callable_goal(Interval, Place, Written, Extra, Goal) )
    ;   ( Term = '$t'(Value, _) ; Term = '$c'(Value) )
    ->  constant_goal(Interval, Place, Value, Extra, Goal)
    ;   Extra == [] -> Goal = Term
    ;   Term = _:_ -> Goal =.. [call, Term|Extra]
    ;   Term =.. Parts, system:append(Parts, Extra, All), Goal =.. All
    ).

constant_goal(Interval, Place, Value, Extra, Goal) :-
    (   compound(Value)
    ->  functor(Value, Name, Arity), functor(Term, Name, Arity), hold(Term, Value)
    ;   Term = Value
    ),
    callable_goal(Interval, Place, Term, Extra, Goal).

% goal_value(Term, Goal): this tick's value of a goal, in the form that leads to its code.
goal_value(Term, Goal) :- ( nonvar(Term), Term = '$goal'(Code, _) -> split(Code, Goal, _) ; split(Term, Goal, _) ).

prolog_goal(Goal) :- split(Goal, Now, _), refusing_operators(Now, Refusing), call(user:Refusing).

% refusing_operators(Goal, Refusing): each temporal operator in Goal throws an error once it is reached.
refusing_operators(Goal, Refusing) :-
    (   \+ callable(Goal) -> Refusing = Goal
    ;   functor(Goal, Name, Arity), is_reserved(Name, Arity)
    ->  Why = 'a temporal operator is compiled, so it must be written in the source as a goal',
        Refusing = throw(error(permission_error(run, built_goal, Goal), context(_, Why)))
    ;   goals_within(Goal, Inner, Refusing, Others) -> each_refusing_operators(Inner, Others)
    ;   Refusing = Goal
    ).

each_refusing_operators([], []).
each_refusing_operators([Goal|Goals], [Refusing|Others]) :-
    refusing_operators(Goal, Refusing), each_refusing_operators(Goals, Others).

goals_within((A, B), [A, B], (C, D), [C, D]).
goals_within((A ; B), [A, B], (C ; D), [C, D]).
goals_within((A -> B), [A, B], (C -> D), [C, D]).
goals_within((A *-> B), [A, B], (C *-> D), [C, D]).
goals_within(\+ A, [A], \+ C, [C]).
goals_within(not(A), [A], not(C), [C]).
goals_within(call(A), [A], call(C), [C]).
goals_within(once(A), [A], once(C), [C]).
goals_within(ignore(A), [A], ignore(C), [C]).
goals_within(forall(A, B), [A, B], forall(C, D), [C, D]).
goals_within(findall(Item, A, List), [A], findall(Item, C, List), [C]).
goals_within(catch(A, Ball, B), [A, B], catch(C, Ball, D), [C, D]).

% is_ready_test(Term): the goal only tests values, and they are there.
is_ready_test(Term) :-
    nonvar(Term), Term = '$goal'(Code, _), functor(Code, Name, _), is_test_code(Name), split(Code, Now, _), ground(Now).

holds_now(Term, Interval) :-
    callable_goal(Interval, 'a condition', Term, [], Goal), select_goal(Goal, Interval, _, _, _, _, _, _).
