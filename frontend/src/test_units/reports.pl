% What is said of tests. A report is report(Kind, Stream), of the kind `aloud`, journal(File) or again(Seconds), which
% says nothing.

% Written counts the characters on the stream so far.
announce(report(again(_), _), _, _) :- !.
announce(Report, Test, Written) :-
    note(Report, started, Test, ''),
    Report = report(_, Stream),
    write_title(Stream, Test),
    character_count(Stream, Written).

write_title(Stream, Test) :-
    test(Test, _, _, Title),
    format(Stream, '~Ntest ~w ... ', [Title]),
    flush_output(Stream).

conclude(report(again(_), _), _, _, _, passed) :- !.
conclude(Report, Test, Written, Outcomes, Verdict) :-
    Report = report(_, Stream),
    ( character_count(Stream, Written) -> true ; write_title(Stream, Test) ),
    findall(Kind-Text, member(failed(Kind, Text), Outcomes), Problems),
    (   Problems \== [] -> Verdict = failed, format(Stream, 'FAILED~n', [])
    ;   memberchk(left_choice, Outcomes) -> Verdict = passed, format(Stream, 'ok, but left a choice point~n', [])
    ;   memberchk(passed, Outcomes) -> Verdict = passed, format(Stream, 'ok~n', [])
    ;   Outcomes = [skipped(Reason)|_], Verdict = skipped, format(Stream, 'skipped: ~w~n', [Reason])
    ),
    flush_output(Stream),
    note_problems(Problems, 5, Report, Test),
    note(Report, Verdict, Test, '').

note_problems([], _, _, _).
note_problems([Kind-Text|Problems], Room, Report, Test) :-
    (   Room =:= 0
    ->  length([_|Problems], Count),
        format(atom(More), '  and ~D more~n', [Count]),
        note(Report, problem, Test, More)
    ;   note(Report, Kind, Test, Text),
        Less is Room - 1,
        note_problems(Problems, Less, Report, Test)
    ).

% An entry of the journal is a line with its kind, its test and the length of its text, and then the text.
note(report(aloud, Stream), _, _, Text) :- write(Stream, Text).
note(report(journal(File), _), Kind, Test, Text) :-
    atom_length(Text, Length),
    open(File, append, Stream, [encoding(utf8)]),
    format(Stream, '~w ~d ~d~n~w', [Kind, Test, Length, Text]),
    close(Stream).

outcome(passed, _, _, passed) :- !.
outcome(left_choice, _, _, left_choice) :- !.
outcome(Finding, Place, Given, failed(Kind, Text)) :-
    ( Finding == no_answer -> Kind = no_answer ; Kind = problem ),
    findall(for-Binding, ( member(Name = Value, Given), shown(Value, Shown), atomic_list_concat([Name, ' = ', Shown], Binding) ), Instance),
    rows(Finding, Own),
    append(Instance, Own, Rows),
    problem_text(Place, Rows, Text).

rows(no_answer, [expected-success, got-failure]).
rows(late(Seconds), [expected-Text, got-'a longer run']) :- format(atom(Text), 'an end within ~w seconds', [Seconds]).
rows(succeeded, [expected-failure, got-success]).
rows(threw(Wanted, Ball), [expected-Wanted|Rows]) :- ball_rows(Ball, Rows).
rows(did_not_throw(Ball, Result), [expected-Wanted|Rows]) :-
    exception_text(Ball, Wanted),
    ( Result == true -> Rows = [got-success] ; Result = threw(Other) -> ball_rows(Other, Rows) ; Rows = [got-failure] ).
rows(does_not_hold(Goal), [expected-Text, got-'that it does not hold']) :- shown(Goal, Text).
rows(differs(Got, Wanted), [expected-WantedText, got-GotText|Rows]) :-
    lettered(Wanted-Got, WantedCopy-GotCopy), shown(WantedCopy, WantedText), shown(GotCopy, GotText),
    (   atom_length(GotText, Length), Length > 70, is_list(Got), is_list(Wanted), first_difference(Got, Wanted, 1, Text)
    ->  Rows = [first-Text]
    ;   Rows = []
    ).

ball_rows(Ball, [got-Text|Rows]) :-
    exception_text(Ball, Text),
    ( subsumes_term(error(_, _), Ball) -> '$describe_ball'(Ball, Message), Rows = [meaning-Message] ; Rows = [] ).

exception_text(Ball, Text) :- shown(Ball, Shown), atom_concat('the exception ', Shown, Text).

first_difference([Got|Gots], [Wanted|Wanteds], Position, Text) :-
    Got =@= Wanted, !,
    Next is Position + 1,
    first_difference(Gots, Wanteds, Next, Text).
first_difference(Gots, Wanteds, Position, Text) :-
    Gots-Wanteds \== []-[],
    item_text(Gots, Got), item_text(Wanteds, Wanted),
    format(atom(Text), 'item ~d is ~w in place of ~w', [Position, Got, Wanted]).

item_text([], 'the end').
item_text([Item|_], Text) :- shown(Item, Text).

step_failed(Place, Whose, Step, Result, Outcome) :-
    atomic_list_concat([Whose, ' ', Step], What),
    (   Result = threw(Ball) -> threw(Place, What, Ball, Outcome)
    ;   atom_concat(What, ' failed', Text), problem_text(Place, [problem-Text], All), Outcome = failed(problem, All)
    ).

threw(Place, What, Ball, failed(problem, All)) :-
    atom_concat(What, ' raised an exception', Text),
    ball_rows(Ball, Rows),
    problem_text(Place, [problem-Text|Rows], All).

problem_text(Place, Rows, Text) :-
    findall(Line, ( member(Label-Value, Rows), format(atom(Line), '~t~w:~11| ~w~n', [Label, Value]) ), Lines),
    atomic_list_concat([' --> ', Place, '\n'|Lines], Text).

% Variables are written as letters, so that every run says the same.
lettered(Term, Copy) :- copy_term_nat(Term, Copy), ( acyclic_term(Copy) -> numbervars(Copy, 0, _) ; true ).

shown(Term, Text) :-
    lettered(Term, Copy),
    format(atom(Whole), '~W', [Copy, [quoted(true), numbervars(true)]]),
    ( sub_atom(Whole, 0, 400, After, Start), After > 0 -> atom_concat(Start, '...', Text) ; Text = Whole ).
