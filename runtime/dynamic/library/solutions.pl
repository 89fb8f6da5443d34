% Collecting, counting and limiting the solutions of a goal.

:- meta_predicate
    findall(?, 0, -), findall(?, 0, -, ?), bagof(?, ^, -), setof(?, ^, -), ^(?, 0), aggregate_all(?, 0, -),
    limit(+, 0), offset(+, 0), call_nth(0, ?), distinct(0), distinct(?, 0), order_by(+, 0),
    findnsols(+, ?, 0, -), findnsols(+, ?, 0, -, ?).

%! findall(Template, Goal, List): List has a copy of Template for each solution of Goal.
findall(Template, Goal, List) :-
    '$findall_start'(List, Bag),
    (   call(Goal), '$findall_add'(Bag, Template), fail
    ;   '$findall_collect'(Bag, List)
    ).

%! findall(Template, Goal, List, Tail): As findall/3, with List ending in Tail.
findall(Template, Goal, List, Tail) :-
    '$findall_start'(_, Bag),
    (   call(Goal), '$findall_add'(Bag, Template), fail
    ;   '$findall_collect'(Bag, List, Tail)
    ).

%! ^(Variable, Goal): Calls Goal. In bagof/3 and setof/3, the answers are not grouped by Variable.
^(_, Goal) :- call(Goal).

%! bagof(Template, Goal, List): As findall/3, once for each binding of the other variables of Goal. Fails if there is no solution.
bagof(Template, Quantified, List) :-
    '$check_partial_list'(List),
    '$quantified_goal'(Quantified, Template, Bound, Goal),
    '$witness'(Bound, Goal, Witness),
    '$witnessed'(Witness, Template, Item),
    findall(Item, Goal, Found),
    '$witness_groups'(Found, Witness, List).

% A term of the goal's variables that are not in Bound, or [] if there are none.
'$witness'(Bound, Goal, Witness) :-
    term_variables(Goal, Own),
    (   Own == [] -> Witness = []
    ;   term_variables(Bound, BoundVariables),
        term_variables(BoundVariables-Own, Variables),
        '$free_variables'(BoundVariables, Variables, Free),
        ( Free == [] -> Witness = [] ; Free = [Only] -> Witness = Only ; Witness =.. [v|Free] )
    ).

'$witnessed'(Witness, Template, Item) :- ( Witness == [] -> Item = Template ; Item = Witness-Template ).

'$some_solutions'(Found, List) :- Found \== [], List = Found.

'$witness_groups'(Found, Witness, List) :-
    (   Witness == [] -> '$some_solutions'(Found, List)
    ;   '$align_witnesses'(Found, _), keysort(Found, Sorted), '$witness_group'(Sorted, Witness, List)
    ).

%! setof(Template, Goal, Set): As bagof/3, with each list sorted and free of duplicates.
setof(Template, Goal, Set) :-
    '$check_partial_list'(Set),
    bagof(Template, Goal, List),
    sort(List, Set).

'$quantified_goal'(Term, Bound0, Bound, Goal) :-
    (   var(Term) -> Bound = Bound0, Goal = Term
    ;   Term = Variables^Inner -> '$quantified_goal'(Inner, Variables-Bound0, Bound, Goal)
    ;   Term = Module:Inner -> Goal = Module:Plain, '$quantified_goal'(Inner, Bound0, Bound, Plain)
    ;   Bound = Bound0, Goal = Term
    ).

'$free_variables'([], Free, Free).
'$free_variables'([_|Bound], [_|Variables], Free) :- '$free_variables'(Bound, Variables, Free).

% Gives all witnesses the same variables in the same order, so that variants become identical and sort together.
'$align_witnesses'([], _).
'$align_witnesses'([Witness-_|Pairs], Common) :-
    (   atomic(Witness) -> true
    ;   term_variables(Witness, Variables), '$share_variables'(Variables, Common)
    ),
    '$align_witnesses'(Pairs, Common).

'$share_variables'([], _).
'$share_variables'([Variable|Variables], [Variable|Common]) :- '$share_variables'(Variables, Common).

'$witness_group'([Key-Item|Pairs], Witness, List) :-
    '$same_witness'(Pairs, Key, Items, Rest),
    (   Rest == [] -> Witness = Key, List = [Item|Items]
    ;   ( Witness = Key, List = [Item|Items] ; '$witness_group'(Rest, Witness, List) )
    ).

'$same_witness'(Pairs, Key, Items, Rest) :-
    (   Pairs = [Other-Item|More], Other == Key
    ->  Items = [Item|Others], '$same_witness'(More, Key, Others, Rest)
    ;   Items = [], Rest = Pairs
    ).

%! aggregate_all(Spec, Goal, Result): Aggregates all solutions. Spec is count, sum(E), max(E), min(E), max(E, Witness), min(E, Witness), bag(T), set(T), or a compound term of these.
aggregate_all(Spec, Goal, Result) :-
    (   var(Spec) -> '$raise'(instantiation_error)
    ;   Spec == count
    ->  '$new_counter'(Counter),
        (   call(Goal), '$add_to_counter'(Counter, 1, _), fail
        ;   '$add_to_counter'(Counter, 0, Result)
        )
    ;   Spec = bag(Template) -> findall(Template, Goal, Result)
    ;   Spec = set(Template) -> findall(Template, Goal, List), sort(List, Result)
    ;   '$folded_aggregate'(Spec)
    ->  functor(Spec, Name, _),
        '$start_fold'(Name, Bag),
        (   call(Goal), '$fold_solution'(Spec, Bag), fail
        ;   '$findall_collect'(Bag, [Result])
        )
    ;   compound(Spec), Spec =.. [Name|Specs], '$simple_aggregates'(Specs)
    ->  findall(Specs, Goal, Rows),
        '$aggregate_columns'(Specs, Specs, Rows, Results),
        Result =.. [Name|Results]
    ;   '$raise'(domain_error(aggregate_spec, Spec))
    ).

'$start_fold'(Name, Bag) :- '$findall_start'(_, Bag), ( Name == sum -> '$findall_add'(Bag, 0) ; true ).

'$folded_aggregate'(sum(_)).
'$folded_aggregate'(max(_)).
'$folded_aggregate'(min(_)).
'$folded_aggregate'(max(_, _)).
'$folded_aggregate'(min(_, _)).

'$simple_aggregates'([]).
'$simple_aggregates'([Spec|Specs]) :-
    nonvar(Spec),
    ( Spec = count ; Spec = bag(_) ; Spec = set(_) ; '$folded_aggregate'(Spec) ), !,
    '$simple_aggregates'(Specs).

'$aggregate_columns'([], _, _, []).
'$aggregate_columns'([Spec|Specs], Row, Rows, [Result|Results]) :-
    aggregate_all(Spec, member(Row, Rows), Result),
    '$aggregate_columns'(Specs, Row, Rows, Results).

% The bag holds the result so far.
'$fold_solution'(sum(Expression), Bag) :- '$fold_sum'(Expression, Bag).
'$fold_solution'(max(Expression), Bag) :- '$fold_max'(Expression, Bag).
'$fold_solution'(min(Expression), Bag) :- '$fold_min'(Expression, Bag).
'$fold_solution'(max(Expression, Witness), Bag) :- '$fold_max'(Expression, Witness, Bag).
'$fold_solution'(min(Expression, Witness), Bag) :- '$fold_min'(Expression, Witness, Bag).

'$fold_sum'(Expression, Bag) :-
    ( '$bag_add'(Bag, Expression) -> true ; '$bag_first'(Bag, Old), New is Old + Expression, '$bag_replace'(Bag, New) ).

'$fold_max'(Expression, Bag) :-
    '$aggregated_value'(Expression, New),
    ( '$bag_first'(Bag, Old), \+ '$exceeds'(New, Old), \+ '$wins_tie'(New, Old) -> true ; '$bag_replace'(Bag, New) ).

'$fold_min'(Expression, Bag) :-
    '$aggregated_value'(Expression, New),
    ( '$bag_first'(Bag, Old), \+ '$exceeds'(Old, New), \+ '$wins_tie'(New, Old) -> true ; '$bag_replace'(Bag, New) ).

'$fold_max'(Expression, Witness, Bag) :-
    '$aggregated_value'(Expression, New),
    (   '$bag_exceeds'(Bag, New) -> true
    ;   '$bag_first'(Bag, max(Old, _)), \+ '$exceeds'(New, Old) -> true
    ;   '$bag_replace'(Bag, max(New, Witness))
    ).

'$fold_min'(Expression, Witness, Bag) :-
    '$aggregated_value'(Expression, New),
    (   '$bag_precedes'(Bag, New) -> true
    ;   '$bag_first'(Bag, min(Old, _)), \+ '$exceeds'(Old, New) -> true
    ;   '$bag_replace'(Bag, min(New, Witness))
    ).

'$wins_tie'(New, Old) :- '$is_swi', float(New), integer(Old), New =:= Old.

% A term that is no expression stands for itself, and is compared as by max_member/2.
'$aggregated_value'(Term, Value) :-
    (   number(Term) -> Value = Term
    ;   catch(Value is Term, error(type_error(_, _), _), Value = Term)
    ).

'$exceeds'(Left, Right) :-
    ( number(Left), number(Right) -> Left > Right ; '$precedes_by_value'(Right, Left) ).

%! limit(Count, Goal): At most the first Count solutions of Goal.
limit(Count, Goal) :-
    (   ( Count == inf ; Count == infinite ) -> call(Goal)
    ;   must_be(integer, Count),
        Count > 0,
        '$new_counter'(Counter),
        call(Goal),
        '$add_to_counter'(Counter, 1, Nth),
        ( Nth =:= Count -> ! ; true )
    ).

%! offset(Count, Goal): The solutions of Goal after the first Count.
offset(Count, Goal) :-
    '$solution_count'(Count),
    call_nth(Goal, Nth),
    Nth > Count.

%! call_nth(Goal, Nth): Goal has succeeded for the Nth time.
call_nth(Goal, Nth) :-
    '$new_counter'(Counter),
    (   var(Nth) -> call(Goal), '$add_to_counter'(Counter, 1, Nth)
    ;   '$solution_count'(Nth),
        Nth > 0,
        call(Goal), '$add_to_counter'(Counter, 1, Nth), !
    ).

'$solution_count'(Count) :-
    must_be(integer, Count),
    ( Count >= 0 -> true ; '$raise'(domain_error(not_less_than_zero, Count)) ).

%! distinct(Goal): The solutions of Goal that are not variants of earlier ones.
distinct(Goal) :-
    term_variables(Goal, Witness),
    distinct(Witness, Goal).

%! distinct(Witness, Goal): The solutions of Goal in which Witness is not a variant of an earlier one.
distinct(Witness, Goal) :-
    flag('$witness_sets', Set, Set + 1),
    setup_call_cleanup(true, '$new_solution'(Set, Witness, Goal), retractall(system:'$witness_seen'(Set, _))).

:- dynamic('$witness_seen'/2).

'$new_solution'(Set, Witness, Goal) :-
    call(Goal),
    copy_term_nat(Witness, Copy),
    term_variables(Copy, Variables),
    '$freeze_variables'(Variables, 0),
    \+ '$witness_seen'(Set, Copy),
    assertz('$witness_seen'(Set, Copy)).

'$freeze_variables'([], _).
'$freeze_variables'(['$witness_variable'(Number)|Variables], Number) :-
    Next is Number + 1,
    '$freeze_variables'(Variables, Next).

%! order_by(Specs, Goal): The solutions of Goal, ordered by a list of asc(Term) and desc(Term). Numbers go by value.
order_by(Specs, Goal) :-
    must_be(list, Specs),
    '$order_keys'(Specs, Keys, Orders),
    term_variables(Goal, Variables),
    Row =.. [row, Variables|Keys],
    findall(Row, Goal, Rows),
    '$sort_rows'(Orders, 2, Rows, Sorted),
    member(Row, Sorted).

'$order_keys'([], [], []).
'$order_keys'([Spec|Specs], [Key|Keys], [Order|Orders]) :-
    (   var(Spec) -> throw(error(instantiation_error, context(order_by/2, _)))
    ;   Spec = asc(Key) -> Order = (@=<)
    ;   Spec = desc(Key) -> Order = (@>=)
    ;   throw(error(domain_error(order_specifier, Spec), context(order_by/2, _)))
    ),
    '$order_keys'(Specs, Keys, Orders).

% Sorting is stable, so the first key is sorted on last.
'$sort_rows'([], _, Rows, Rows).
'$sort_rows'([Order|Orders], Column, Rows, Sorted) :-
    Next is Column + 1,
    '$sort_rows'(Orders, Next, Rows, Partly),
    '$sort_by_value'(Column, Order, Partly, Sorted).

%! findnsols(Count, Template, Goal, List): As findall/3 for the next Count solutions, and for more on backtracking.
findnsols(Count, Template, Goal, List) :-
    findnsols(Count, Template, Goal, List, []).

%! findnsols(Count, Template, Goal, List, Tail): As findnsols/4, with List ending in Tail.
findnsols(Count, Template, Goal, List, Tail) :-
    '$solution_count'(Count),
    (   Count =:= 0 -> List = Tail
    ;   copy_term(Template-Goal, Item-Copy),
        flag('$chunks', Chunk, Chunk + 1),
        setup_call_cleanup(true, '$next_chunk'(Chunk, Count, Item, Copy, List, Tail),
                           retractall(system:'$chunk_item'(Chunk, _, _)))
    ).

% A bag cannot stay open while the caller runs, so the items wait in the database, with the goals that restore their constraints.
:- dynamic('$chunk_item'/3).

'$keep_item'(Chunk, Item) :-
    ( term_attvars(Item, []) -> Plain = Item, Goals = [] ; '$call'(copy_term(Item, Plain, Goals), system) ),
    assertz('$chunk_item'(Chunk, Plain, Goals)).

'$take_item'(Chunk, Item) :- retract(system:'$chunk_item'(Chunk, Item, Goals)), '$constrain_item'(Goals).

'$constrain_item'([]).
'$constrain_item'([Goal|Goals]) :- '$call'(Goal, user), !, '$constrain_item'(Goals).

'$next_chunk'(Chunk, Count, Item, Goal, List, Tail) :-
    '$new_counter'(Counter),
    (   call(Goal),
        '$keep_item'(Chunk, Item),
        '$add_to_counter'(Counter, 1, Nth),
        Nth mod Count =:= 0
    ;   '$add_to_counter'(Counter, 0, Total),
        ( Total =:= 0 -> true ; Total mod Count > 0 )
    ),
    findall(Found, '$take_item'(Chunk, Found), List, Tail).
