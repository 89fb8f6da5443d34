% The loop with keywords. Its clauses become a list of parts, and each kind of part has its place in the expansion:
%
%   let(Bindings)          one binding form, inside the earlier ones
%   step(First, Later)     what a `for` does before the first round, and before each later one
%   count(Step)            the same for `repeat`, which comes before the body wherever it stands
%   do(Form)               a form of the body
%   latch(Form)            what ends a round
%   initially(Form), finally(Form), result(Form), named(Name)
%   into(Name, Kind, Held) a variable that gathers values, or nil for the result
%   settle(Form)           what gives such a variable its value when the rounds end

derive([loop, Word|Rest], [block, Name, [block, '$ loop', Loop]]) :- '$symbol'(Word), Word \== [], Word \== t, !,
    with_marks([Word|Rest], [Word|Rest], Clauses), loop_parts(Clauses, Found), with_gatherers(Found, [], Parts),
    ( parts_of(named, Parts, [Name|_]) -> true ; Name = [] ), ( parts_of(result, Parts, [Result|_]) -> true ; Result = [] ),
    parts_of(initially, Parts, Initially), parts_of(finally, Parts, Finally), parts_of(settle, Parts, Settled), rounds(Parts, Rounds),
    parts_of(let, Parts, Groups),
    within_lets(Groups, [progn, [block, '$ rounds', [progn|Initially], Rounds], [progn|Settled], [progn|Finally], Result], Loop).
derive([loop|Body], [block, [], ['$ repeat'|Body]]) :- !.

parts_of(_, [], []) :- !.
parts_of(Kind, [Part|Parts], Found) :- parts_of(Kind, Parts, Later), ( part(Part, Kind, Own) -> Found = [Own|Later] ; Found = Later ).

part(let(Bindings), let, Bindings).  part(latch(Form), latch, Form).  part(initially(Form), initially, Form).
part(finally(Form), finally, Form).  part(result(Form), result, Form).  part(named(Name), named, Name).
part(settle(Form), settle, Form).  part(count(Step), count, Step).

within_lets([], Body, Body) :- !.
within_lets([Bindings|Groups], Body, [let, Bindings, Inner]) :- within_lets(Groups, Body, Inner).

% If the first round starts in its own way, that comes before the loop, so that no variable is nil inside it.
rounds(Parts, Rounds) :-
    leading_steps(Parts, Firsts, Laters, Rest), round_forms(Rest, Body, Flags), parts_of(latch, Parts, Latches),
    (   Firsts == Laters -> Loop = ['$ repeat', [progn|Firsts], [progn|Body], [progn|Latches]]
    ;   Loop = [progn, [progn|Firsts], ['$ repeat', [progn|Body], [progn|Latches], [progn|Laters]]]
    ),
    Rounds = [let, Flags, Loop].

leading_steps([step(First, Later)|Parts], [First|Firsts], [Later|Laters], Rest) :- !, leading_steps(Parts, Firsts, Laters, Rest).
leading_steps([count(Step)|Parts], [Step|Firsts], [Step|Laters], Rest) :- !, leading_steps(Parts, Firsts, Laters, Rest).
leading_steps([Part|Parts], Firsts, Laters, Rest) :- \+ Part = do(_), !, leading_steps(Parts, Firsts, Laters, Rest).
leading_steps(Rest, Counts, Counts, Rest) :- parts_of(count, Rest, Counts).

round_forms([], [], []) :- !.
round_forms([Part|Parts], Forms, Flags) :-
    round_forms(Parts, Later, Others),
    (   Part = step(First, Next), First \== Next
    ->  temporary(Flag), Flags = [Flag|Others], Forms = [[if, Flag, Next, [progn, [!, Flag, t], First]]|Later]
    ;   Flags = Others, ( ( Part = step(Form, _) -> true ; Part = do(Form) ) -> Forms = [Form|Later] ; Forms = Later )
    ).

% A keyword of the loop may be written with a colon.
word([Written|Rest], Word, Rest) :- '$symbol'(Written), ( atom_concat(:, Bare, Written) -> Word = Bare ; Word = Written ).

loop_parts([], []) :- !.
loop_parts(Clauses, Parts) :-
    ( word(Clauses, Word, After), loop_clause(Word, After, Own, Rest) -> true ; refuse_clause(Clauses) ),
    loop_parts(Rest, Later), joined(Own, Later, Parts).

refuse_clause([First|_]) :- refuse(First, 'starts no clause of loop, or what follows it is malformed').

loop_clause(named, [Name|Rest], [named(Name)], Rest) :- !.
loop_clause(with, Clauses, [let(Bindings), let(Inner)], Rest) :- !, with_bindings(Clauses, Bindings, Inner, Rest).
loop_clause(Word, Clauses, Parts, Rest) :- among(Word, [for, as]), !, for_parts(Clauses, Parts, Rest).
loop_clause(repeat, [Count|Rest], [let([[Left, Count]]), count(Step)], Rest) :- !,
    temporary(Left), Step = [if, [>, Left, 0], [!, Left, ['1-', Left]], ['loop-finish']].
loop_clause(while, [Test|Rest], [do([if, Test, [], ['loop-finish']])], Rest) :- !.
loop_clause(until, [Test|Rest], [do([if, Test, ['loop-finish'], []])], Rest) :- !.
loop_clause(always, [Test|Rest], [do([if, Test, [], ['return-from', '$ loop', []]]), result(t)], Rest) :- !.
loop_clause(never, [Test|Rest], [do([if, Test, ['return-from', '$ loop', []], []]), result(t)], Rest) :- !.
loop_clause(thereis, [Test|Rest], [do([let, [['$ found', Test]], [if, '$ found', ['return-from', '$ loop', '$ found'], []]])], Rest) :- !.
loop_clause(initially, Clauses, [initially(Form)], Rest) :- !, loop_forms(Clauses, Form, Rest).
loop_clause(finally, Clauses, [finally(Form)], Rest) :- !, loop_forms(Clauses, Form, Rest).
loop_clause(Word, Clauses, [do(Form)|Parts], Rest) :- loop_action(Word, Clauses, Form, Parts, Rest).

loop_forms([First|Clauses], [progn, First|Forms], Rest) :- compound_forms(Clauses, Forms, Rest).

compound_forms([Form|Clauses], [Form|Forms], Rest) :- ( Form = [_|_] -> true ; inside(Form, _) ), !, compound_forms(Clauses, Forms, Rest).
compound_forms(Rest, [], Rest).

loop_action(Word, Clauses, Form, [], Rest) :- among(Word, [do, doing]), !, loop_forms(Clauses, Form, Rest).
loop_action(return, [Value|Rest], ['return-from', '$ loop', Value], [], Rest) :- !.
loop_action(Word, [Test|Clauses], Form, Parts, Rest) :- among(Word, [when, if, unless]), !,
    ( Clauses = [Action, it|After] -> Plain = [Action, ['$ it']|After], Condition = '$ tested' ; Plain = Clauses, Condition = Test ),
    loop_actions(Plain, Then, ThenParts, AfterThen),
    (   word(AfterThen, else, Others) -> loop_actions(Others, Else, ElseParts, AfterElse), joined(ThenParts, ElseParts, Parts)
    ;   Else = [], Parts = ThenParts, AfterElse = AfterThen
    ),
    ( word(AfterElse, end, Later) -> Rest = Later ; Rest = AfterElse ),
    ( Word == unless -> Choice = [if, Condition, Else, Then] ; Choice = [if, Condition, Then, Else] ),
    ( Condition == Test -> Form = Choice ; Form = [let, [[Condition, Test]], Choice] ).
loop_action(Word, [Value|Clauses], Form, [into(Name, Kind, Held)], Rest) :-
    gathering(Word, Usual, Way),
    (   word(Clauses, into, [Marked|After])
    ->  ( Marked = watched(Name) -> true ; Name = Marked ), is_name(Name), atom_concat('$ ', Name, Held)
    ;   Marked = [], Name = [], Held = '$ result', After = Clauses
    ),
    without_type(After, _, Rest),
    (   Usual == list, Marked \== Name -> Kind = watched, added(Way, Name, Held, Value, Form)
    ;   Kind = Usual, ( Kind == list -> Target = Held ; Name == [] -> Target = Held ; Target = Name ), gathered(Way, Target, Value, Form)
    ).

loop_actions(Clauses, Form, Parts, Rest) :-
    word(Clauses, Word, After), loop_action(Word, After, Own, OwnParts, Later),
    (   word(Later, and, More)
    ->  loop_actions(More, Others, OtherParts, Rest), Form = [progn, Own, Others], joined(OwnParts, OtherParts, Parts)
    ;   Form = Own, Parts = OwnParts, Rest = Later
    ).

gathering(Word, list, collect) :- among(Word, [collect, collecting]), !.
gathering(Word, list, append) :- among(Word, [append, appending, nconc, nconcing]), !.
gathering(Word, total, sum) :- among(Word, [sum, summing]), !.
gathering(Word, total, count) :- among(Word, [count, counting]), !.
gathering(Word, extreme, max) :- among(Word, [maximize, maximizing]), !.
gathering(Word, extreme, min) :- among(Word, [minimize, minimizing]).

% A list is gathered backwards.
gathered(collect, Target, Value, [push, Value, Target]) :- !.
gathered(append, Target, Value, [!, Target, [revappend, Value, Target]]) :- !.
gathered(sum, Target, Value, [incf, Target, Value]) :- !.
gathered(count, Target, Test, [if, Test, [incf, Target], []]) :- !.
gathered(Extreme, Target, Value, [let, [['$ value', Value]], [!, Target, [Extreme, '$ value', [or, Target, '$ value']]]]).

% A list that the rounds look at grows at its end, which Last holds.
added(Way, Name, Last, Value, [let, [['$ cells', Cells]], [if, Last, [progn, [rplacd, Last, '$ cells'], [!, Last, [last, Last]]],
                                                                     [!, Last, [last, [!, Name, '$ cells']]]]]) :-
    ( Way == collect -> Cells = [list, Value] ; Cells = ['copy-list', Value] ).

with_marks([], _, []) :- !.
with_marks(Clauses, All, [into, watched(Name)|Marked]) :-
    word(Clauses, into, [Name|Rest]), is_watched(Name, All), !, with_marks(Rest, All, Marked).
with_marks([Clause|Clauses], All, [Clause|Marked]) :- with_marks(Clauses, All, Marked).

is_watched(Name, [First|Others]) :-
    (   word([First|Others], into, [_|Rest]) -> is_watched(Name, Rest)
    ;   word([First|Others], finally, After) -> compound_forms(After, _, Rest), is_watched(Name, Rest)
    ;   occurs_in(Name, First) -> true
    ;   is_watched(Name, Others)
    ).

% Gives each variable that gathers values its binding, once.
with_gatherers([], _, []) :- !.
with_gatherers([into(Name, Kind, Held)|Found], Seen, Parts) :- !,
    with_gatherers(Found, [Name|Seen], Later), ( among(Name, Seen) -> Own = [] ; gatherer(Kind, Name, Held, Own) ),
    joined(Own, Later, Parts).
with_gatherers([Part|Found], Seen, [Part|Parts]) :- with_gatherers(Found, Seen, Parts).

gatherer(list, [], Held, [let([Held]), result([reverse, Held])]) :- !.
gatherer(total, [], Held, [let([[Held, 0]]), result(Held)]) :- !.
gatherer(extreme, [], Held, [let([Held]), result([or, Held, 0])]) :- !.
gatherer(list, Name, Held, [let([Name, Held]), settle([!, Name, [reverse, Held]])]) :- !.
gatherer(watched, Name, Held, [let([Name, Held])]) :- !.
gatherer(total, Name, _, [let([[Name, 0]])]) :- !.
gatherer(extreme, Name, _, [let([Name])]).
