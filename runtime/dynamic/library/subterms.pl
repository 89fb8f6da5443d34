% Searching and mapping the parts of a term.

%! sub_term(Part, Term): Part is Term or is inside it. Enumerates depth first, from the left.
sub_term(Term, Term).
sub_term(Part, Term) :-
    compound(Term),
    functor(Term, _, Arity),
    between(1, Arity, Position),
    arg(Position, Term, Argument),
    sub_term(Part, Argument).

%! sub_var(Part, Term): Part is identical to a part of Term.
sub_var(Part, Term) :- sub_term(Found, Term), Found == Part, !.

%! contains_var(Part, Term): The same as `sub_var/2`.
contains_var(Part, Term) :- sub_var(Part, Term).

%! free_of_var(Part, Term): No part of Term is identical to Part.
free_of_var(Part, Term) :- \+ sub_var(Part, Term).

%! contains_term(Part, Term): Unifies Part with the first part of Term that it can.
contains_term(Part, Term) :- sub_term(Part, Term), !.

%! free_of_term(Part, Term): No part of Term unifies with Part.
free_of_term(Part, Term) :- \+ sub_term(Part, Term).

%! occurrences_of_term(Part, Term, Count): Count parts of Term unify with Part.
occurrences_of_term(Part, Term, Count) :- findall(x, sub_term(Part, Term), Marks), proper_length(Marks, Count).

%! occurrences_of_var(Part, Term, Count): Count parts of Term are identical to Part.
occurrences_of_var(Part, Term, Count) :-
    findall(x, ( sub_term(Found, Term), Found == Part ), Marks),
    proper_length(Marks, Count).

%! subsumes_chk(General, Specific): The same as `subsumes_term/2`.
subsumes_chk(General, Specific) :- subsumes_term(General, Specific).

%! subsumes(General, Specific): Unifies General with Specific, which must be an instance of it.
subsumes(General, Specific) :- subsumes_term(General, Specific), General = Specific.

%! variant(Left, Right): The same as `=@=`.
variant(Left, Right) :- Left =@= Right.

:- meta_predicate mapargs(2, ?, ?).
%! mapargs(Goal, Term, Mapped): The terms have the same name, and Goal holds for the arguments at each position.
mapargs(Goal, Term, Mapped) :-
    (   nonvar(Term) -> functor(Term, Name, Arity), functor(Mapped, Name, Arity)
    ;   functor(Mapped, Name, Arity), functor(Term, Name, Arity)
    ),
    Term =.. [_|Arguments],
    Mapped =.. [_|MappedArguments],
    '$maplist'(Arguments, MappedArguments, Goal).

:- meta_predicate mapsubterms(2, ?, ?).
%! mapsubterms(Goal, Term, Mapped): Replaces each outermost part for which Goal succeeds with what Goal gives.
mapsubterms(Goal, Term, Mapped) :-
    ( '$is_swi' -> '$map_subterms'([Term], system:'$unless_variable'(Goal), [Mapped]) ; '$map_subterms'([Term], Goal, [Mapped]) ).

'$unless_variable'(Goal, Term, Mapped) :- nonvar(Term), call(Goal, Term, Mapped).

'$map_subterms'([], _, []).
'$map_subterms'([Term|Terms], Goal, [Mapped|Rest]) :-
    (   call(Goal, Term, Replacement) -> Mapped = Replacement
    ;   compound(Term) ->
        Term =.. [Name|Arguments],
        '$map_subterms'(Arguments, Goal, MappedArguments),
        Mapped =.. [Name|MappedArguments]
    ;   Mapped = Term
    ),
    '$map_subterms'(Terms, Goal, Rest).
