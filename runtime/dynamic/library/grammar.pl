% Grammar rules and the expansion of terms while the program runs.

:- meta_predicate phrase(//, ?), phrase(//, ?, ?), phrase_from_file(//, +).

%! phrase(Body, List): The grammar body parses all of List.
phrase(Body, List) :- phrase(Body, List, []).

%! phrase(Body, List, Rest): The grammar body parses List up to Rest.
phrase(Body, List, Rest) :-
    (   '$is_plain_phrase'(Body, List, Rest) -> call(Body, List, Rest)
    ;   is_list(Body) -> append(Body, Rest, List)
    ;   '$translate_grammar_body'(Body, Before, After, Goal),
        Before = List, After = Rest,
        call(Goal)
    ).

%! phrase_from_file(Body, File): The grammar body parses the codes of a file, all of which is read first.
phrase_from_file(Body, File) :- read_file_to_codes(File, Codes, []), phrase(Body, Codes).

%! expand_term(Term, Expanded): Applies term_expansion/2, the translation of grammar rules, and goal_expansion/2.
expand_term(Term, Expanded) :- '$expand_term'(Term, user, Expanded).

%! expand_goal(Goal, Expanded): Applies goal_expansion/2 to a goal and the goals inside it.
expand_goal(Goal, Expanded) :- '$expand_body'(Goal, user, Expanded).

'$expand_term'(Term, Module, Expanded) :-
    (   nonvar(Term), '$expansion_hook'(term_expansion(Term, Replaced), Module) -> true
    ;   Replaced = Term
    ),
    (   is_list(Replaced) -> '$expand_clauses'(Replaced, Module, Result)
    ;   '$expand_clause'(Replaced, Module, Result)
    ),
    Expanded = Result.

% The module's own hook comes before that of user.
'$expansion_hook'(Hook, Module) :-
    ( Owner = Module ; Module \== user, Owner = user ),
    '$has_hook'(Hook, Owner),
    call(Owner:Hook).

'$has_hook'(Hook, Module) :-
    functor(Hook, Name, Arity),
    '$own_predicates'(Module, Name, Arity, [_]).

'$expand_clauses'([], _, []).
'$expand_clauses'([Term|Terms], Module, [Clause|Clauses]) :-
    '$expand_clause'(Term, Module, Clause),
    '$expand_clauses'(Terms, Module, Clauses).

'$expand_clause'(Term, Module, Clause) :-
    (   var(Term) -> Clause = Term
    ;   Term = (_ --> _) -> dcg_translate_rule(Term, Rule), '$expand_clause'(Rule, Module, Clause)
    ;   Term = (Head :- Body) -> Clause = (Head :- Expanded), '$expand_body'(Body, Module, Expanded)
    ;   Term = (:- Body) -> Clause = (:- Expanded), '$expand_body'(Body, Module, Expanded)
    ;   Clause = Term
    ).

'$expand_body'(Body, Module, Expanded) :-
    (   '$has_hook'(goal_expansion(_, _), Module) -> '$expand_goal'(Body, Module, [], Expanded)
    ;   Expanded = Body
    ).

% A goal that turns up in its own expansion is left alone.
'$expand_goal'(Goal, Module, Ancestors, Expanded) :-
    (   \+ callable(Goal) -> Expanded = Goal
    ;   \+ ( member(Ancestor, Ancestors), Ancestor == Goal ),
        '$expansion_hook'(goal_expansion(Goal, Replaced), Module)
    ->  '$expand_goal'(Replaced, Module, [Goal|Ancestors], Expanded)
    ;   '$goal_arguments'(Module:Goal, Kinds)
    ->  Goal =.. [Name|Arguments],
        '$expand_arguments'(Kinds, Arguments, Module, Ancestors, Results),
        Expanded =.. [Name|Results]
    ;   Expanded = Goal
    ).

'$expand_arguments'([], [], _, _, []).
'$expand_arguments'([Kind|Kinds], [Argument|Arguments], Module, Ancestors, [Result|Results]) :-
    (   ( Kind == 0 ; Kind == (^) ) -> '$expand_goal'(Argument, Module, Ancestors, Result)
    ;   Result = Argument
    ),
    '$expand_arguments'(Kinds, Arguments, Module, Ancestors, Results).

% The kinds of a meta-predicate's arguments.
'$goal_arguments'(Module:Goal, Kinds) :-
    (   ( Goal = (_, _) ; Goal = (_ ; _) ; Goal = (_ -> _) ; Goal = (_ *-> _) ) -> Kinds = [0, 0]
    ;   ( Goal = (\+ _) ; Goal = call(_) ) -> Kinds = [0]
    ;   Goal = catch(_, _, _) -> Kinds = [0, ?, 0]
    ;   Goal \= _:_,
        predicate_property(Module:Goal, meta_predicate(Spec)),
        Spec =.. [_|Kinds]
    ).
