% Goals that wait for bindings, and the hooks of attributes.

:- meta_predicate freeze(?, 0), when(+, 0), call_residue_vars(0, -).

% Compiled code calls this when a binding has woken a variable.
'$wake' :- '$woken'(Hooks), '$call_hooks'(Hooks).

'$solve_after_hooks'(Body, Module, Level, Hooks) :- '$call_hooks'(Hooks), '$run_body'(Body, Module, Level).

'$call_hooks'([]).
'$call_hooks'([Attributes-Other|Hooks]) :- '$call_hooks'(Attributes, Other), '$call_hooks'(Hooks).

'$call_hooks'([], _).
'$call_hooks'(att(Module, Value, Rest), Other) :-
    (   Module == freeze -> ( var(Other) -> '$freeze'(Other, Value) ; '$thaw'(Value) )
    ;   Module == when -> '$call'('$recheck'(Value), system)
    ;   call(Module:attr_unify_hook, Value, Other)
    ),
    '$call_hooks'(Rest, Other).

%! freeze(Variable, Goal): Runs Goal once Variable is bound, which may be at once.
freeze(Variable, Goal) :- ( var(Variable) -> '$qualified_goal'(Goal, Qualified), '$freeze'(Variable, Qualified) ; call(Goal) ).

'$qualified_goal'(Goal, Qualified) :- ( nonvar(Goal), Goal = _:_ -> Qualified = Goal ; Qualified = user:Goal ).

'$freeze'(Variable, Goals) :-
    (   get_attr(Variable, freeze, Earlier) -> put_attr(Variable, freeze, (Earlier, Goals))
    ;   put_attr(Variable, freeze, Goals)
    ).

'$thaw'(Goals) :- ( nonvar(Goals), Goals = (Earlier, Later) -> '$thaw'(Earlier), '$thaw'(Later) ; call(Goals) ).

%! frozen(Term, Goal): Goal is the conjunction of all that waits for the variables of Term, or `true`.
frozen(Term, Goal) :-
    '$pending_goals'(Term, Goals), ( Goals = [First|Others] -> '$conjoin'(Others, First, Goal) ; Goal = true ).

% As copy_term/3, but on the term's own variables.
'$pending_goals'(Term, Goals) :-
    '$reached_variables'(Term, Variables), copy_term(Variables, Copies, Goals), '$restore_variables'(Copies, Variables).

% A copy that has a value is the mark of a goal that has been listed.
'$restore_variables'([], []).
'$restore_variables'([Copy|Copies], [Variable|Variables]) :-
    ( var(Copy) -> Copy = Variable ; true ), '$restore_variables'(Copies, Variables).

%! when(Condition, Goal): Runs Goal once Condition holds: `nonvar(X)`, `ground(X)`, `?=(X, Y)`, or those joined by `,` and `;`.
when(Condition, Goal) :-
    '$compiled'(system:'$recheck'), '$check_condition'(Condition), '$qualified_goal'(Goal, Qualified),
    '$await'(Condition, Qualified).

% Names a predicate that is called by name, so that only a program which needs it has native code for it.
'$compiled'(_).

'$check_condition'(Condition) :-
    (   var(Condition) -> throw(error(instantiation_error, context(when/2, _)))
    ;   ( Condition = (A, B) ; Condition = (A ; B) ) -> '$check_condition'(A), '$check_condition'(B)
    ;   ( Condition = nonvar(_) ; Condition = ground(_) ; Condition = ?=(_, _) ) -> true
    ;   throw(error(domain_error(when_condition, Condition), context(when/2, _)))
    ).

% Several variables may hold one suspension. The first to be bound marks it as done, and the rest of the condition gets a new one.
'$await'(Condition, Goal) :-
    '$remaining'(Condition, Remaining, Variables, []),
    ( Remaining == true -> call(Goal) ; '$suspend'(Variables, when(_, Remaining, Goal)) ).

'$suspend'([], _).
'$suspend'([Variable|Variables], Suspension) :-
    ( get_attr(Variable, when, Earlier) -> '$without_done'(Earlier, Others) ; Others = [] ),
    put_attr(Variable, when, [Suspension|Others]),
    '$suspend'(Variables, Suspension).

'$without_done'(Suspensions, Rest) :-
    ( Suspensions = [when(Done, _, _)|Others], nonvar(Done) -> '$without_done'(Others, Rest) ; Rest = Suspensions ).

'$recheck'([]).
'$recheck'([when(Done, Condition, Goal)|Earlier]) :-
    '$recheck'(Earlier), ( var(Done) -> Done = true, '$await'(Condition, Goal) ; true ).

% What is left of a condition, and variables of which one must be bound before it can hold.
'$remaining'(nonvar(X), Remaining, Variables, Tail) :-
    ( var(X) -> Remaining = nonvar(X), Variables = [X|Tail] ; Remaining = true, Variables = Tail ).
'$remaining'(ground(X), Remaining, Variables, Tail) :- '$remaining'('$ground'([X]), Remaining, Variables, Tail).
'$remaining'('$ground'(Terms), Remaining, Variables, Tail) :-
    (   '$first_open'(Terms, Variable, Rest) -> Remaining = '$ground'(Rest), Variables = [Variable|Tail]
    ;   Remaining = true, Variables = Tail
    ).
'$remaining'(?=(X, Y), Remaining, Variables, Tail) :-
    (   unifiable(X, Y, Unifier), Unifier = [_|_] -> Remaining = ?=(X, Y), term_variables(Unifier, Variables, Tail)
    ;   Remaining = true, Variables = Tail
    ).
'$remaining'((A, B), Remaining, Variables, Tail) :-
    '$remaining'(A, Left, Own, Tail),
    ( Left == true -> '$remaining'(B, Remaining, Variables, Tail) ; Remaining = (Left, B), Variables = Own ).
'$remaining'((A ; B), Remaining, Variables, Tail) :-
    '$remaining'(A, Left, Own, Others), '$remaining'(B, Right, Others, Tail),
    ( ( Left == true ; Right == true ) -> Remaining = true, Variables = Tail ; Remaining = (Left ; Right), Variables = Own ).

% Takes the terms that are to be ground, and drops those at the start that are, so that each is walked only once.
'$first_open'([Term|Terms], Variable, Rest) :-
    (   var(Term) -> Variable = Term, Rest = [Term|Terms]
    ;   term_variables(Term, Open, Terms), '$first_open'(Open, Variable, Rest)
    ).

%! copy_term(Term, Copy, Goals): Copy is Term with plain new variables, and Goals would give those their attributes again.
copy_term(Term, Copy, Goals) :-
    term_attvars(Term, Attributed),
    (   Attributed == [] -> copy_term(Term, Copy), Goals = []
    ;   findall(Plain, ( '$residue'(Attributed, Own, []), copy_term_nat(Term-Own, Plain) ), [Found|_]), Found = Copy-Goals
    ).

% Each constraint marks itself as shown, so this must be undone.
'$residue'([], Goals, Goals).
'$residue'([Variable|Variables], Goals, Tail) :-
    '$dif_goals'(Variable, Goals, Solver),
    ( '$has_domain'(Variable) -> '$fd_goals'(Variable, Solver, Own) ; Solver = Own ),
    ( get_attrs(Variable, Attributes) -> '$attribute_goals'(Attributes, Variable, Own, Rest) ; Own = Rest ),
    '$residue'(Variables, Rest, Tail).

'$attribute_goals'([], _, Goals, Goals).
'$attribute_goals'(att(Module, Value, Attributes), Variable, Goals, Tail) :-
    (   Module == freeze -> '$frozen_goals'(Value, Variable, Goals, Rest)
    ;   Module == when -> '$suspended_goals'(Value, Goals, Rest)
    ;   current_predicate(Module:attribute_goals/3), call(Module:attribute_goals, Variable, Goals, Rest) -> true
    ;   Goals = [put_attr(Variable, Module, Value)|Rest]
    ),
    '$attribute_goals'(Attributes, Variable, Rest, Tail).

'$frozen_goals'(Frozen, Variable, Goals, Tail) :-
    (   nonvar(Frozen), Frozen = (Earlier, Later)
    ->  '$frozen_goals'(Earlier, Variable, Goals, Rest), '$frozen_goals'(Later, Variable, Rest, Tail)
    ;   Goals = [freeze(Variable, Frozen)|Tail]
    ).

'$suspended_goals'([], Goals, Goals).
'$suspended_goals'([when(Done, Condition, Goal)|Earlier], Goals, Tail) :-
    '$suspended_goals'(Earlier, Goals, Rest),
    ( var(Done) -> Done = true, '$shown_condition'(Condition, Shown), Rest = [when(Shown, Goal)|Tail] ; Rest = Tail ).

'$shown_condition'(Condition, Shown) :-
    (   Condition = '$ground'(Terms) -> term_variables(Terms, Open), ( Open = [One] -> Shown = ground(One) ; Shown = ground(Open) )
    ;   Condition = (A, B) -> '$shown_condition'(A, Left), '$shown_condition'(B, Right), Shown = (Left, Right)
    ;   Condition = (A ; B) -> '$shown_condition'(A, Left), '$shown_condition'(B, Right), Shown = (Left ; Right)
    ;   Shown = Condition
    ).

%! call_residue_vars(Goal, Variables): Runs Goal. Variables are the new attributed ones that it leaves, even if nothing leads to them.
call_residue_vars(Goal, Variables) :- '$keep_slots'(Outer), call(Goal), '$kept_variables'(Outer, Variables).
