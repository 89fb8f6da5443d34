% Searching the states of resources. The compiler expands these in line; the definitions serve goals that are built.

:- meta_predicate((reachable(2, 0), best_plan(2, 0, -), best_plan(2, 0, -, :))).
:- meta_predicate(('$estimate_state'(+, 1), '$price_steps'(+, 2))).

%! reachable(Step, Goal): Succeeds once for each state that Step leads to from the caller's, if Goal holds there.
reachable(Step, Goal) :- reachable(Step, Goal).

%! best_plan(Step, Goal, Plan): Plan is a list of Tick-Action with the fewest steps to a state in which Goal holds.
best_plan(Step, Goal, Plan) :- best_plan(Step, Goal, Plan).

%! best_plan(Step, Goal, Plan, Options): The same with minimise(steps), minimise(ticks) or minimise(cost(P)), and estimate(H).
best_plan(Step, Goal, Plan, Qualified) :-
    strip_module(Qualified, Module, Options),
    '$plan_options'(Options, Module, Measure, Cost, IsEstimated, Estimate),
    '$best_plan'(Step, Goal, Plan, Measure, IsEstimated, Cost, Estimate).

% The first option of each kind counts.
'$plan_options'(Options, Module, Measure, Cost, IsEstimated, Estimate) :-
    (   Options == []
    ->  Measure = steps, IsEstimated = false
    ;   nonvar(Options), Options = [Option|Others]
    ->  (   var(Option) -> '$plan_error'(instantiation_error)
        ;   Option = estimate(Closure)
        ->  IsEstimated = true, Estimate = Module:Closure, '$plan_options'(Others, Module, Measure, Cost, _, _)
        ;   Option = minimise(What), '$measure'(What, Module, Measure, Cost)
        ->  '$plan_options'(Others, Module, _, _, IsEstimated, Estimate)
        ;   '$plan_error'(domain_error(best_plan_option, Option))
        )
    ;   var(Options) -> '$plan_error'(instantiation_error)
    ;   '$plan_error'(type_error(list, Options))
    ).

'$measure'(What, _, _, _) :- var(What), '$plan_error'(instantiation_error).
'$measure'(steps, _, steps, _).
'$measure'(ticks, _, ticks, _).
'$measure'(cost(Closure), Module, cost, Module:Closure).

'$plan_error'(Formal) :- throw(error(Formal, context(best_plan/4, _))).

% Neither of these consumes or binds anything.
'$estimate_state'(Search, Estimate) :-
    (   '$needs_estimate'(Search)
    ->  \+ ( ( call(Estimate, Rest) -> \+ '$estimate'(Search, Rest) ; '$lacks_estimate' ) )
    ;   true
    ).

'$lacks_estimate' :-
    throw(error(existence_error(estimate, state), context(best_plan/4, 'the estimate has failed in a state'))).

'$price_steps'(Search, Cost) :-
    repeat,
    (   '$unpriced'(Search, Action)
    ->  ( call(Cost, Action, Price) -> '$price'(Search, Price) ; '$plan_error'(existence_error(cost, Action)) ),
        fail
    ;   !, fail
    ).
