% Control. The compiler expands most of these in line; the definitions serve goals that are built at run time.

:- meta_predicate(\+(0)).
:- meta_predicate((not(0), once(0), ignore(0), forall(0, 0), catch(0, ?, 0), apply(:, +))).
:- meta_predicate((setup_call_cleanup(0, 0, 0), call_cleanup(0, 0))).

%! true: Succeeds.
true.

%! fail: Fails. So does `false`.
fail :- fail.
false :- fail.

%! repeat: Succeeds again on every backtracking.
repeat.
repeat :- repeat.

%! \+(Goal): Goal has no solution. So says `not/1`.
\+(Goal) :- \+ call(Goal).
not(Goal) :- \+ call(Goal).

%! once(Goal): The first solution of Goal.
once(Goal) :- call(Goal), !.

%! ignore(Goal): The first solution of Goal, if it has one.
ignore(Goal) :- ( call(Goal) -> true ; true ).

%! forall(Condition, Action): Action holds for every solution of Condition.
forall(Condition, Action) :- \+ ( call(Condition), \+ call(Action) ).

%! catch(Goal, Catcher, Recovery): Runs Goal. If it throws a ball that unifies with Catcher, undoes it and runs Recovery.
catch(Goal, Catcher, Recovery) :- catch(call(Goal), Catcher, call(Recovery)).

%! apply(Goal, Arguments): Runs Goal with the items of the list as more arguments.
apply(Goal, Arguments) :- Call =.. [call, Goal|Arguments], call(Call).

%! setup_call_cleanup(Setup, Goal, Cleanup): Runs Setup once, then Goal, and Cleanup as soon as Goal is done with.
setup_call_cleanup(Setup, Goal, Cleanup) :- once(Setup), call_cleanup(Goal, Cleanup).

%! call_cleanup(Goal, Cleanup): The same without a set-up.
call_cleanup(Goal, Cleanup) :- '$push_handler'(Cleanup), '$get_level'(Level), call(Goal), '$exit_handler'(Level).

% '$solve'(Goal, Module, Level) interprets the constructs that a cut passes through. A cut goes back to Level.
% Its heads repeat those of the classifier in Rust, since a switch on them is faster than asking it.
'$solve'(Goal, Module, _) :- var(Goal), !, '$call'(Goal, Module).
'$solve'((A, B), Module, Level) :- !, '$solve'(A, Module, Level), '$solve'(B, Module, Level).
'$solve'(true, _, _) :- !.
'$solve'(!, _, Level) :- !, '$cut'(Level).
'$solve'((A ; B), Module, Level) :- !, '$solve_or'(A, B, Module, Level).
'$solve'('|'(A, B), Module, Level) :- !, '$solve_or'(A, B, Module, Level).
'$solve'((If -> Then), Module, Level) :- !, ( '$solve_opaque'(If, Module) -> '$solve'(Then, Module, Level) ).
'$solve'((If *-> Then), Module, Level) :- !, '$solve_opaque'(If, Module), '$solve'(Then, Module, Level).
'$solve'(Module:Goal, _, Level) :- atom(Module), !, '$solve'(Goal, Module, Level).
'$solve'(Goal, Module, Level) :-
    compound(Goal), '$connective'(Goal, Module), !, '$solve_connective'(Goal, Module, Level).
'$solve'(forall(Scope), Module, Level) :- '$is_quantified'(forall(Scope), Module), !, Scope = \(Binder, Goal),
    '$enter_forall'(Goal, Outer), '$rename'(Binder, Goal, Variables, Renamed), '$new_constants'(Variables),
    '$solve'(Renamed, Module, Level), '$leave_forall'(Outer).
'$solve'(exists(Scope), Module, Level) :- '$is_quantified'(exists(Scope), Module), !, Scope = \(Binder, Goal),
    '$rename'(Binder, Goal, _, Renamed), '$solve'(Renamed, Module, Level).
'$solve'(Goal, Module, _) :- '$call'(Goal, Module).

'$solve_opaque'(Goal, Module) :- '$get_level'(Level), '$solve'(Goal, Module, Level).

'$solve_or'(A, B, Module, Level) :-
    (   nonvar(A), A = (If -> Then)
    ->  ( '$solve_opaque'(If, Module) -> '$solve'(Then, Module, Level) ; '$solve'(B, Module, Level) )
    ;   nonvar(A), A = (If *-> Then)
    ->  ( '$solve_opaque'(If, Module) *-> '$solve'(Then, Module, Level) ; '$solve'(B, Module, Level) )
    ;   '$solve'(A, Module, Level)
    ;   '$solve'(B, Module, Level)
    ).

'$solve_connective'('-<>'(Formula, Goal), Module, Level) :- !,
    '$assume'(Module:Formula, '$solve'(Goal, Module, Level)).
'$solve_connective'('=>'(Formula, Goal), Module, Level) :- !,
    '$solve_connective'('-<>'(!(Formula), Goal), Module, Level).
'$solve_connective'(&(A, B), Module, Level) :- !,
    '$begin_with'(Frame), '$solve'(A, Module, Level), '$middle_with'(Frame, B), '$solve'(B, Module, Level),
    '$end_with'(Frame).
'$solve_connective'(@+(Goal, Ticks), Module, Level) :- !,
    '$expect_ticks', '$after'(Ticks, '$solve'(Goal, Module, Level)).
'$solve_connective'(Goal, Module, Level) :-
    Goal =.. [Prefix, First|Others],
    '$conjoin'(Others, First, Inner),
    (   Prefix == (@)
    ->  '$expect_ticks', '$after'(1, '$solve'(Inner, Module, Level))
    ;   '$begin_bang'(Frame), '$solve'(Inner, Module, Level), '$end_bang'(Frame)
    ).

'$conjoin'([], Goal, Goal).
'$conjoin'([Next|Others], Goal, (Goal, Rest)) :- '$conjoin'(Others, Next, Rest).
