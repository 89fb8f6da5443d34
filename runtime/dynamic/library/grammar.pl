% Grammar rules and the expansion of terms while the program runs.

:- meta_predicate phrase(//, ?), phrase(//, ?, ?), phrase_from_file(//, +), phrase_from_file(//, +, +),
    phrase_from_stream(//, +).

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

%! phrase_from_file(Body, File): The grammar body parses the codes of a file, which are read as it needs them.
phrase_from_file(Body, File) :- phrase_from_file(Body, File, []).

%! phrase_from_file(Body, File, Options): As phrase_from_file/2, with the options of open/4.
phrase_from_file(Body, File, Options) :-
    '$release_lazy_lists',
    open(File, read, Stream, Options),
    catch('$lazy_list'(Stream, Codes), Error, '$abandon_file'(Stream, Error)),
    close(Stream),
    '$lazy_phrase'(Body, Codes).

%! phrase_from_stream(Body, Stream): As phrase_from_file/2, for the rest of a stream.
phrase_from_stream(Body, Stream) :- stream_to_lazy_list(Stream, Codes), '$lazy_phrase'(Body, Codes).

% Text that cannot be read makes a grammar fail, and its error must come before anyone acts on that.
'$lazy_phrase'(Body, Codes) :-
    '$get_level'(Level),
    (   '$get_level'(Before), phrase(Body, Codes), '$get_level'(After), '$check_lazy_lists',
        ( Before == After -> '$cut'(Level) ; true )
    ;   '$check_lazy_lists', fail
    ).

%! stream_to_lazy_list(Stream, Codes): The rest of a stream, read as it is looked at. The list takes that text from the stream.
stream_to_lazy_list(Stream, Codes) :- '$release_lazy_lists', '$lazy_list'(Stream, Codes).

%! lazy_list_character_count(Count)//: Count codes come before this point of a lazy list. In another, it is `end_of_file-CodesLeft`.
lazy_list_character_count(Count, Here, Here) :- '$lazy_list_place'(Here, false, Count).

%! lazy_list_location(Location)//: As lazy_list_character_count//1, with `file(Name, Line, Column, Count)` or `stream(Stream, ...)`.
lazy_list_location(Location, Here, Here) :- '$lazy_list_place'(Here, true, Location).

%! syntax_error(Description)//: Raises that error, with the lazy_list_location//1 as its context.
syntax_error(Description, Here, _) :-
    '$lazy_list_place'(Here, true, Location),
    throw(error(syntax_error(Description), Location)).

%! expand_term(Term, Expanded): Applies term_expansion/2, the translation of grammar rules, and goal_expansion/2.
expand_term(Term, Expanded) :-
    (   nonvar(Term), '$apply_term_hook'(Term, Replaced) -> true
    ;   Replaced = Term
    ),
    ( is_list(Replaced) -> '$expand_clauses'(Replaced, Result) ; '$expand_clause'(Replaced, Result) ),
    Expanded = Result.

'$apply_term_hook'(Term, Replaced) :-
    (   '$is_swi'
    ->  ( prolog_load_context(module, Own) -> true ; Own = user ),
        member(Module, [Own, user, '$last hooks']),
        (   '$own_predicates'(Module, term_expansion, 4, [_]), call(Module:term_expansion(Term, _, Replaced, _))
        ;   '$own_predicates'(Module, term_expansion, 2, [_]), call(Module:term_expansion(Term, Replaced))
        )
    ;   '$own_predicates'(user, term_expansion, 2, [_]), call(user:term_expansion(Term, Replaced))
    ).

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
