% Trees, sets, tables and graphs have SWI-Prolog's shapes and orders.
% compiled-only: a consulted clause does not keep the names of its variables
:- expects_dialect(swi).

show(Term) :- \+ \+ ( numbervars(Term, 0, _, [singletons(true)]), print(Term), nl ).
keys(Count, Factor, Keys) :- findall(K, ( between(1, Count, I), K is (I * I * Factor + I * 7) mod 41 ), Keys).

:- dynamic note/3.
note(Written, _Unused, [Written|_]).

rb_add(K, Old, New) :- rb_insert(Old, K, v, New).
rb_drop(K, Old, New) :- ( rb_delete(Old, K, New) -> is_rbtree(New) ; New = Old ).
avl_add(K, Old, New) :- put_assoc(K, Old, v, New).
avl_drop(K, Old, New) :- ( del_assoc(K, Old, _, New) -> true ; New = Old ).

trees :-
    keys(30, 3, In), keys(25, 5, Out),
    rb_new(Empty), foldl(rb_add, In, Empty, Full), foldl(rb_drop, Out, Full, Tree), rb_keys(Tree, Keys), show(Keys),
    rb_min(Tree, Min, _), rb_next(Tree, Min, Next, _), rb_del_max(Tree, Max, _, _), show(Min/Next/Max),
    list_to_rbtree([b-2, a-1, c-3], Small), rb_map(Small, succ, Mapped), show(Mapped),
    rb_new(Lasting), forall(between(1, 9, K), nb_rb_insert(Lasting, K, f(K))), rb_visit(Lasting, Pairs), show(Pairs),
    foldl(avl_add, In, t, Large), foldl(avl_drop, Out, Large, Assoc), show(Assoc),
    list_to_heap([2-a, 1-b, 3-c, 1-d], Heap), delete_from_heap(Heap, _, a, Rest), show(Heap-Rest).

tables :-
    empty_nb_set(Set), forall(( between(1, 200, I), K is I mod 70 ), add_nb_set(f(K), Set)),
    add_nb_set(g(_), Set, First), add_nb_set(g(_), Set, Second), size_nb_set(Set, Size), show(Size/First/Second),
    ht_new(Table), foreach(between(1, 12, X), ht_put(Table, X, X)), ht_del(Table, 3, _), \+ \+ ht_put(Table, undone, 0),
    ht_keys(Table, Keys), show(Keys).

graphs :-
    vertices_edges_to_ugraph([6], [7-1, 7-2, 1-3, 1-5, 2-4, 4-5], Graph),
    top_sort(Graph, Sorted), transitive_closure(Graph, Closure), transpose_ugraph(Graph, Turned), reachable(2, Graph, Reached),
    maplist(show, [Sorted, Closure, Turned, Reached]),
    ( current_predicate(edges/2) -> show(defined) ; show(not_loaded) ).

clauses :-
    numlist(1000, 1014, Long),
    portray_clause((p(X, _) :- ( a -> b ; \+ ( c, d ) ), forall(q(X), ( r(X), s )), dynamic(t/1))),
    portray_clause(f(Long, "text")),
    portray_clause((g --> [a], { b, c })),
    listing(rb_add/3), assertz(note(X, X, _Asserted)), listing(note/3).

main :- trees, tables, graphs, clauses, ( nth0(-1, [a], _) -> true ; show(no) ).
:- initialization(main).
