% Printing terms over several lines: library(listing) and library(pprint). This is SWI-Prolog's layout of clauses.
% Out is out(Stream, WriteOptions).

%! portray_clause(Stream, Clause, Options): As portray_clause/2, and breaks terms that pass column 78. Options: `variable_names(Bindings)`, `indent(Column)` and those of write_term/2.
portray_clause(Stream, Clause, Options) :-
    select_option(variable_names(Given), Options, Others, []), select_option(indent(Margin), Others, Rest, 0),
    exclude('$is_listing_option', Rest, ForWrite), '$clause_names'(Clause, Given, Names),
    merge_options(ForWrite, [quoted(true), numbervars(true), spacing(next_argument), variable_names(Names)], All),
    tab(Stream, Margin),
    '$lay_out_clause'(Clause, Margin, out(Stream, All), Last),
    ( '$ends_in_symbol'(Last) -> write(Stream, ' .\n') ; write(Stream, '.\n') ).

% A clause has the names of variables that the source gives it, if the compiler has kept them.
'$list_clauses'(Stream, Module, Pattern) :-
    functor(Pattern, Name, Arity), functor(Head, Name, Arity), atom_string(Name, Text),
    (   call_nth(( '$compiled_clauses'(Module:Head, Clauses) -> member((Head :- Body), Clauses) ; '$stored_clause'(Module:Head, Body) ), Position),
        \+ Head \= Pattern,
        term_variables(Head-Body, Variables),
        (   '$stored_clause'(user:'$source_names'(Text, Arity, Module, Position, Names), true), maplist('$as_binding', Names, Variables, All)
        ->  delete(All, '_'=_, Bindings)
        ;   Bindings = []
        ),
        ( Body == true -> Written = (Head :- true) ; '$written_clause'(Head, Body, Written) ),
        portray_clause(Stream, Written, [variable_names(Bindings)]),
        fail
    ;   true
    ).

'$as_binding'(Name, Variable, Name=Variable).

'$is_listing_option'(Option) :- ( Option = module(_) -> true ; Option = portray_goal(_) ).

'$clause_names'(Clause, Given, Names) :-
    '$name_variables'(Clause, Made),
    (   Given == [] -> Names = Made
    ;   term_variables(Clause, Variables), foldl('$choose_name'(Given, Made), Variables, Names, 0, _)
    ).

'$choose_name'(Given, Made, Variable, Name=Variable, Number, Next) :-
    (   ( member(Name=Other, Given) ; Name = '_', member(Name=Other, Made) ), Other == Variable -> Next = Number
    ;   between(Number, inf, Free), format(atom(Name), '~W', ['$VAR'(Free), [numbervars(true)]]), \+ memberchk(Name=_, Given)
    ->  Next is Free + 1
    ).

% Last is the term whose text comes just before the full stop.
'$lay_out_clause'(Clause, Margin, Out, Last) :-
    (   var(Clause) -> '$lay_out_term'(Clause, 1200, Out), Last = Clause
    ;   Clause = (Head :- Body), Body == true -> '$lay_out_term'(Head, 1200, Out), Last = Head
    ;   Clause =.. [Neck, Head, Last], memberchk(Neck, [:-, -->, =>])
    ->  '$lay_out_term'(Head, 1199, Out), '$portray_text'(' ', Out), '$portray_text'(Neck, Out),
        Column is Margin + 4, '$portray_line'(Column, Out),
        (   nonvar(Last), Last = Module:Inner, '$spans_lines'(Inner)
        ->  '$portray_term'(Module, 199, Out), '$portray_text'(:, Out), '$portray_line'(Column, Out), '$portray_text'('(   ', Out),
            Deeper is Column + 4, '$lay_out_goal'(Inner, Deeper, 1200, Out), '$portray_line'(Column, Out), '$portray_text'(')', Out)
        ;   '$lay_out_goal'(Last, Column, 1199, Out)
        )
    ;   Clause =.. [Neck, Last], memberchk(Neck, [:-, ?-])
    ->  '$portray_text'(Neck, Out), '$portray_text'(' ', Out), Column is Margin + 3, '$lay_out_goal'(Last, Column, 1199, Out)
    ;   '$lay_out_goal'(Clause, Margin, 1200, Out), Last = Clause
    ).

'$lay_out_goal'(Goal, Column, Priority, Out) :-
    (   var(Goal) -> '$lay_out_term'(Goal, Priority, Out)
    ;   '$is_branching'(Goal)
    ->  '$portray_text'('(   ', Out), '$lay_out_branches'(Goal, Column, Out), '$portray_line'(Column, Out), '$portray_text'(')', Out)
    ;   '$binds_looser'(Goal, Priority)
    ->  '$portray_text'('( ', Out), Inner is Column + 2, '$lay_out_goal'(Goal, Inner, 1200, Out),
        '$portray_line'(Column, Out), '$portray_text'(')', Out)
    ;   Goal = (First, Rest)
    ->  (   nonvar(First), First = (A, B) -> '$lay_out_goal'((A, B, Rest), Column, 1000, Out)
        ;   '$lay_out_goal'(First, Column, 999, Out), '$portray_text'(',', Out), '$portray_line'(Column, Out),
            '$lay_out_goal'(Rest, Column, 1000, Out)
        )
    ;   Goal = (\+ Negated) -> '$portray_text'('\\+ ', Out), Inner is Column + 3, '$lay_out_goal'(Negated, Inner, 900, Out)
    ;   compound(Goal), Goal =.. [Name|Arguments], Name \== (:), member(Argument, Arguments), '$spans_lines'(Argument),
        '$goal_arguments'(Goal, Kinds), pairs_keys_values(Parts, Kinds, Arguments),
        member(Kind-Long, Parts), integer(Kind), '$spans_lines'(Long)
    ->  '$lay_out_arguments'(Name, Parts, Out)
    ;   '$binds_looser'(Goal, 999), '$goal_arguments'(Goal, _) -> '$lay_out_term'(Goal, 999, Out)
    ;   '$lay_out_term'(Goal, Priority, Out)
    ).

'$binds_looser'(Term, Priority) :- callable(Term), functor(Term, Name, _), current_op(Own, _, Name), Own > Priority.

'$lay_out_branches'(Goal, Column, Out) :-
    Inner is Column + 4,
    (   nonvar(Goal), Goal = (First ; Rest)
    ->  (   '$lay_out_condition'(First, Column, Out, Then) -> '$lay_out_goal'(Then, Inner, 1050, Out)
        ;   '$lay_out_goal'(First, Inner, 1099, Out)
        ),
        '$portray_line'(Column, Out), '$portray_text'(';   ', Out), '$lay_out_branches'(Rest, Column, Out)
    ;   '$lay_out_condition'(Goal, Column, Out, Then)
    ->  ( nonvar(Then), Then = (_ ; _) -> '$lay_out_goal'(Then, Inner, 1050, Out) ; '$lay_out_branches'(Then, Column, Out) )
    ;   '$lay_out_goal'(Goal, Inner, 1100, Out)
    ).

% Prints up to the arrow. Fails, having printed nothing, if there is none.
'$lay_out_condition'(Goal, Column, Out, Then) :-
    nonvar(Goal), ( Goal = (If -> Then), Arrow = '->  ' ; Goal = (If *-> Then), Arrow = '*-> ' ),
    Inner is Column + 4, '$lay_out_goal'(If, Inner, 1049, Out), '$portray_line'(Column, Out), '$portray_text'(Arrow, Out).

'$lay_out_arguments'(Name, Parts, Out) :-
    Out = out(Stream, _), format(Stream, '~q(', [Name]), line_position(Stream, Column),
    '$lay_out_parts'(Parts, Column, Out), '$portray_text'(')', Out).

'$lay_out_parts'([Kind-Part|Parts], Column, Out) :-
    ( integer(Kind) -> '$lay_out_goal'(Part, Column, 999, Out) ; '$lay_out_term'(Part, 999, Out) ),
    ( Parts == [] -> true ; '$portray_text'(',', Out), '$portray_line'(Column, Out), '$lay_out_parts'(Parts, Column, Out) ).

'$lay_out_term'(Term, Priority, Out) :-
    Out = out(Stream, Options), line_position(Stream, Column), Inner is Column + 2,
    (   nonvar(Term), Term = {Goal}
    ->  '$portray_text'('{ ', Out), '$lay_out_goal'(Goal, Inner, 1000, Out), '$portray_line'(Column, Out), '$portray_text'('}', Out)
    ;   '$may_break'(Term), write_length(Term, Whole, Options), Length is min(Whole, 78), Column + Length > 78, Length > 19
    ->  (   Term = [_|_]
        ->  '$list_parts'(Term, Parts, Tail), '$portray_text'('[ ', Out), '$lay_out_parts'(Parts, Inner, Out), '$portray_line'(Column, Out),
            ( Tail == [] -> true ; '$portray_text'('| ', Out), '$lay_out_term'(Tail, 999, Out), '$portray_line'(Column, Out) ),
            '$portray_text'(']', Out)
        ;   Term =.. [Name|Arguments], '$list_parts'(Arguments, Parts, _), '$lay_out_arguments'(Name, Parts, Out)
        )
    ;   '$portray_term'(Term, Priority, Out)
    ).

'$may_break'(Term) :-
    compound(Term), Term \= '$VAR'(_), compound_name_arity(Term, Name, Arity), Arity > 0, acyclic_term(Term),
    ( Term = [_|_] -> true ; \+ ( current_op(_, Type, Name), atom_length(Type, Size), Size =:= Arity + 1 ) ).

'$list_parts'(List, Parts, Tail) :-
    ( nonvar(List), List = [Item|Items] -> Parts = [(?)-Item|Others], '$list_parts'(Items, Others, Tail) ; Parts = [], Tail = List ).

%! listing(Spec, Options): The same as listing/1.
:- meta_predicate listing(:, +).
listing(Spec, _) :- listing(Spec).

%! print_term(Term, Options): Writes a term, with an argument on each line where it would pass `right_margin(72)`. Also takes `output`, `left_margin`, `write_options`, `fullstop` and `nl`.
print_term(Term, Options) :-
    option(output(Stream), Options, user_output), option(right_margin(Margin), Options, 72), option(write_options(Given), Options, []),
    line_position(Stream, Here), option(left_margin(Column), Options, Here), '$name_variables'(Term, Names),
    merge_options(Given, [quoted(true), numbervars(true), portray(true), variable_names(Names)], ForWrite),
    '$print_term'(Term, 1200, Column, Margin, out(Stream, ForWrite)),
    ( option(fullstop(true), Options) -> put_char(Stream, '.') ; true ),
    ( option(nl(true), Options) -> nl(Stream) ; true ).

'$print_term'(Term, Priority, Column, Margin, Out) :-
    Out = out(Stream, Options),
    (   '$may_break'(Term), write_length(Term, Length, Options), Column + Length >= Margin
    ->  (   Term = [_|_]
        ->  '$list_parts'(Term, Parts, Tail), write(Stream, '[ '), Inner is Column + 2, '$print_parts'(Parts, Inner, Margin, Out),
            '$print_break'(Stream, Column),
            ( Tail == [] -> true ; write(Stream, '| '), '$print_term'(Tail, 999, Inner, Margin, Out), '$print_break'(Stream, Column) ),
            write(Stream, ']')
        ;   Term =.. [Name|Arguments], '$list_parts'(Arguments, Parts, _), format(atom(Start), '~q(', [Name]), write(Stream, Start),
            atom_length(Start, Width), Inner is Column + Width, '$print_parts'(Parts, Inner, Margin, Out), write(Stream, ')')
        )
    ;   '$portray_term'(Term, Priority, Out)
    ).

'$print_parts'([_-Part|Parts], Column, Margin, Out) :-
    '$print_term'(Part, 999, Column, Margin, Out),
    ( Parts == [] -> true ; arg(1, Out, Stream), write(Stream, ','), '$print_break'(Stream, Column), '$print_parts'(Parts, Column, Margin, Out) ).

'$print_break'(Stream, Column) :- Tabs is Column // 8, Spaces is Column mod 8, format(Stream, '~n~*c~*c', [Tabs, 9, Spaces, 32]).

%! portray_text(Flag): Accepted, as is set_portray_text/2. Lists of codes are printed as lists.
portray_text(Flag) :- must_be(boolean, Flag).
set_portray_text(_, _).
