% Printing clauses so that they can be read again.

:- meta_predicate listing(:).

%! listing: Prints the program's dynamic predicates.
listing :-
    (   '$own_predicate'(user, Name, Arity),
        functor(Head, Name, Arity),
        predicate_property(user:Head, dynamic),
        ( '$is_swi' -> nl ; true ),
        '$list_predicate'(user, Head),
        fail
    ;   true
    ).

%! listing(Spec): Prints the clauses of Name, Name/Arity or Name//Arity, or of a list of these.
listing(Specs) :-
    (   '$indicator_in'(Specs, user, Qualified),
        '$listed_predicate'(Qualified, Module, Head),
        '$list_predicate'(Module, Head),
        fail
    ;   true
    ).

'$listed_predicate'(Qualified, Module, Head) :-
    '$open_module'(Qualified, user, Outer, Spec),
    (   atom(Spec) -> Module = Outer, Name = Spec
    ;   '$is_swi', var(Spec), atom(Outer), Outer \== user -> Module = Outer
    ;   nonvar(Spec), Spec = Name/Arity, atom(Name), var(Arity) -> Module = Outer
    ;   compound(Spec), Spec \= _/_, Spec \= _//_, ( '$is_swi' -> true ; fail ) -> Module = Outer, Head = Spec, functor(Head, Name, Arity)
    ;   '$indicated'(Qualified, Module, Name, Arity)
    ),
    '$own_predicate'(Module, Name, Arity),
    functor(Head, Name, Arity).

'$list_predicate'(Module, Head) :-
    current_output(Out),
    functor(Head, Name, Arity),
    (   predicate_property(Module:Head, dynamic)
    ->  (   '$is_swi' -> ( predicate_property(Module:Head, imported_from(Home)) -> Indicator = Home:Name/Arity ; Indicator = Name/Arity )
        ;   Module == user -> Indicator = Name/Arity
        ;   Indicator = (Module:Name)/Arity
        ),
        write(Out, ':- dynamic '), writeq(Out, Indicator), write(Out, '.\n\n')
    ;   true
    ),
    (   '$is_swi' -> '$list_clauses'(Out, Module, Head), nl(Out)
    ;   (   '$compiled_clauses'(Module:Head, Clauses) -> member((Head :- Body), Clauses)
        ;   '$stored_clause'(Module:Head, Body)
        ),
        '$written_clause'(Head, Body, Written),
        ( Body == true -> portray_clause(Out, (Head :- Body)) ; '$portray_rule'(Written, Out) ),
        fail
    ;   nl(Out)
    ).

% In the default dialect, only listing/1 knows that a term is a `=>` rule.
'$portray_rule'(Clause, Stream) :- ( '$is_swi' -> portray_clause(Stream, Clause, []) ; '$portray_clause'(Clause, true, Stream) ).

%! portray_clause(Clause): Prints a clause with one goal on each line, named variables and a full stop.
portray_clause(Clause) :-
    current_output(Out),
    portray_clause(Out, Clause).

%! portray_clause(Stream, Clause): As portray_clause/1, to a stream.
portray_clause(Stream, Clause) :-
    ( '$is_swi' -> '$portray_rule'(Clause, Stream) ; '$portray_clause'(Clause, false, Stream) ).

'$portray_clause'(Clause, MayBeRule, Stream) :-
    '$name_variables'(Clause, Names),
    Out = out(Stream, [quoted(true), numbervars(true), spacing(next_argument), variable_names(Names)]),
    (   MayBeRule == true, nonvar(Clause), Clause = '=>'(Head, Last)
    ->  '$portray_term'(Head, 1199, Out), '$portray_text'(' =>', Out), '$portray_line'(4, Out),
        '$portray_body'(Last, 4, Out)
    ;   '$portray_top'(Clause, Out, Last)
    ),
    (   '$ends_in_symbol'(Last) -> write(Stream, ' .\n')
    ;   write(Stream, '.\n')
    ).

% Last is the term whose text comes just before the full stop.
'$portray_top'(Clause, Out, Last) :-
    (   var(Clause) -> '$portray_term'(Clause, 1200, Out), Last = Clause
    ;   Clause = (Head :- Body), Body == true -> '$portray_term'(Head, 1199, Out), Last = Head
    ;   ( Clause = (Head :- Body), Neck = ' :-' ; Clause = (Head --> Body), Neck = ' -->' )
    ->  '$portray_term'(Head, 1199, Out), '$portray_text'(Neck, Out), '$portray_line'(4, Out),
        '$portray_body'(Body, 4, Out), Last = Body
    ;   Clause = (:- Body) -> '$portray_text'(':- ', Out), '$portray_body'(Body, 3, Out), Last = Body
    ;   Clause = (_, _) -> '$portray_body'(Clause, 0, Out), Last = Clause
    ;   '$portray_term'(Clause, 1200, Out), Last = Clause
    ).

'$ends_in_symbol'(Term) :-
    (   atom(Term) -> sub_atom(Term, _, 1, 0, Char), sub_atom('+-*/\\^<>=~:.?@#&$', _, 1, _, Char)
    ;   compound(Term), functor(Term, Name, Arity), Arity =< 2, current_op(_, Type, Name),
        (   Arity =:= 1, ( Type == xf ; Type == yf ) -> '$ends_in_symbol'(Name)
        ;   arg(Arity, Term, Right), \+ ( atom(Right), current_op(_, _, Right) ), '$ends_in_symbol'(Right)
        )
    ), !.

% The cursor is at the given column.
'$portray_body'(Goal, Column, Out) :-
    (   var(Goal) -> '$portray_term'(Goal, 999, Out)
    ;   Goal = (First, Rest)
    ->  '$portray_body'(First, Column, Out), '$portray_text'(',', Out), '$portray_line'(Column, Out),
        '$portray_body'(Rest, Column, Out)
    ;   '$is_branching'(Goal) -> '$portray_block'(Goal, Column, Out)
    ;   Goal = (\+ Inner)
    ->  '$portray_text'('\\+ ', Out), Next is Column + 3, '$portray_argument'(Inner, Next, Out)
    ;   Goal = Module:Inner, '$spans_lines'(Inner)
    ->  '$portray_term'(Module, 199, Out), '$portray_text'(:, Out), '$portray_line'(Column, Out),
        '$portray_block'(Inner, Column, Out)
    ;   compound(Goal), Goal =.. [Name|Arguments], \+ current_op(_, _, Name),
        '$goal_arguments'(Goal, Kinds), '$has_long_goal'(Kinds, Arguments)
    ->  '$portray_term'(Name, 999, Out), '$portray_text'('(', Out),
        atom_length(Name, Length), Next is Column + Length + 1,
        '$portray_arguments'(Kinds, Arguments, Next, Out), '$portray_text'(')', Out)
    ;   '$portray_term'(Goal, 999, Out)
    ).

'$is_branching'((_ ; _)).
'$is_branching'((_ -> _)).
'$is_branching'((_ *-> _)).

'$spans_lines'(Goal) :- nonvar(Goal), ( Goal = (_, _) -> true ; '$is_branching'(Goal) ).

% The kinds of a meta-predicate's arguments.
'$goal_arguments'(Goal, Kinds) :- predicate_property(user:Goal, meta_predicate(Spec)), Spec =.. [_|Kinds].

'$has_long_goal'([Kind|Kinds], [Argument|Arguments]) :-
    ( '$is_goal_kind'(Kind), '$spans_lines'(Argument) -> true ; '$has_long_goal'(Kinds, Arguments) ).

'$is_goal_kind'(0).
'$is_goal_kind'(^).

'$portray_block'(Goal, Column, Out) :-
    '$portray_text'('(   ', Out), '$portray_branches'(Goal, Column, Out),
    '$portray_line'(Column, Out), '$portray_text'(')', Out).

'$portray_branches'(Goal, Column, Out) :-
    (   nonvar(Goal), Goal = (First ; Rest)
    ->  '$portray_branch'(First, Column, Out), '$portray_line'(Column, Out), '$portray_text'(';   ', Out),
        '$portray_branches'(Rest, Column, Out)
    ;   '$portray_branch'(Goal, Column, Out)
    ).

'$portray_branch'(Goal, Column, Out) :-
    Inner is Column + 4,
    (   nonvar(Goal), ( Goal = (If -> Then), Arrow = '->  ' ; Goal = (If *-> Then), Arrow = '*-> ' )
    ->  '$portray_body'(If, Inner, Out), '$portray_line'(Column, Out), '$portray_text'(Arrow, Out),
        '$portray_body'(Then, Inner, Out)
    ;   '$portray_body'(Goal, Inner, Out)
    ).

'$portray_arguments'([Kind|Kinds], [Argument|Arguments], Column, Out) :-
    ( '$is_goal_kind'(Kind) -> '$portray_argument'(Argument, Column, Out) ; '$portray_term'(Argument, 999, Out) ),
    (   Kinds == [] -> true
    ;   '$portray_text'(',', Out), '$portray_line'(Column, Out), '$portray_arguments'(Kinds, Arguments, Column, Out)
    ).

'$portray_argument'(Goal, Column, Out) :-
    (   nonvar(Goal), Goal = (_, _)
    ->  '$portray_text'('( ', Out), Inner is Column + 2, '$portray_body'(Goal, Inner, Out),
        '$portray_line'(Column, Out), '$portray_text'(')', Out)
    ;   compound(Goal), functor(Goal, Name, _), Name \== (\+), \+ '$is_branching'(Goal),
        current_op(Priority, _, Name), Priority > 900
    ->  '$portray_term'(Goal, 900, Out)
    ;   '$portray_body'(Goal, Column, Out)
    ).

'$portray_term'(Term, Priority, out(Stream, Options)) :- write_term(Stream, Term, [priority(Priority)|Options]).

'$portray_text'(Text, out(Stream, _)) :- write(Stream, Text).

'$portray_line'(Column, out(Stream, _)) :- nl(Stream), tab(Stream, Column).
