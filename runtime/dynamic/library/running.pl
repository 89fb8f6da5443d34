% Control.
%
% Clean-up, determinism, the end of a run, and what stands in for threads.

:- meta_predicate
    setup_call_catcher_cleanup(0, 0, ?, 0), call_cleanup(0, ?, 0), $(0), at_halt(0), call_dcg(//, ?, ?), with_mutex(+, 0),
    concurrent_maplist(1, ?), concurrent_maplist(2, ?, ?), concurrent_maplist(3, ?, ?, ?), concurrent_forall(0, 0),
    concurrent_forall(0, 0, +), concurrent(+, :, +).

%! setup_call_catcher_cleanup(Setup, Goal, Catcher, Cleanup): As setup_call_cleanup/3, if Catcher unifies with how Goal ends: exit, fail, exception(Ball), or `!` for any other way.
setup_call_catcher_cleanup(Setup, Goal, Catcher, Cleanup) :- once(Setup), call_cleanup(Goal, Catcher, Cleanup).

%! call_cleanup(Goal, Catcher, Cleanup): The same without a set-up.
call_cleanup(Goal, Catcher, Cleanup) :-
    '$new_counter'(Ended),
    call_cleanup('$call_to_end'(Goal, Ended, End), '$clean_up_cut'(Ended, Catcher, user:Cleanup)),
    (   var(End) -> true
    ;   End = exception(Ball) -> catch('$clean_up_as'(End, Catcher, Cleanup), _, true), throw(Ball)
    ;   '$clean_up_as'(End, Catcher, Cleanup), End == exit
    ).

% End stays unbound while Goal may have more solutions.
'$call_to_end'(Goal, Ended, End) :-
    (   catch(call_det(Goal, Last), Ball, true),
        ( nonvar(Ball) -> !, End = exception(Ball) ; Last == true -> !, End = exit ; true )
    ;   End = fail
    ),
    ( var(End) -> true ; '$add_to_counter'(Ended, 1, _) ).

'$clean_up_cut'(Ended, Catcher, Cleanup) :- ( '$add_to_counter'(Ended, 0, 0) -> '$clean_up_as'(!, Catcher, Cleanup) ; true ).

'$clean_up_as'(End, Catcher, Cleanup) :- ( End = Catcher, call(Cleanup) -> true ; true ).

%! $(Goal): The first solution of Goal, or a determinism error if it has none. `$/0` is a cut in a compiled clause.
$(Goal) :- ( call(Goal) -> true ; throw(error(determinism_error(Goal, det, fail, goal), _)) ).
($).

%! det(Indicators): Says that predicates are deterministic. It is not checked.
det(_).

%! call_dcg(Body, Before, After): As phrase/3, for states that need not be lists.
call_dcg(Body, Before, After) :-
    (   '$is_plain_phrase'(Body, _, _) -> call(Body, Before, After)
    ;   '$translate_grammar_body'(Body, First, Last, Goal),
        First = Before, Last = After,
        call(Goal)
    ).

%! abort: Throws `'$aborted'`.
abort :- atom_concat($, aborted, Ball), throw(Ball).

:- dynamic('$at_halt'/1).

%! at_halt(Goal): Runs Goal once when the program ends, before those that were given earlier.
at_halt(Goal) :- must_be(callable, Goal), asserta('$at_halt'(Goal)).

'$run_at_halt' :-
    (   retract('$at_halt'(Goal)),
        catch(once(Goal), Ball, '$report_error'('at_halt/1', Ball)),
        fail
    ;   true
    ).

%! thread_self(Thread): Thread is `main`, the only one.
thread_self(main).

%! with_mutex(Mutex, Goal): The same as once(Goal), since there is one thread.
with_mutex(_, Goal) :- call(Goal), !.

%! mutex_create(Mutex): Gives a name for with_mutex/2. mutex_lock/1, mutex_unlock/1 and mutex_destroy/1 do nothing.
mutex_create(Mutex) :- ( var(Mutex) -> gensym(mutex_, Mutex) ; true ).
mutex_lock(_).
mutex_unlock(_).
mutex_destroy(_).

%! concurrent_maplist(Goal, As): The first solution of Goal for each item, in sequence. So for two and three lists.
concurrent_maplist(Goal, As) :- maplist('$call_once'(user:Goal), As), !.
concurrent_maplist(Goal, As, Bs) :- maplist('$call_once'(user:Goal), As, Bs), !.
concurrent_maplist(Goal, As, Bs, Cs) :- maplist('$call_once'(user:Goal), As, Bs, Cs), !.

'$call_once'(Goal, A) :- call(Goal, A), !.
'$call_once'(Goal, A, B) :- call(Goal, A, B), !.
'$call_once'(Goal, A, B, C) :- call(Goal, A, B, C), !.

%! concurrent_forall(Condition, Action): The same as forall/2. It also takes options, and ignores them.
concurrent_forall(Condition, Action) :- forall(Condition, Action).
concurrent_forall(Condition, Action, _) :- forall(Condition, Action).

%! concurrent(Threads, Goals, Options): Runs each goal of the list once, in sequence.
concurrent(_, Qualified, _) :-
    '$open_module'(Qualified, user, Module, Goals),
    must_be(list, Goals),
    '$each_once'(Goals, Module).

'$each_once'([], _).
'$each_once'([Goal|Goals], Module) :- call(Module:Goal), !, '$each_once'(Goals, Module).
