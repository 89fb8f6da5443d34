% The `with` and `for` clauses of a loop.

% Inner binds the variables of patterns.
with_bindings([Target|Clauses], [Binding|Bindings], Inner, Rest) :-
    without_type(Clauses, Zero, Typed), ( word(Typed, =, [Value|After]) -> true ; Value = Zero, After = Typed ),
    ( is_name(Target) -> Binding = [Target, Value], Own = [] ; temporary(Whole), Binding = [Whole, Value], leaves(Target, Whole, Own) ),
    (   word(After, and, More) -> with_bindings(More, Bindings, Others, Rest), joined(Own, Others, Inner)
    ;   Bindings = [], Inner = Own, Rest = After
    ).

% A type only gives a variable its first value.
without_type(Clauses, Zero, Rest) :-
    (   ( word(Clauses, 'of-type', [Type|After]) -> true ; Clauses = [Type|After], among(Type, [fixnum, float]) )
    ->  Rest = After,
        ( among(Type, [fixnum, integer]) -> Zero = 0 ; among(Type, [float, 'single-float', 'double-float']) -> Zero = 0.0 ; Zero = [] )
    ;   Zero = [], Rest = Clauses
    ).

% Each variable of a pattern, with the form for its part. A part that is missing is nil.
leaves([], _, []) :- !.
leaves(Name, Form, [[Name, Form]]) :- is_name(Name), !.
leaves([First|Others], Form, Leaves) :- leaves(First, [car, Form], Front), leaves(Others, [cdr, Form], Back), joined(Front, Back, Leaves).

% Clauses that `and` joins all find their next values before any takes one.
for_parts(Clauses, [let(Bindings), let(Names), step([progn, First|Taken], [progn, Later|Taken])|Latches], Rest) :-
    for_group(Clauses, Bindings, Firsts, Laters, Leaves, Latches, Rest), First = [progn|Firsts], Later = [progn|Laters],
    assigned(Leaves, Names, Taken).

for_group([Target|Clauses], Bindings, [First|Firsts], [Later|Laters], Leaves, Latches, Rest) :-
    without_type(Clauses, _, Typed), word(Typed, Word, After), for_clause(Word, After, Target, Own, First, Later, OwnLeaves, Latch, More),
    (   word(More, and, Others)
    ->  for_group(Others, OtherBindings, Firsts, Laters, OtherLeaves, OtherLatches, Rest),
        joined(Own, OtherBindings, Bindings), joined(OwnLeaves, OtherLeaves, Leaves), Latches = [latch(Latch)|OtherLatches]
    ;   Bindings = Own, Firsts = [], Laters = [], Leaves = OwnLeaves, Latches = [latch(Latch)], Rest = More
    ).

% A leaf that is a number starts as one.
assigned([], [], []) :- !.
assigned([Leaf|Leaves], [Binding|Names], [[!, Name, Form]|Forms]) :-
    ( Leaf = counted(Name, Form) -> Binding = [Name, Form] ; Leaf = [Name, Form], Binding = Name ), assigned(Leaves, Names, Forms).

% for_clause(Word, Clauses, Target, Bindings, First, Later, Leaves, Latch, Rest)
for_clause(=, [Value|Clauses], Target, [Next], [!, Next, Value], [!, Next, Then], Leaves, [], Rest) :- !,
    temporary(Next), leaves(Target, Next, Leaves), ( word(Clauses, then, [Then|Rest]) -> true ; Then = Value, Rest = Clauses ).
for_clause(Word, [List|Clauses], Target, [[Items, List]|Bindings], Step, Step, Leaves, [!, Items, Shorter], Rest) :-
    among(Word, [in, on]), !,
    temporary(Items),
    ( Word == on, is_name(Target) -> Tail = Target, End = [!, Target, Items] ; Tail = Items, End = [] ),
    (   word(Clauses, by, [Function|Rest]) -> temporary(By), Bindings = [[By, Function]], Shorter = [funcall, By, Tail]
    ;   Bindings = [], Shorter = [cdr, Tail], Rest = Clauses
    ),
    ( Word == in -> Test = Items, Item = [car, Items] ; Test = [consp, Items], Item = Items ),
    Step = [if, Test, [], [progn, End, ['loop-finish']]], leaves(Target, Item, Leaves).
for_clause(across, [Vector|Rest], Target, [[Items, Vector], [Index, 0]], Step, Step, Leaves, [incf, Index], Rest) :- !,
    temporary(Items), temporary(Index), Step = [if, [<, Index, ['$ vector-length', Items]], [], ['loop-finish']],
    leaves(Target, ['$ element', Items, Index], Leaves).
for_clause(being, Clauses, Target, [[Table, Form], [Entry, -1]], Step, Step, Leaves, [], Rest) :- !,
    word(Clauses, Article, Named), among(Article, [the, each]), word(Named, Part, Of), entry_reader(Part, Reader),
    word(Of, Joint, [Form|After]), among(Joint, [of, in]), temporary(Table), temporary(Entry), leaves(Target, [Reader, Table, Entry], Own),
    Step = [if, [<, [!, Entry, ['$ next-entry', Table, Entry]], 0], ['loop-finish'], []],
    (   word(After, using, [Using|Rest])
    ->  word(Using, Other, [Second]), entry_reader(Other, OtherReader), leaves(Second, [OtherReader, Table, Entry], More),
        joined(Own, More, Leaves)
    ;   Leaves = Own, Rest = After
    ).
for_clause(Word, Clauses, Target, Bindings, Step, Step, [counted(Name, Next)], [!, Next, [Advance, Name, By]], Rest) :-
    ( Target == [] -> temporary(Name) ; is_name(Target), Name = Target ), range([Word|Clauses], Range, Given, Rest), Range \== [],
    ( option(from, Range, [Next, _]) -> Bindings = Given ; temporary(Next), Bindings = [[Next, 0]|Given] ),
    ( option(by, Range, [By, _]) -> true ; By = 1 ),
    ( option(from, Range, [_, downfrom]) -> Down = t ; option(to, Range, [_, Way]), among(Way, [downto, above]) -> Down = t ; Down = [] ),
    ( Down == t -> Advance = (-) ; Advance = (+) ),
    ( option(to, Range, [End, Limit]) -> within(Limit, Down, Test), Step = [if, [Test, Next, End], [], ['loop-finish']] ; Step = [] ).

entry_reader(Part, '$ entry-key') :- among(Part, ['hash-key', 'hash-keys']), !.
entry_reader(Part, '$ entry-value') :- among(Part, ['hash-value', 'hash-values']).

% Range has [Role, Temporary, Word] for each of its parts.
range(Clauses, [[Role, Held, Word]|Range], [[Held, Form]|Bindings], Rest) :- word(Clauses, Word, [Form|After]), role(Word, Role), !,
    temporary(Held), range(After, Range, Bindings, Rest).
range(Rest, [], [], Rest).

role(Word, from) :- among(Word, [from, upfrom, downfrom]), !.
role(Word, to) :- among(Word, [to, upto, below, downto, above]), !.
role(by, by).

within(below, _, <) :- !.
within(above, _, >) :- !.
within(_, Down, Test) :- ( Down == t -> Test = (>=) ; Test = (<=) ).
