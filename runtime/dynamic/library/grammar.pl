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
expand_term(Term, Expanded) :-
    (   nonvar(Term), '$own_predicates'(user, term_expansion, 2, [_]), call(user:term_expansion(Term, Replaced)) -> true
    ;   Replaced = Term
    ),
    ( is_list(Replaced) -> '$expand_clauses'(Replaced, Result) ; '$expand_clause'(Replaced, Result) ),
    Expanded = Result.

%! expand_goal(Goal, Expanded): Applies goal_expansion/2 to a goal and the goals inside it.
expand_goal(Goal, Expanded) :- '$expand_body'(Goal, Expanded).

'$expand_clauses'([], []).
'$expand_clauses'([Term|Terms], [Clause|Clauses]) :- '$expand_clause'(Term, Clause), '$expand_clauses'(Terms, Clauses).

'$expand_clause'(Term, Clause) :-
    (   var(Term) -> Clause = Term
    ;   Term = (_ --> _) -> dcg_translate_rule(Term, Rule), '$expand_clause'(Rule, Clause)
    ;   Term = (Head :- Body) -> Clause = (Head :- Expanded), '$expand_body'(Body, Expanded)
    ;   Term = (:- Body) -> Clause = (:- Expanded), '$expand_body'(Body, Expanded)
    ;   Clause = Term
    ).
