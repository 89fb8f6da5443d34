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

prolog_goal(Goal) :- split(Goal, Now, _), call(user:Now).

not_compiled(Goal) :-
    split(Goal, Now, _),
    Why = 'a temporal operator is compiled, so it must be written in the source as a goal',
    throw(error(permission_error(run, built_goal, Now), context(_, Why))).
