% Red-black trees: library(rbtrees) and library(nb_rbtrees). A tree is t(Nil, Root), and a node is
% red(Left, Key, Value, Right) or black(Left, Key, Value, Right). Nil is the black node whose children are ''.

:- meta_predicate rb_apply(+, +, 2, -), rb_map(+, 1), rb_map(+, 2, -), rb_partial_map(+, +, 2, -), rb_fold(3, +, +, -).

%! rb_new(Tree): Tree has no keys. So says rb_empty/1.
rb_new(t(Nil, Nil)) :- Nil = black('', _, _, '').
rb_empty(Tree) :- rb_new(Tree).

'$rb_open'(Tree, Nil, Root) :- ( nonvar(Tree), Tree = t(Nil, Root) -> true ; '$not_of_type'(Tree, rbtree, Tree) ).

% Fails for Nil.
'$rb_node'(red(L, K, V, R), red, L, K, V, R).
'$rb_node'(black(L, K, V, R), black, L, K, V, R) :- L \== ''.

'$rb_make'(red, L, K, V, R, red(L, K, V, R)).
'$rb_make'(black, L, K, V, R, black(L, K, V, R)).

%! rb_lookup(Key, Value, Tree): Tree maps Key to Value.
rb_lookup(Key, Value, Tree) :- '$rb_open'(Tree, _, Root), '$rb_find'(Root, Key, Node), arg(3, Node, Value).

'$rb_find'(Node, Key, Found) :-
    '$rb_node'(Node, _, L, K, _, R),
    compare(Order, Key, K),
    ( Order == (<) -> '$rb_find'(L, Key, Found) ; Order == (>) -> '$rb_find'(R, Key, Found) ; Found = Node ).

%! rb_insert(Tree, Key, Value, Changed): Changed is like Tree, but maps Key to Value.
rb_insert(Tree, Key, Value, Changed) :- '$rb_put'(Tree, Key, Value, replace, Changed).

%! rb_insert_new(Tree, Key, Value, Changed): The same, but fails if Tree has Key.
rb_insert_new(Tree, Key, Value, Changed) :- '$rb_put'(Tree, Key, Value, refuse, Changed).

'$rb_put'(Tree, Key, Value, IfThere, Changed) :-
    '$rb_open'(Tree, Nil, Root),
    '$rb_insert'(Root, Key, Value, IfThere, Top),
    '$rb_blacken'(Top, Black),
    Changed = t(Nil, Black).

'$rb_blacken'(Node, Black) :- ( Node = red(L, K, V, R) -> Black = black(L, K, V, R) ; Black = Node ).

'$rb_insert'(Node, Key, Value, IfThere, New) :-
    (   '$rb_node'(Node, Colour, L, K, V, R)
    ->  compare(Order, Key, K),
        (   Order == (<) -> '$rb_insert'(L, Key, Value, IfThere, Child), '$rb_join'(Colour, Child, K, V, R, New)
        ;   Order == (>) -> '$rb_insert'(R, Key, Value, IfThere, Child), '$rb_join'(Colour, L, K, V, Child, New)
        ;   IfThere == replace, '$rb_make'(Colour, L, K, Value, R, New)
        )
    ;   New = red(Node, Key, Value, Node)
    ).

'$rb_join'(red, L, K, V, R, red(L, K, V, R)).
'$rb_join'(black, L, K, V, R, Node) :- ( '$rb_mend'(L, K, V, R, Mended) -> Node = Mended ; Node = black(L, K, V, R) ).

% Mends a black node of which a red child has a red child. Fails if there is no such pair.
'$rb_mend'(L, K, V, R, Node) :-
    (   L = red(A, LK, LV, B), ( A = red(_, _, _, _) -> true ; B = red(_, _, _, _) )
    ->  (   R = red(C, RK, RV, D) -> Node = red(black(A, LK, LV, B), K, V, black(C, RK, RV, D))
        ;   B = red(C, MK, MV, D) -> Node = black(red(A, LK, LV, C), MK, MV, red(D, K, V, R))
        ;   Node = black(A, LK, LV, red(B, K, V, R))
        )
    ;   R = red(C, RK, RV, D), ( C = red(_, _, _, _) -> true ; D = red(_, _, _, _) )
    ->  (   L = red(A, LK, LV, B) -> Node = red(black(A, LK, LV, B), K, V, black(C, RK, RV, D))
        ;   C = red(A, MK, MV, B) -> Node = black(red(L, K, V, A), MK, MV, red(B, RK, RV, D))
        ;   Node = black(red(L, K, V, C), RK, RV, D)
        )
    ).

%! rb_update(Tree, Key, Value, Changed): As rb_insert/4, but fails unless Tree has Key.
rb_update(Tree, Key, Value, Changed) :- rb_update(Tree, Key, _, Value, Changed).

%! rb_update(Tree, Key, Old, Value, Changed): The same, where Tree maps Key to Old.
rb_update(Tree, Key, Old, Value, Changed) :-
    '$rb_open'(Tree, Nil, Root), '$rb_update'(Root, Key, Old, Value, New), Changed = t(Nil, New).

'$rb_update'(Node, Key, Old, Value, New) :-
    '$rb_node'(Node, Colour, L, K, V, R),
    compare(Order, Key, K),
    (   Order == (<) -> '$rb_update'(L, Key, Old, Value, Child), '$rb_make'(Colour, Child, K, V, R, New)
    ;   Order == (>) -> '$rb_update'(R, Key, Old, Value, Child), '$rb_make'(Colour, L, K, V, Child, New)
    ;   Old = V, '$rb_make'(Colour, L, K, Value, R, New)
    ).

%! rb_apply(Tree, Key, Goal, Changed): Replaces the value of Key by what Goal gives for it.
rb_apply(Tree, Key, Goal, Changed) :- rb_update(Tree, Key, Old, New, Changed), call(Goal, Old, New).

%! rb_delete(Tree, Key, Rest): Rest is Tree without Key, which it must have.
rb_delete(Tree, Key, Rest) :- rb_delete(Tree, Key, _, Rest).

%! rb_delete(Tree, Key, Value, Rest): The same, where Tree maps Key to Value.
rb_delete(Tree, Key, Value, Rest) :-
    '$rb_open'(Tree, Nil, Root), '$rb_delete'(Root, Key, Value, Top, _), '$rb_blacken'(Top, Black), Rest = t(Nil, Black).

% Short is `yes` if the paths of the new node have one black node fewer.
'$rb_delete'(Node, Key, Value, New, Short) :-
    '$rb_node'(Node, Colour, L, K, V, R),
    compare(Order, Key, K),
    (   Order == (<) -> '$rb_delete'(L, Key, Value, Child, Lost), '$rb_left_lost'(Lost, Colour, Child, K, V, R, New, Short)
    ;   Order == (>) -> '$rb_delete'(R, Key, Value, Child, Lost), '$rb_right_lost'(Lost, Colour, L, K, V, Child, New, Short)
    ;   '$rb_edge'(R, 1, NextK, NextV)
    ->  Value = V, '$rb_delete'(R, NextK, _, Child, Lost), '$rb_right_lost'(Lost, Colour, L, NextK, NextV, Child, New, Short)
    ;   Value = V, '$rb_blacken'(L, New), ( Colour == black, L = black(_, _, _, _) -> Short = yes ; Short = no )
    ).

'$rb_left_lost'(no, Colour, L, K, V, R, New, no) :- '$rb_make'(Colour, L, K, V, R, New).
'$rb_left_lost'(yes, Colour, L, K, V, R, New, Short) :-
    (   R = red(A, RK, RV, B) -> '$rb_left_lost'(yes, red, L, K, V, A, Inner, _), New = black(Inner, RK, RV, B), Short = no
    ;   R = black(A, RK, RV, B),
        (   B = red(C, BK, BV, D) -> '$rb_make'(Colour, black(L, K, V, A), RK, RV, black(C, BK, BV, D), New), Short = no
        ;   A = red(C, AK, AV, D) -> '$rb_make'(Colour, black(L, K, V, C), AK, AV, black(D, RK, RV, B), New), Short = no
        ;   New = black(L, K, V, red(A, RK, RV, B)), ( Colour == black -> Short = yes ; Short = no )
        )
    ).

'$rb_right_lost'(no, Colour, L, K, V, R, New, no) :- '$rb_make'(Colour, L, K, V, R, New).
'$rb_right_lost'(yes, Colour, L, K, V, R, New, Short) :-
    (   L = red(A, LK, LV, B) -> '$rb_right_lost'(yes, red, B, K, V, R, Inner, _), New = black(A, LK, LV, Inner), Short = no
    ;   L = black(A, LK, LV, B),
        (   A = red(C, AK, AV, D) -> '$rb_make'(Colour, black(C, AK, AV, D), LK, LV, black(B, K, V, R), New), Short = no
        ;   B = red(C, BK, BV, D) -> '$rb_make'(Colour, black(A, LK, LV, C), BK, BV, black(D, K, V, R), New), Short = no
        ;   New = black(red(A, LK, LV, B), K, V, R), ( Colour == black -> Short = yes ; Short = no )
        )
    ).

% The entry that is furthest to one side, which is the position of that child.
'$rb_edge'(Node, Side, Key, Value) :-
    '$rb_node'(Node, _, _, K, V, _),
    arg(Side, Node, Child),
    ( Child = black('', _, _, _) -> Key = K, Value = V ; '$rb_edge'(Child, Side, Key, Value) ).

%! rb_min(Tree, Key, Value): The smallest key and its value. rb_max/3 gives the largest.
rb_min(Tree, Key, Value) :- '$rb_open'(Tree, _, Root), '$rb_edge'(Root, 1, Key, Value).
rb_max(Tree, Key, Value) :- '$rb_open'(Tree, _, Root), '$rb_edge'(Root, 4, Key, Value).

%! rb_del_min(Tree, Key, Value, Rest): As rb_min/3, and Rest holds the other keys. Likewise rb_del_max/4.
rb_del_min(Tree, Key, Value, Rest) :- rb_min(Tree, Key, Value), rb_delete(Tree, Key, Rest).
rb_del_max(Tree, Key, Value, Rest) :- rb_max(Tree, Key, Value), rb_delete(Tree, Key, Rest).

%! rb_next(Tree, Key, Next, Value): The entry after that of Key. rb_previous/4 gives the one before.
rb_next(Tree, Key, Next, Value) :- '$rb_open'(Tree, _, Root), '$rb_beside'(Root, Key, <, 1, none, Next-Value).
rb_previous(Tree, Key, Previous, Value) :- '$rb_open'(Tree, _, Root), '$rb_beside'(Root, Key, >, 4, none, Previous-Value).

'$rb_beside'(Node, Key, Towards, Near, Passed, Entry) :-
    '$rb_node'(Node, _, _, K, V, _),
    compare(Order, Key, K),
    (   Order == Towards -> arg(Near, Node, Child), '$rb_beside'(Child, Key, Towards, Near, K-V, Entry)
    ;   Far is 5 - Near, arg(Far, Node, Child),
        (   Order \== (=) -> '$rb_beside'(Child, Key, Towards, Near, Passed, Entry)
        ;   '$rb_edge'(Child, Near, Found, Value) -> Entry = Found-Value
        ;   Entry = Passed
        )
    ).

%! rb_in(Key, Value, Tree): Enumerates the entries in ascending order.
rb_in(Key, Value, Tree) :- '$rb_open'(Tree, _, Root), '$rb_member'(Root, Key, Value).

'$rb_member'(Node, Key, Value) :-
    '$rb_node'(Node, _, L, K, V, R),
    ( '$rb_member'(L, Key, Value) ; Key = K, Value = V ; '$rb_member'(R, Key, Value) ).

%! rb_visit(Tree, Pairs): Each Key-Value, in ascending order.
rb_visit(Tree, Pairs) :- '$rb_open'(Tree, _, Root), '$rb_pairs'(Root, Found, []), Pairs = Found.

'$rb_pairs'(Node, Pairs, Rest) :-
    ( '$rb_node'(Node, _, L, K, V, R) -> '$rb_pairs'(L, Pairs, [K-V|Later]), '$rb_pairs'(R, Later, Rest) ; Pairs = Rest ).

%! rb_keys(Tree, Keys): The keys, in ascending order.
rb_keys(Tree, Keys) :- rb_visit(Tree, Pairs), pairs_keys(Pairs, Keys).

%! rb_size(Tree, Size): The number of keys.
rb_size(Tree, Size) :- rb_visit(Tree, Pairs), length(Pairs, Size).

%! rb_fold(Goal, Tree, State, Final): As foldl/4 over the pairs of rb_visit/2.
rb_fold(Goal, Tree, State, Final) :- rb_visit(Tree, Pairs), '$foldl'(Pairs, Goal, State, Final).

%! rb_map(Tree, Goal): Goal holds for each value.
rb_map(Tree, Goal) :- rb_visit(Tree, Pairs), pairs_values(Pairs, Values), '$maplist'(Values, Goal).

%! rb_map(Tree, Goal, Mapped): Mapped has the values that Goal gives for those of Tree.
rb_map(Tree, Goal, Mapped) :-
    rb_visit(Tree, Pairs), pairs_values(Pairs, Values),
    rb_clone(Tree, Mapped, Holes), pairs_values(Holes, New),
    '$maplist'(Values, New, Goal).

%! rb_partial_map(Tree, Keys, Goal, Mapped): The same for these keys only, and only where Goal succeeds.
rb_partial_map(Tree, Keys, Goal, Mapped) :- '$rb_apply_all'(Keys, Goal, Tree, Mapped).

'$rb_apply_all'([], _, Tree, Tree).
'$rb_apply_all'([Key|Keys], Goal, Tree, Mapped) :-
    rb_update(Tree, Key, Old, New, Next), ( call(Goal, Old, New) -> true ; New = Old ), '$rb_apply_all'(Keys, Goal, Next, Mapped).

%! rb_clone(Tree, Clone, Pairs): Clone has the same keys with new variables as values, and Pairs lists them.
rb_clone(Tree, t(Nil, New), Pairs) :- '$rb_open'(Tree, Nil, Root), '$rb_clone'(Root, New, Pairs, []).

'$rb_clone'(Node, New, Pairs, Rest) :-
    (   '$rb_node'(Node, Colour, L, K, _, R)
    ->  '$rb_make'(Colour, NewL, K, V, NewR, New), '$rb_clone'(L, NewL, Pairs, [K-V|Later]), '$rb_clone'(R, NewR, Later, Rest)
    ;   New = Node, Pairs = Rest
    ).

%! list_to_rbtree(Pairs, Tree): Tree holds these Key-Value pairs.
list_to_rbtree(Pairs, Tree) :- sort(Pairs, Sorted), ord_list_to_rbtree(Sorted, Tree).

%! ord_list_to_rbtree(Pairs, Tree): The same, for pairs in ascending order of their keys.
ord_list_to_rbtree(Pairs, Tree) :-
    '$must_be_list'(Pairs), length(Pairs, Count), rb_new(t(Nil, _)),
    Levels is msb(max(Count, 2)),
    '$rb_build'(Count, Levels, Nil, Pairs, _, Root),
    Tree = t(Nil, Root).

% The nodes below the last black level are red.
'$rb_build'(Count, Levels, Nil, Pairs, Rest, Node) :-
    (   Count =:= 0 -> Node = Nil, Rest = Pairs
    ;   LeftCount is (Count - 1) >> 1, RightCount is Count - 1 - LeftCount, Fewer is Levels - 1,
        '$rb_build'(LeftCount, Fewer, Nil, Pairs, [K-V|Later], L),
        '$rb_build'(RightCount, Fewer, Nil, Later, Rest, R),
        ( Levels =:= 0 -> Node = red(L, K, V, R) ; Node = black(L, K, V, R) )
    ).

%! is_rbtree(Term): Term is a balanced tree with its keys in order.
is_rbtree(Term) :- nonvar(Term), Term = t(_, Root), '$rb_height'(Root, black, _), rb_keys(Term, Keys), is_ordset(Keys).

'$rb_height'(Node, Above, Height) :-
    nonvar(Node),
    (   '$rb_node'(Node, Colour, L, _, _, R)
    ->  '$rb_height'(L, Colour, Below), '$rb_height'(R, Colour, Below),
        ( Colour == black -> Height is Below + 1 ; Above == black, Height = Below )
    ;   Node = black(_, _, _, _), Height = 0
    ).

%! nb_rb_insert(Tree, Key, Value): Adds copies to Tree itself. Backtracking does not undo it.
nb_rb_insert(Tree, Key, Value) :-
    '$rb_open'(Tree, _, Root),
    duplicate_term(Key-Value, K-V),
    '$nb_rb_insert'(Root, K, V, Top),
    '$rb_blacken'(Top, Black),
    '$nb_rb_link'(2, Tree, Root, Black).

'$nb_rb_insert'(Node, Key, Value, New) :-
    (   '$rb_node'(Node, Colour, _, K, _, _)
    ->  ( Key @< K -> Side = 1 ; Side = 4 ),
        arg(Side, Node, Child),
        '$nb_rb_insert'(Child, Key, Value, Grown),
        '$nb_rb_link'(Side, Node, Child, Grown),
        ( Colour == black, '$rb_node'(Node, _, L, _, V, R), '$rb_mend'(L, K, V, R, Mended) -> New = Mended ; New = Node )
    ;   New = red(Node, Key, Value, Node)
    ).

'$nb_rb_link'(Position, Parent, Old, New) :- ( same_term(Old, New) -> true ; nb_linkarg(Position, Parent, New) ).

%! nb_rb_get_node(Tree, Key, Node): The node of Key, which serves until the next insertion.
nb_rb_get_node(Tree, Key, Node) :- '$rb_open'(Tree, _, Root), '$rb_find'(Root, Key, Node).

%! nb_rb_node_value(Node, Value): The value of a node. nb_rb_set_node_value/2 changes it.
nb_rb_node_value(Node, Value) :- arg(3, Node, Value).
nb_rb_set_node_value(Node, Value) :- nb_setarg(3, Node, Value).
