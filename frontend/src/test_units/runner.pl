% Runs tests. The compiler adds these facts, in which a goal is `none` or goal(Number, Variables):
%
%   unit(Unit, Name, Frame)
%   test(Test, Unit, Name, Title)
%   case(Test, Frame, each(Generator, Names), body(Goal, Expectation, Seconds))
%
% A frame is frame(Place, Mark, Condition, Setup, Cleanup). An outcome is `passed`, `left_choice`, skipped(Reason) or
% failed(Kind, Text), where only the kind `no_answer` can be explained.

% run_tests/0,1.
run_named(Names) :-
    ( is_list(Names) -> All = Names ; All = [Names] ),
    findall(Test, ( member(Name, All), named(Name, Test) ), Tests),
    run_aloud(Tests).

run_all :-
    findall(Test, test(Test, _, _, _), Tests),
    run_aloud(Tests).

named(Name, Test) :-
    must_be(nonvar, Name),
    ( Name = UnitName:Own -> true ; UnitName = Name ),
    (   unit(Unit, UnitName, _), test(_, Unit, Own1, _), \+ \+ is_among(Own1, Own)
    ->  test(Test, Unit, Own2, _), \+ \+ is_among(Own2, Own)
    ;   existence_error(unit_test, Name)
    ).

is_among(Name, Names) :- ( is_list(Names) -> memberchk(Name, Names) ; Name = Names ).

run_aloud([]) :- !, format(user_error, 'error: the program has no tests~n', []), fail.
run_aloud(Tests) :-
    findall(Verdict, verdicts(Tests, aloud, Verdict), Verdicts),
    count(passed, Verdicts, Passed), count(failed, Verdicts, Failed), count(skipped, Verdicts, Skipped),
    format(user_output, '~N~d passed, ~d failed, ~d skipped~n', [Passed, Failed, Skipped]),
    Failed =:= 0.

count(Item, Items, Count) :- findall(x, member(Item, Items), Found), length(Found, Count).

% `tllp test` lists the tests in one file, and reads what becomes of them from another, even if one of them halts.
run_planned(Plan, Journal) :-
    open(Plan, read, Stream), read(Stream, Tests), close(Stream),
    ( verdicts(Tests, journal(Journal), _), fail ; true ).

% Runs tests again, for a tool that watches the calls of begin_body/1 and body_failed/1.
rerun(Tests, Seconds) :- ( verdicts(Tests, again(Seconds), _), fail ; true ).

silence :- open_null_stream(Null), set_stream(Null, alias(user_output)), set_stream(Null, alias(user_error)), set_output(Null).

begin_body(_).
body_failed(_).

% One answer for each test. Those of a unit run together, even if another unit stands among them. A test may give
% user_output another stream.
verdicts(Tests, Kind, Verdict) :-
    once(stream_property(Stream, alias(user_output))),
    findall(Unit-Test, ( member(Test, Tests), test(Test, Unit, _, _) ), Pairs),
    keysort(Pairs, Sorted), group_pairs_by_key(Sorted, Units),
    member(Unit-Own, Units),
    unit_verdict(Unit, Own, report(Kind, Stream), Verdict).

% The unit's setup is a part of its first test, and its cleanup of the last.
unit_verdict(Unit, [First|Others], Report, Verdict) :-
    unit(Unit, _, Frame),
    announce(Report, First, AtFirst),
    prepare(Frame, 'the unit''s', State),
    last([First|Others], Last),
    ( Test = First, Written = AtFirst ; member(Test, Others), announce(Report, Test, Written) ),
    (   State == ready
    ->  test_outcomes(Test, Report, Own),
        ( Test == Last -> tidy(Frame, 'the unit''s', Own, Outcomes) ; Outcomes = Own )
    ;   Outcomes = [State]
    ),
    conclude(Report, Test, Written, Outcomes, Verdict).

test_outcomes(Test, Report, Outcomes) :-
    case(Test, Frame, each(Generator, Names), Body),
    Frame = frame(Place, Mark, _, _, _),
    (   Mark = blocked(Reason)
    ->  Outcomes = [skipped(Reason)]
    ;   catch(findall(Outcome, ( run(Generator), instance(Test, Report, Frame, Names, Body, Outcome) ), All), Ball,
              ( threw(Place, 'the generator', Ball, Problem), All = [Problem] )),
        (   All == [] -> Outcomes = [skipped('forall has no instance')]
        ;   Mark = fixme(Reason), memberchk(failed(_, _), All) -> Outcomes = [skipped(fixme(Reason))]
        ;   Outcomes = All
        )
    ).

instance(Test, Report, Frame, Names, body(Goal, Expectation, Own), Outcome) :-
    copy_term_nat(Names, Given),
    prepare(Frame, the, State),
    (   State == ready
    ->  ( Report = report(again(Most), _) -> Seconds = some(Most) ; Seconds = Own ),
        judge_within(Seconds, Test, Expectation, Goal, Finding),
        Frame = frame(Place, _, _, _, _),
        outcome(Finding, Place, Given, First),
        tidy(Frame, the, [First], Outcomes),
        member(Outcome, Outcomes)
    ;   Outcome = State
    ).

run(none).
run(goal(Number, Variables)) :- goal(Number, Variables).

% Result is `true`, `false` or threw(Ball).
attempt(Goal, Result) :-
    catch(( run(Goal) -> Result = true ; Result = false ), Ball, Result = threw(Ball)).

% State is `ready`, or the outcome of what cannot run.
prepare(frame(_, blocked(Reason), _, _, _), _, skipped(Reason)) :- !.
prepare(frame(Place, _, Condition, Setup, _), Whose, State) :-
    attempt(Condition, Allowed),
    (   Allowed == false -> State = skipped('the condition does not hold')
    ;   Allowed \== true -> step_failed(Place, Whose, condition, Allowed, State)
    ;   attempt(Setup, Result),
        ( Result == true -> State = ready ; step_failed(Place, Whose, setup, Result, State) )
    ).

tidy(frame(Place, _, _, _, Cleanup), Whose, Before, After) :-
    attempt(Cleanup, Result),
    (   Result == true -> After = Before
    ;   step_failed(Place, Whose, cleanup, Result, Problem), append(Before, [Problem], After)
    ).

% A finding is `passed`, `left_choice`, `no_answer`, or what outcome/4 takes.
judge(succeeds(Checks, Determinacy), Goal, Finding) :-
    catch(( call_cleanup(run(Goal), Ended = true), ( Ended == true -> Left = passed ; Left = left_choice )
          ->  check(Checks, Found),
              ( Found \== passed -> Finding = Found ; Determinacy == nondet -> Finding = passed ; Finding = Left )
          ;   Finding = no_answer
          ), Ball, Finding = threw(success, Ball)).
judge(fails, Goal, Finding) :-
    attempt(Goal, Result),
    ( Result == false -> Finding = passed ; Result = threw(Ball) -> Finding = threw(failure, Ball) ; Finding = succeeded ).
judge(throws(Wanted), Goal, Finding) :-
    attempt(Goal, Result),
    ( Result = threw(Ball), subsumes_term(Wanted, Ball) -> Finding = passed ; Finding = did_not_throw(Wanted, Result) ).
judge(answers(Kind, Template, Comparison, List), Goal, Finding) :-
    catch(( findall(Template, run(Goal), Answers),
            ( Kind == set -> sort(Answers, Got), sort(List, Wanted) ; Got = Answers, Wanted = List ),
            ( agree(Got, Wanted, Comparison) -> Finding = passed ; Finding = differs(Got, Wanted) )
          ), Ball, Finding = threw(answers, Ball)).

check([], passed).
check([check(Goal, Shown)|Checks], Finding) :-
    (   run(Goal) -> check(Checks, Finding)
    ;   Shown = equal(Got, Wanted) -> Finding = differs(Got, Wanted)
    ;   Shown = goal(Instance), Finding = does_not_hold(Instance)
    ).

agree([], [], _).
agree([Got|Gots], [Wanted|Wanteds], Comparison) :- goal(Comparison, [Got, Wanted]), agree(Gots, Wanteds, Comparison).

judge_within(none, Test, Expectation, Goal, Finding) :-
    begin_body(Test),
    judge(Expectation, Goal, Finding),
    ( Finding == no_answer -> body_failed(Test) ; true ).
% The test may catch the exception that ends its time.
judge_within(some(Seconds), Test, Expectation, Goal, Finding) :-
    get_time(Start),
    catch(call_with_time_limit(Seconds, judge_within(none, Test, Expectation, Goal, Found)), Ball, Found = threw(success, Ball)),
    get_time(End),
    (   ( Found == threw(success, time_limit_exceeded) ; number(Seconds), End - Start >= Seconds ) -> Finding = late(Seconds)
    ;   Finding = Found
    ).
