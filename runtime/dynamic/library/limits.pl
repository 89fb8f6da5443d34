% Limits on a goal.
%
% Under a limit on depth or inferences, compiled predicates run as twins that count (frontend/src/core/metering.rs), and the
% clauses of the others are interpreted here. Levels are those that SWI-Prolog's calls take.

:- meta_predicate
    call_with_time_limit(+, 0), alarm(+, 0, -), alarm(+, 0, -, +), alarm_at(+, 0, -, +),
    call_with_depth_limit(0, +, -), call_with_inference_limit(0, +, -).

%! call_with_time_limit(Seconds, Goal): As once(Goal), but throws `time_limit_exceeded` if that takes longer.
call_with_time_limit(Seconds, Goal) :-
    Wait is float(Seconds),
    ( Wait > 0 -> true ; throw(time_limit_exceeded) ),
    '$new_alarm'(Number),
    '$push_handler'('$remove_alarm'(Number)),
    '$set_alarm'(Number, Wait, throw(time_limit_exceeded)),
    call(Goal),
    !.

%! alarm(Seconds, Goal, Alarm): Interrupts the program after that time to run Goal once, which may throw.
alarm(Seconds, Goal, alarm(Number)) :-
    Wait is float(Seconds),
    must_be(callable, Goal),
    '$new_alarm'(Number),
    '$set_alarm'(Number, Wait, Goal).

%! alarm(Seconds, Goal, Alarm, Options): The same. An alarm that has run is always removed.
alarm(Seconds, Goal, Alarm, Options) :-
    must_be(list, Options),
    ( memberchk(install(false), Options) -> '$raise'(domain_error(alarm_option, install(false))) ; true ),
    alarm(Seconds, Goal, Alarm).

%! alarm_at(Time, Goal, Alarm, Options): The same, at a time of get_time/1.
alarm_at(Time, Goal, Alarm, Options) :- get_time(Now), alarm(Time - Now, Goal, Alarm, Options).

%! remove_alarm(Alarm): Removes an alarm, unless it has run.
remove_alarm(Alarm) :- ( Alarm = alarm(Number) -> '$remove_alarm'(Number) ; '$raise'(type_error(alarm, Alarm)) ).

%! call_with_depth_limit(Goal, Limit, Result): Runs Goal, in which a call deeper than Limit fails. Result is the deepest level tried, or `depth_limit_exceeded` if Goal fails after such a call.
call_with_depth_limit(Goal, Limit, Result) :-
    '$swap_depths'(Limit, 0, Outer, OuterDeepest),
    (   catch('$metered_run'(Goal, Last), Ball, '$leave_depth_limit'(Outer, OuterDeepest, Ball)),
        '$swap_depths'(Outer, OuterDeepest, _, Deepest),
        ( Last == true -> ! ; true ; '$swap_depths'(Limit, 1, _, _), fail ),
        Result = Deepest
    ;   '$swap_depths'(Outer, OuterDeepest, _, Deepest),
        Deepest > Limit,
        Result = depth_limit_exceeded
    ).

'$leave_depth_limit'(Outer, OuterDeepest, Ball) :- '$swap_depths'(Outer, OuterDeepest, _, _), throw(Ball).

%! call_with_inference_limit(Goal, Limit, Result): Runs Goal with at most Limit calls for each solution. Result is `!` for its last solution, `true` for another, or `inference_limit_exceeded`.
call_with_inference_limit(Goal, Limit, Result) :-
    '$limit_inferences'(Limit, Outer),
    (   catch('$metered_run'(Goal, Last), Ball, true),
        '$restore_inferences'(Outer),
        (   Ball == inference_limit_exceeded -> !, Result = Ball
        ;   nonvar(Ball) -> throw(Ball)
        ;   Last == true -> !, Result = !
        ;   Result = true
        ;   '$limit_inferences'(Limit, _), fail
        )
    ;   '$restore_inferences'(Outer),
        fail
    ).

'$metered_run'(Goal, Last) :-
    '$get_level'(Before),
    '$metered_call'(Goal, user, 1),
    '$get_level'(After),
    ( Before == After -> Last = true ; Last = false ).

% As call/1, under which a control construct takes a level of its own.
'$metered_call'(Qualified, Outer, Depth) :-
    '$open_module'(Qualified, Outer, Module, Goal),
    (   ( var(Goal) ; var(Module) ) -> '$raise'(instantiation_error)
    ;   '$is_control'(Goal, Module) -> '$enter'(Depth), Next is Depth + 1, '$metered_opaque'(Goal, Module, Next)
    ;   '$metered_goal'(Goal, Module, Depth)
    ).

'$is_control'((_, _), _).
'$is_control'((_ ; _), _).
'$is_control'('|'(_, _), _).
'$is_control'((_ -> _), _).
'$is_control'((_ *-> _), _).
'$is_control'(\+ _, _).
'$is_control'(!, _).
'$is_control'(Goal, Module) :- compound(Goal), '$connective'(Goal, Module).

'$metered_opaque'(Goal, Module, Depth) :- '$get_level'(Level), '$metered_body'(Goal, Module, Depth, Level).

% As '$solve'/3.
'$metered_body'(Goal, Module, Depth, _) :- var(Goal), !, '$metered_call'(Goal, Module, Depth).
'$metered_body'((A, B), Module, Depth, Level) :- !,
    '$metered_body'(A, Module, Depth, Level), '$metered_body'(B, Module, Depth, Level).
'$metered_body'(true, _, _, _) :- !.
'$metered_body'(fail, _, _, _) :- !, fail.
'$metered_body'('$rule', _, _, _) :- !.
'$metered_body'('$matches'(Term, Pattern), _, _, _) :- !, '$matches'(Term, Pattern).
'$metered_body'(!, _, _, Level) :- !, '$cut'(Level).
'$metered_body'(\+ Goal, Module, Depth, _) :- !, \+ '$metered_opaque'(Goal, Module, Depth).
'$metered_body'('|'(A, B), Module, Depth, Level) :- !, '$metered_body'((A ; B), Module, Depth, Level).
'$metered_body'((If -> Then), Module, Depth, Level) :- !,
    ( '$metered_opaque'(If, Module, Depth) -> '$metered_body'(Then, Module, Depth, Level) ).
'$metered_body'((If *-> Then), Module, Depth, Level) :- !,
    '$metered_opaque'(If, Module, Depth), '$metered_body'(Then, Module, Depth, Level).
'$metered_body'((A ; B), Module, Depth, Level) :- !,
    (   nonvar(A), A = (If -> Then)
    ->  ( '$metered_opaque'(If, Module, Depth) -> Next = Then ; Next = B )
    ;   nonvar(A), A = (If *-> Then)
    ->  ( '$metered_opaque'(If, Module, Depth) *-> Next = Then ; Next = B )
    ;   ( Next = A ; Next = B )
    ),
    '$metered_body'(Next, Module, Depth, Level).
'$metered_body'(Module:Goal, _, Depth, Level) :- atom(Module), !, '$metered_body'(Goal, Module, Depth, Level).
'$metered_body'(Goal, Module, Depth, _) :-
    (   '$is_in_line'(Goal) -> '$call'(Goal, Module)
    ;   compound(Goal), '$connective'(Goal, Module) -> '$metered_connective'(Goal, Module, Depth)
    ;   '$metered_body_goal'(Goal, Module, Depth)
    ).

'$metered_connective'(Goal, Module, Depth) :-
    Goal =.. [Name|Operands],
    (   ( Name == '-<>' ; Name == '=>' ) -> Kinds = [?, 0]
    ;   Name == '@+' -> Kinds = [0, ?]
    ;   findall(0, member(_, Operands), Kinds)
    ),
    '$metered_arguments'(Kinds, Operands, Module, Depth, Metered),
    Whole =.. [Name|Metered],
    '$call'(Whole, Module).

% In a body, call/N takes no level.
'$metered_body_goal'(Goal, Module, Depth) :-
    (   compound(Goal), functor(Goal, call, _) -> Goal =.. [_, Closure|Extra], '$metered_closure'(Module:Closure, Extra, Depth)
    ;   '$metered_goal'(Goal, Module, Depth)
    ).

'$metered_goal'(Goal, Module, Depth) :-
    '$enter'(Depth),
    '$metered_form'(Goal, Module, Depth, Kind, Home:Form),
    '$metered_kind'(Kind, Form, Home, Depth).

'$metered_kind'(twin, Goal, Module, _) :- '$call'(Goal, Module).
'$metered_kind'(leaf, Goal, Module, _) :- '$call'(Goal, Module).
'$metered_kind'(clauses, Goal, Module, Depth) :-
    '$get_level'(Level),
    '$stored_clause'(Module:Goal, Body),
    Next is Depth + 1,
    '$metered_body'(Body, Module, Next, Level).
'$metered_kind'(rules, Goal, Module, Depth) :-
    '$get_level'(Level),
    term_variables(Goal, Variables),
    (   '$stored_clause'(Module:Goal, Body),
        term_variables(Variables, Left),
        Left == Variables
    ;   '$no_matching_rule'(Goal)
    ),
    Next is Depth + 1,
    '$metered_body'(Body, Module, Next, Level).
'$metered_kind'(library, Goal, Module, Depth) :- '$metered_library'(Goal, Module, Depth).

% The predicates that searches spend their levels in take as many as in SWI-Prolog.
'$metered_library'(member(Item, List), _, Depth) :- !, List = [First|Rest], '$metered_select'(Rest, First, Item, _, Depth).
'$metered_library'(select(Item, List, Others), _, Depth) :- !,
    List = [First|Rest], '$metered_select'(Rest, First, Item, Others, Depth).
'$metered_library'(append(Front, Back, Whole), _, Depth) :- !, '$metered_append'(Front, Back, Whole, Depth).
'$metered_library'(phrase(Body, List), Module, Depth) :- !, Next is Depth + 3, '$metered_phrase'(Next, Module:Body, List, []).
'$metered_library'(phrase(Body, List, Rest), Module, Depth) :- !,
    Next is Depth + 2, '$metered_phrase'(Next, Module:Body, List, Rest).
'$metered_library'(call_with_depth_limit(Goal, Limit, Result), Module, Depth) :- !,
    Next is Depth + 1, '$enter'(Next), '$call'(call_with_depth_limit(Goal, Limit, Result), Module).
'$metered_library'(Goal, Module, Depth) :-
    Goal =.. [Name|Arguments],
    (   Name == maplist -> Arguments = [Closure|Lists], Next is Depth + 1, '$metered_map'(Lists, Module:Closure, Next)
    ;   Name == call -> Arguments = [Closure|Extra], Next is Depth + 1, '$metered_closure'(Module:Closure, Extra, Next)
    ;   '$levels_below'(Goal, Own, ToGoal),
        ( Own > 0 -> Deepest is Depth + Own, '$enter'(Deepest) ; true ),
        (   '$goal_kinds'(Goal, Name, Kinds)
        ->  Next is Depth + ToGoal, '$metered_arguments'(Kinds, Arguments, Module, Next, Metered), Call =.. [Name|Metered]
        ;   Call = Goal
        ),
        '$get_level'(Before),
        '$call'(Call, Module),
        '$get_level'(After),
        % Each solution of repeat/0 or length/2 is an inference.
        ( Before == After -> true ; '$enter'(0) )
    ).

% How far below a predicate of the library its own calls reach, and where it calls its goal.
'$levels_below'(findall(_, _, _), 6, 5) :- !.
'$levels_below'(findall(_, _, _, _), 5, 4) :- !.
'$levels_below'(bagof(_, _, _), 7, 6) :- !.
'$levels_below'(setof(_, _, _), 7, 6) :- !.
'$levels_below'(aggregate_all(_, _, _), 2, 2) :- !.
'$levels_below'(setup_call_cleanup(_, _, _), 1, 2) :- !.
'$levels_below'(memberchk(_, _), 1, 1) :- !.
'$levels_below'(length(_, _), 1, 1) :- !.
'$levels_below'(nth0(_, _, _), 1, 1) :- !.
'$levels_below'(nth1(_, _, _), 1, 1) :- !.
'$levels_below'(last(List, _), Levels, 1) :- !, '$skip_list'(Levels, List, _).
'$levels_below'(reverse(List, _), Levels, 1) :- !, '$skip_list'(Length, List, _), Levels is Length + 1.
'$levels_below'(sum_list(List, _), Levels, 1) :- !, '$skip_list'(Length, List, _), Levels is Length + 1.
'$levels_below'(_, 0, 1).

'$goal_kinds'(Goal, Name, Kinds) :-
    (   Name == (>>) -> Kinds = [?, 0]
    ;   '$predicate_properties'(system:Goal, meta_predicate(_), Properties),
        memberchk(meta_predicate(Spec), Properties),
        Spec =.. [_|Kinds]
    ).

'$metered_select'(Rest, First, Item, Others, Depth) :-
    Next is Depth + 1,
    '$enter'(Next),
    (   Rest == [] -> Item = First, Others = []
    ;   Item = First, Others = Rest
    ;   Rest = [Second|Later], Others = [First|More], '$metered_select'(Later, Second, Item, More, Next)
    ).

'$metered_append'([], Whole, Whole, _).
'$metered_append'([Item|Front], Back, [Item|Whole], Depth) :-
    Next is Depth + 1, '$enter'(Next), '$metered_append'(Front, Back, Whole, Next).

'$metered_map'([List|Lists], Closure, Depth) :- '$enter'(Depth), '$metered_items'(List, Lists, Closure, Depth).

'$metered_items'([], Lists, _, _) :- '$all_ended'(Lists).
'$metered_items'([Item|Rest], Lists, Closure, Depth) :-
    '$heads_and_tails'(Lists, Items, Rests),
    Next is Depth + 1,
    '$metered_closure'(Closure, [Item|Items], Next),
    '$metered_map'([Rest|Rests], Closure, Next).

'$all_ended'([]).
'$all_ended'([[]|Lists]) :- '$all_ended'(Lists).

'$heads_and_tails'([], [], []).
'$heads_and_tails'([[Item|Rest]|Lists], [Item|Items], [Rest|Rests]) :- '$heads_and_tails'(Lists, Items, Rests).

% Makes the goals among the arguments of a meta-predicate count.
'$metered_arguments'([], Arguments, _, _, Arguments).
'$metered_arguments'([Kind|Kinds], [Argument|Arguments], Module, Depth, [Metered|Others]) :-
    (   integer(Kind) -> Metered = system:'$metered'(Depth, Module:Argument)
    ;   Kind == (^) -> '$metered_existential'(Module:Argument, Depth, Metered)
    ;   Kind == (//) -> Metered = system:'$metered_phrase'(Depth, Module:Argument)
    ;   Metered = Argument
    ),
    '$metered_arguments'(Kinds, Arguments, Module, Depth, Others).

'$metered_existential'(Qualified, Depth, Metered) :-
    '$open_module'(Qualified, user, Module, Goal),
    (   nonvar(Goal), Goal = Variables^Inner
    ->  Metered = Variables^Rest, '$metered_existential'(Module:Inner, Depth, Rest)
    ;   Metered = system:'$metered'(Depth, Module:Goal)
    ).

'$metered_phrase'(Depth, Qualified, List, Rest) :-
    '$open_module'(Qualified, user, Module, Body),
    (   '$is_plain_phrase'(Body, List, Rest) -> '$metered_closure'(Module:Body, [List, Rest], Depth)
    ;   '$translate_grammar_body'(Body, Before, After, Goal),
        Before = List, After = Rest,
        '$metered_call'(Goal, Module, Depth)
    ).

'$metered_closure'(Qualified, Extra, Depth) :-
    '$open_module'(Qualified, user, Module, Closure),
    (   Extra == [] -> Goal = Closure
    ;   must_be(callable, Closure), Closure =.. Parts, append(Parts, Extra, All), Goal =.. All
    ),
    '$metered_call'(Goal, Module, Depth).

'$metered'(Depth, Goal) :- '$metered_call'(Goal, user, Depth).
'$metered'(Depth, Closure, A) :- '$metered_closure'(Closure, [A], Depth).
'$metered'(Depth, Closure, A, B) :- '$metered_closure'(Closure, [A, B], Depth).
'$metered'(Depth, Closure, A, B, C) :- '$metered_closure'(Closure, [A, B, C], Depth).
'$metered'(Depth, Closure, A, B, C, D) :- '$metered_closure'(Closure, [A, B, C, D], Depth).
'$metered'(Depth, Closure, A, B, C, D, E) :- '$metered_closure'(Closure, [A, B, C, D, E], Depth).
'$metered'(Depth, Closure, A, B, C, D, E, F) :- '$metered_closure'(Closure, [A, B, C, D, E, F], Depth).
'$metered'(Depth, Closure, A, B, C, D, E, F, G) :- '$metered_closure'(Closure, [A, B, C, D, E, F, G], Depth).
