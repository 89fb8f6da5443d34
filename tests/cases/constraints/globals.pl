% Constraints on lists, and labeling.
:- use_module(library(clp/clpfd)).
:- set_prolog_flag(clpfd_monotonic, false).

show(Term) :- print(Term), nl.
domains(Xs, Goal) :- \+ \+ ( Goal -> maplist(fd_dom, Xs, Domains), show(Domains) ; show(no) ).
solutions(Options, Xs, Goal) :- findall(Xs, ( Goal, labeling(Options, Xs) ), All), show(All).

pruning :-
    domains([C], ( [A, B] ins 1 \/ 3, C in 1..4, all_distinct([A, B, C]) )),
    domains([A], ( [A, B, C] ins 1..2, all_distinct([A, B, C]) )),
    domains([A, B], ( element(A, [7, 3, 9, 3], B), B #< 8 )),
    domains([A, B], ( tuples_in([[A, B]], [[1, 2], [2, 3], [4, 4]]), A #\= 2 )),
    domains([C, N], ( [A, B] ins 1..2, global_cardinality([A, B, C], [1-1, 2-1, 5-N]) )),
    domains([A, B], ( [A, B] ins 0..3, lex_chain([[A, 2], [B, 1]]) )),
    domains([A, B, C], ( [A, B, C] ins 1..4, chain([A, B, C], #<) )),
    domains([A], ( A in 0..9, cumulative([task(1, 3, _, 2, _), task(A, 2, _, 2, _)], [limit(3)]) )),
    domains([A], ( A in 0..9, serialized([1, A], [3, 2]) )),
    domains([A], ( A in 0..9, disjoint2([r(0, 2, 0, 2), r(A, 1, 1, 1)]) )).

searching :-
    solutions([], [A, B, C, D], circuit([A, B, C, D])),
    solutions([ff], [A, B], ( A in 1..3, B in 1..2 )), solutions([down, bisect], [A], A in -2..2),
    solutions([min], [A, B], ( A in 1 \/ 3, B in 0 \/ 2 )), solutions([max, enum], [A, B], ( A in 1 \/ 3, B in 0 \/ 4 )),
    solutions([max(A + B), min(A)], [A, B], [A, B] ins 0..1),
    X in 0..1000000000, once(labeling([max(X)], [X])), show(X),
    solutions([], [A, B, C], automaton([A, B, C], [source(a), sink(b)], [arc(a, 0, a), arc(a, 1, b), arc(b, 1, b)])),
    Bits = [1, 0, 1, 1], automaton(Bits, _, Bits, [source(s), sink(s)], [arc(s, 0, s), arc(s, 1, s, [N + 1])], [N], [0], [Ones]),
    show(Ones),
    global_cardinality([P, Q], [1-1, 2-1], [cost(Cost, [[5, 1], [2, 7]])]), Cost #< 5, label([P, Q]), show([P, Q]-Cost).

% A goal that is woken in the middle of a search steers it.
waking :- [X, Y] ins 1..3, freeze(X, Y #> X), findall(X-Y, label([X, Y]), Pairs), show(Pairs).

sets :-
    list_to_fdset([4, 1, 2], Set), fdset_complement(Set, Others), fdset_size(Set, Size), X in_set Others, X in 0..5,
    fd_set(X, Left), fdset_to_list(Left, List), show(Size-List), transpose([[1, 2], [3, 4]], Columns), show(Columns).

shuffled(Seed, All) :- findall([X, Y], ( [X, Y] ins 1..4, labeling([random_variable(Seed), random_value(Seed)], [X, Y]) ), All).

chance :-
    shuffled(7, First), shuffled(7, Again), shuffled(8, Other), sort(First, Sorted), length(Sorted, Count),
    ( First == Again, First \== Other, msort(Other, Sorted) -> show(Count) ; show(no) ).

% The first solution is the best, and proving that would take hours.
hurried :-
    length(Xs, 16), Xs ins 1..24, all_different(Xs), sum(Xs, #=, Sum),
    call_with_time_limit(0.5, labeling([min(Sum)], Xs)), show(Sum).

main :- pruning, searching, waking, sets, chance, hurried.
