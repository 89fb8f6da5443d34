% Clauses and rules as data.

:- meta_predicate
    asserta(:, -), assertz(:, -), assert(:, -), clause(:, ?, ?), nth_clause(:, ?, ?), rule(:, -), rule(:, -, ?),
    '$referring_clause'(:, ?, ?), snapshot(0), transaction(0).

%! clause(Head, Body, Reference): As clause/2, with the clause's reference, which may be given in place of Head.
clause(Qualified, Body, Reference) :-
    (   var(Reference) -> '$referring_clause'(user:Qualified, Body, Reference)
    ;   '$referred_clause'(Reference, Home, Head, Body),
        '$unify_head'(Qualified, Home, Head)
    ).

% A head of another module than the caller's gets a prefix.
'$unify_head'(Qualified, Home, Head) :-
    '$open_module'(Qualified, user, Module, Plain),
    ( var(Plain), nonvar(Module), Module \== Home -> Plain = Home:Head ; ignore(Module = Home), Plain = Head ).

%! nth_clause(Head, Position, Reference): Reference is that of the clause at Position, from 1, of the predicate of Head.
nth_clause(Qualified, Position, Reference) :-
    (   var(Reference) -> '$clause_references'(Qualified, References), nth1(Position, References, Reference)
    ;   '$referred_predicate'(Reference, Home:Name/Arity),
        functor(Head, Name, Arity),
        '$unify_head'(Qualified, Home, Head),
        '$clause_references'(Home:Head, References),
        once(nth1(Position, References, Reference))
    ).

%! clause_property(Reference, Property): Property is fact, erased, predicate(Indicator) or module(Module).
clause_property(Reference, Property) :-
    '$referred_predicate'(Reference, Module:Indicator),
    Common = [predicate(Module:Indicator), module(Module)],
    (   '$referred_clause'(Reference, _, _, Body)
    ->  ( Body == true -> Properties = [fact|Common] ; Properties = Common )
    ;   Properties = [erased|Common]
    ),
    ( var(Property) -> member(Property, Properties) ; memberchk(Property, Properties) ).

%! rule(Head, Rule): Rule is a fact, a clause or a `=>` rule of the predicate of Head, whose arguments are not looked at.
rule(Qualified, Rule) :-
    '$open_module'(Qualified, user, Module, Given),
    functor(Given, Name, Arity),
    functor(Head, Name, Arity),
    ( '$compiled_clauses'(Module:Head, Clauses) -> member((Head :- Body), Clauses) ; '$stored_clause'(Module:Head, Body) ),
    '$written_clause'(Head, Body, Rule).

%! rule(Head, Rule, Reference): The same with its reference, where clause/3 may read it.
rule(Qualified, Rule, Reference) :-
    nth_clause(Qualified, Position, Reference),
    call_nth(rule(Qualified, Written), Position),
    Rule = Written.

% A clause as it is kept, and as it was written.
'$written_clause'(Head, Body, Written) :-
    (   Body == true -> Written = Head
    ;   nonvar(Body), Body = (Mark, Goals), Mark == '$rule'
    ->  (   Goals = (Cut, Rest), Cut == ! -> Written = '=>'(Head, Rest)
        ;   Goals = (Kept, Others), nonvar(Others), Others = (Cut, Rest), Cut == !
        ->  '$written_guard'(Kept, Guard), Written = '=>'((Head, Guard), Rest)
        ;   Written = '?=>'(Head, Goals)
        )
    ;   Written = (Head :- Body)
    ).

'$written_guard'(Kept, Guard) :-
    (   var(Kept) -> Guard = Kept
    ;   Kept = '$matches'(Term, Pattern) -> Guard = (Term = Pattern)
    ;   Kept = (First, Rest) -> Guard = (Left, Right), '$written_guard'(First, Left), '$written_guard'(Rest, Right)
    ;   Guard = Kept
    ).

'$matches'(Term, Pattern) :- subsumes_term(Pattern, Term), Pattern = Term.

%! snapshot(Goal): As once(Goal), and then puts the clauses of the dynamic predicates back as they were.
snapshot(Goal) :-
    '$database_state'(State),
    call_cleanup(once(Goal), '$restore_database'(State)).

%! transaction(Goal): The same, but the changes stay if Goal succeeds.
transaction(Goal) :-
    '$database_state'(State),
    (   catch(Goal, Ball, ( '$restore_database'(State), throw(Ball) )) -> true
    ;   '$restore_database'(State), fail
    ).

'$database_state'(State) :-
    findall(Head-Clauses, ( '$dynamic_head'(Head), '$all_clauses'(Head, Clauses) ), State).

'$dynamic_head'(Module:Head) :- current_predicate(_, Module:Head), predicate_property(Module:Head, dynamic).

'$all_clauses'(Module:Head, Clauses) :- findall(Module:(Head :- Body), '$stored_clause'(Module:Head, Body), Clauses).

'$restore_database'(State) :-
    forall(( '$dynamic_head'(Head), ( memberchk(Head-Old, State) -> true ; Old = [] ), '$all_clauses'(Head, New), New \=@= Old ),
           ( retractall(user:Head), forall(member(Clause, Old), assertz(user:Clause)) )).
