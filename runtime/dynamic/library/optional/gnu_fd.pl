% GNU Prolog's constraints: on the solver of `library(clpfd)`. A variable starts at `0..fd_max_integer`.

:- meta_predicate fd_minimize(0, ?), fd_maximize(0, ?).

%! #=#(X, Y): As `#=`. Two variables that differ by a constant also lose the same values.
#=#(X, Y) :- '$fd_formula'(#=#(X, Y)).

%! #\=#(X, Y): With `#<#`, `#>#`, `#=<#` and `#>=#`, the same as the comparison without the last `#`.
#\=#(X, Y) :- '$fd_unequal'(X, Y).
#<#(X, Y) :- '$fd_less'(X, Y).
#>#(X, Y) :- '$fd_less'(Y, X).
#=<#(X, Y) :- '$fd_at_most'(X, Y).
#>=#(X, Y) :- '$fd_at_most'(Y, X).

%! #<=>(P, Q): The same as `#<==>`.
#<=>(P, Q) :- '$fd_formula'(#<=>(P, Q)).

%! ##(P, Q): Exactly one of the formulas holds.
##(P, Q) :- '$fd_formula'(##(P, Q)).

%! #\<=>(P, Q): The same as `##`.
#\<=>(P, Q) :- '$fd_formula'(##(P, Q)).

%! #\==>(P, Q): P holds and Q does not.
#\==>(P, Q) :- '$fd_formula'(#\==>(P, Q)).

%! #\/\(P, Q): Not both hold.
#\/\(P, Q) :- '$fd_formula'(#\/\(P, Q)).

%! #\\/(P, Q): Neither holds.
#\\/(P, Q) :- '$fd_formula'(#\\/(P, Q)).

%! fd_max_integer(Max): The greatest value that a variable starts with.
fd_max_integer(268435455).

%! fd_vector_max(Max): What fd_set_vector_max/1 has set, or 127. Domains of any size may have holes, so nothing depends on it.
fd_vector_max(Max) :- '$global_variables'('$fd_vector_max', Found), ( Found = [_-Set] -> Max = Set ; Max = 127 ).

%! fd_set_vector_max(Max): Sets what fd_vector_max/1 gives.
fd_set_vector_max(Max) :- must_be(integer, Max), nb_setval('$fd_vector_max', Max).

'$fd_listed'(Term, Xs) :- ( ( var(Term) ; integer(Term) ) -> Xs = [Term] ; Xs = Term ).

'$fd_naturals'(Xs) :- '$fd_naturals'(Xs, '..'(0, sup)).

%! fd_domain(Xs, Min, Max): The variable, or each of the list, is from Min to Max.
fd_domain(Term, Min, Max) :-
    must_be(integer, Min), must_be(integer, Max), '$fd_listed'(Term, Xs), Low is max(0, Min), '$fd_naturals'(Xs, '..'(Low, Max)).

%! fd_domain(Xs, Values): The variable, or each of the list, is one of the integers.
fd_domain(Term, Values) :- list_to_fdset(Values, Set), '$fd_listed'(Term, Xs), '$fd_naturals'(Xs, Set).

%! fd_domain_bool(Xs): The same as `fd_domain(Xs, 0, 1)`.
fd_domain_bool(Term) :- fd_domain(Term, 0, 1).

%! non_fd_var(Term): Term is no variable with a domain.
non_fd_var(Term) :- \+ '$fd_sort'(Term, _).

%! generic_var(Term): The same as var/1.
generic_var(Term) :- var(Term).

%! non_generic_var(Term): The same as nonvar/1.
non_generic_var(Term) :- nonvar(Term).

'$fd_known'(X) :-
    (   integer(X) -> true
    ;   nonvar(X) -> throw(error(type_error(fd_variable, X), _))
    ;   '$fd_sort'(X, _) -> true
    ;   throw(error(instantiation_error, _))
    ).

%! fd_min(X, Min): The least value of X.
fd_min(X, Min) :- '$fd_known'(X), '$fd_bounds'(X, Min, _).

%! fd_max(X, Max): The greatest value of X.
fd_max(X, Max) :- '$fd_known'(X), '$fd_bounds'(X, _, Max).

%! fd_has_extra_cstr(X): Never true, since no domain loses values for want of room.
fd_has_extra_cstr(X) :- '$fd_known'(X), fail.

%! fd_has_vector(X): The domain has a hole.
fd_has_vector(X) :- '$fd_known'(X), '$fd_domain'(X, _ \/ _).

%! fd_use_vector(X): Does nothing.
fd_use_vector(X) :- '$fd_known'(X).

%! fd_prime(X): X is a prime. A domain with more than 2^20 values is cut off there.
fd_prime(X) :- '$fd_sieve'(X, 1).

%! fd_not_prime(X): X is no prime, with the same limit.
fd_not_prime(X) :- '$fd_sieve'(X, 0).

%! fd_all_different(Xs): As all_different/1.
fd_all_different(Xs) :- '$fd_naturals'(Xs), '$fd_all_different'(Xs).

%! fd_element(Index, Integers, X): As element/3, for a list of integers.
fd_element(Index, Integers, X) :- must_be(list(integer), Integers), '$fd_naturals'([Index, X]), '$fd_element'(Index, Integers, X).

%! fd_element_var(Index, Xs, X): As element/3.
fd_element_var(Index, Xs, X) :- '$fd_naturals'([Index, X|Xs]), '$fd_element'(Index, Xs, X).

%! fd_relation(Rows, Xs): Xs equals one of the lists of integers.
fd_relation(Rows, Xs) :- '$fd_naturals'(Xs), '$fd_tuples'([Xs], Rows).

%! fd_relationc(Columns, Xs): The same, with a list for each variable.
fd_relationc(Columns, Xs) :- must_be(list(list), Columns), Columns = [First|_], '$columns'(First, Columns, Rows), fd_relation(Rows, Xs).

%! fd_atmost(Count, Xs, Value): At most Count of Xs are this integer.
fd_atmost(Count, Xs, Value) :- '$fd_occurrences'(Xs, Value, #=<, Count).

%! fd_atleast(Count, Xs, Value): At least Count of them are.
fd_atleast(Count, Xs, Value) :- '$fd_occurrences'(Xs, Value, #>=, Count).

%! fd_exactly(Count, Xs, Value): Exactly Count of them are.
fd_exactly(Count, Xs, Value) :- '$fd_occurrences'(Xs, Value, #=, Count).

'$fd_occurrences'(Xs, Value, Comparison, Count) :-
    must_be(integer, Value), '$fd_naturals'(Xs), '$fd_equalities'(Xs, Value, Formulas), '$fd_count'(Formulas, Comparison, Count).

'$fd_equalities'([], _, []).
'$fd_equalities'([X|Xs], Value, [#=(X, Value)|Formulas]) :- '$fd_equalities'(Xs, Value, Formulas).

'$fd_count'(Formulas, Comparison, Count) :-
    '$must_be_list'(Formulas), '$fd_truths'(Formulas, Truths), '$fd_sum'('$ones', Truths, Comparison, Count).

'$fd_truths'([], []).
'$fd_truths'([Formula|Formulas], [Truth|Truths]) :- '$fd_formula'(#<=>(Formula, Truth)), '$fd_truths'(Formulas, Truths).

%! fd_cardinality(Formulas, Count): Count of the formulas hold.
fd_cardinality(Formulas, Count) :- '$fd_naturals'([Count]), '$fd_count'(Formulas, #=, Count).

%! fd_cardinality(Min, Formulas, Max): From Min to Max of them hold.
fd_cardinality(Min, Formulas, Max) :- fd_domain(Count, Min, Max), '$fd_count'(Formulas, #=, Count).

%! fd_at_least_one(Formulas): At least one holds.
fd_at_least_one(Formulas) :- '$fd_count'(Formulas, #>=, 1).

%! fd_at_most_one(Formulas): At most one holds.
fd_at_most_one(Formulas) :- '$fd_count'(Formulas, #=<, 1).

%! fd_only_one(Formulas): Exactly one holds.
fd_only_one(Formulas) :- '$fd_count'(Formulas, #=, 1).

%! fd_reified_in(X, Min, Max, Truth): Truth tells whether X is from Min to Max.
fd_reified_in(X, Min, Max, Truth) :-
    must_be(integer, Min), must_be(integer, Max), '$fd_naturals'([X, Truth]), '$fd_formula'(#<=>(in(X, '..'(Min, Max)), Truth)).

%! fd_labeling(Xs): Gives values to the variable, or to each of the list, from left to right and from the least.
fd_labeling(Term) :- '$fd_listed'(Term, Xs), '$fd_label'(Xs, strategy(leftmost, up, stay)).

%! fd_labelingff(Xs): The same, with the smallest domain first.
fd_labelingff(Term) :- '$fd_listed'(Term, Xs), '$fd_label'(Xs, strategy(ff, up, reorder)).

%! fd_labeling(Xs, Options): The options are `variable_method(M)` with `standard first_fail ff most_constrained smallest largest max_regret random`, `value_method(M)` with `min max middle limits bounds bisect random`, `reorder(Bool)` and `backtracks(Count)`.
fd_labeling(Term, Options) :-
    '$must_be_list'(Options), '$fd_gnu_options'(Options, strategy(leftmost, up, reorder), Strategy, Backtracks),
    '$fd_listed'(Term, Xs), '$fd_search'(Xs, Strategy, [], Search), '$fd_solve'(Search), '$fd_backtracks'(Search, Backtracks).

'$fd_gnu_options'([], Strategy, Strategy, _).
'$fd_gnu_options'([Option|Options], strategy(Selection, Values, Manner), Strategy, Backtracks) :-
    (   nonvar(Option), Option = backtracks(Count) -> Backtracks = Count, Next = strategy(Selection, Values, Manner)
    ;   \+ ground(Option) -> throw(error(instantiation_error, _))
    ;   Option = variable_method(Name), '$fd_variable_method'(Name, Chosen) -> Next = strategy(Chosen, Values, Manner)
    ;   Option = value_method(Name), '$fd_value_method'(Name, Chosen) -> Next = strategy(Selection, Chosen, Manner)
    ;   Option == reorder(true) -> Next = strategy(Selection, Values, reorder)
    ;   Option == reorder(false) -> Next = strategy(Selection, Values, stay)
    ;   throw(error(domain_error(fd_labeling_option, Option), _))
    ),
    '$fd_gnu_options'(Options, Next, Strategy, Backtracks).

'$fd_variable_method'(standard, leftmost).
'$fd_variable_method'(first_fail, ff).
'$fd_variable_method'(ff, ff).
'$fd_variable_method'(most_constrained, ffc).
'$fd_variable_method'(smallest, smallest).
'$fd_variable_method'(largest, largest).
'$fd_variable_method'(max_regret, max_regret).
'$fd_variable_method'(random, random).

'$fd_value_method'(min, up).
'$fd_value_method'(max, down).
'$fd_value_method'(middle, middle).
'$fd_value_method'(limits, limits).
'$fd_value_method'(bounds, limits).
'$fd_value_method'(bisect, bisect_up).
'$fd_value_method'(random, random).

%! fd_minimize(Goal, X): Calls Goal again and again, each time with X below the last value, and then with X at the least.
fd_minimize(Goal, X) :- '$fd_naturals'([X]), '$fd_extreme'(Goal, X, 1, none).

%! fd_maximize(Goal, X): The same for the greatest X.
fd_maximize(Goal, X) :- '$fd_naturals'([X]), '$fd_extreme'(Goal, X, -1, none).

:- meta_predicate '$fd_extreme'(0, ?, ?, ?).

'$fd_extreme'(Goal, X, Sign, Best) :-
    (   findall(Value, '$fd_better'(Goal, X, Sign, Best, Value), [Better]) -> '$fd_extreme'(Goal, X, Sign, Better)
    ;   integer(Best), X = Best, call(Goal)
    ).

:- meta_predicate '$fd_better'(0, ?, ?, ?, ?).

'$fd_better'(Goal, X, Sign, Best, Value) :-
    ( Best == none -> true ; '$fd_less'(Sign * X, Sign * Best) ),
    call(Goal), !,
    ( Sign > 0 -> '$fd_bounds'(X, Value, _) ; '$fd_bounds'(X, _, Value) ).
