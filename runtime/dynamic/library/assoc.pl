% Maps as AVL trees. A tree is `t` or t(Key, Value, Balance, Left, Right), where Balance is the `<`, `=` or `>`
% that compares the height of Left with that of Right. In the swi dialect it is `>`, `-` or `<` instead.

%! empty_assoc(Assoc): Assoc has no keys.
empty_assoc(t).

%! is_assoc(Term): Term is a balanced tree with its keys in order.
is_assoc(Term) :- '$avl_height'(Term, _), assoc_to_keys(Term, Keys), is_ordset(Keys).

'$avl_height'(Tree, Height) :-
    (   Tree == t -> Height = 0
    ;   nonvar(Tree),
        Tree = t(_, _, Balance, Left, Right),
        '$avl_height'(Left, LeftHeight),
        '$avl_height'(Right, RightHeight),
        abs(LeftHeight - RightHeight) =< 1,
        compare(Order, LeftHeight, RightHeight),
        '$avl_balance'(Order, Wanted),
        Wanted == Balance,
        Height is max(LeftHeight, RightHeight) + 1
    ).

'$avl_balance'(Order, Balance) :-
    ( '$is_swi' -> ( Order == (<) -> Balance = (>) ; Order == (=) -> Balance = (-) ; Balance = (<) ) ; Balance = Order ).

'$must_be_assoc'(Term) :-
    (   var(Term) -> instantiation_error(Term)
    ;   Term = t(_, _, _, _, _) -> true
    ;   Term == t -> true
    ;   type_error(assoc, Term)
    ).

%! get_assoc(Key, Assoc, Value): Assoc maps Key to Value.
get_assoc(Key, Assoc, Value) :- '$must_be_assoc'(Assoc), '$avl_get'(Assoc, Key, Value).

'$avl_get'(t(K, V, _, Left, Right), Key, Value) :-
    compare(Order, Key, K),
    (   Order == (<) -> '$avl_get'(Left, Key, Value)
    ;   Order == (>) -> '$avl_get'(Right, Key, Value)
    ;   Value = V
    ).

%! get_assoc(Key, Assoc, Value, Changed, NewValue): Assoc maps Key to Value, and Changed maps it to NewValue instead.
get_assoc(Key, Assoc, Value, Changed, NewValue) :-
    get_assoc(Key, Assoc, Value),
    put_assoc(Key, Assoc, NewValue, Changed).

%! gen_assoc(Key, Assoc, Value): Enumerates the keys in ascending order, with their values.
gen_assoc(Key, Assoc, Value) :-
    '$must_be_assoc'(Assoc),
    ( ground(Key) -> '$avl_get'(Assoc, Key, Value) ; '$avl_member'(Assoc, Key, Value) ).

'$avl_member'(t(K, V, _, Left, Right), Key, Value) :-
    (   '$avl_member'(Left, Key, Value)
    ;   Right == t -> Key = K, Value = V
    ;   Key = K, Value = V
    ;   '$avl_member'(Right, Key, Value)
    ).

%! min_assoc(Assoc, Key, Value): Key is the smallest key, and Value is its value.
min_assoc(t(K, V, _, Left, _), Key, Value) :- ( Left == t -> Key = K, Value = V ; min_assoc(Left, Key, Value) ).

%! max_assoc(Assoc, Key, Value): Key is the largest key, and Value is its value.
max_assoc(t(K, V, _, _, Right), Key, Value) :- ( Right == t -> Key = K, Value = V ; max_assoc(Right, Key, Value) ).

%! assoc_to_list(Assoc, Pairs): Pairs holds each Key-Value, in ascending order.
assoc_to_list(Assoc, Pairs) :- '$must_be_assoc'(Assoc), '$avl_pairs'(Assoc, Pairs, []).

'$avl_pairs'(t, Rest, Rest).
'$avl_pairs'(t(K, V, _, Left, Right), Pairs, Rest) :-
    '$avl_pairs'(Left, Pairs, [K-V|Later]),
    '$avl_pairs'(Right, Later, Rest).

%! assoc_to_keys(Assoc, Keys): Keys holds the keys, in ascending order.
assoc_to_keys(Assoc, Keys) :- assoc_to_list(Assoc, Pairs), pairs_keys(Pairs, Keys).

%! assoc_to_values(Assoc, Values): Values holds the values, in ascending order of their keys.
assoc_to_values(Assoc, Values) :- assoc_to_list(Assoc, Pairs), pairs_values(Pairs, Values).

%! list_to_assoc(Pairs, Assoc): Assoc holds these Key-Value pairs, whose keys must differ.
list_to_assoc(Pairs, Assoc) :-
    keysort(Pairs, Sorted),
    ( '$avl_from_sorted'(Sorted, Tree) -> Assoc = Tree ; domain_error(unique_key_pairs, Pairs) ).

%! ord_list_to_assoc(Pairs, Assoc): The same, for pairs in ascending order of their keys.
ord_list_to_assoc(Pairs, Assoc) :-
    '$must_be_list'(Pairs),
    ( '$avl_from_sorted'(Pairs, Tree) -> Assoc = Tree ; domain_error(key_ordered_pairs, Pairs) ).

'$avl_from_sorted'(Pairs, Tree) :-
    pairs_keys(Pairs, Keys),
    is_ordset(Keys),
    length(Pairs, Count),
    '$avl_build'(Count, Pairs, _, Tree, _).

'$avl_build'(Count, Pairs, Rest, Tree, Height) :-
    (   Count =:= 0 -> Rest = Pairs, Tree = t, Height = 0
    ;   LeftCount is Count >> 1,
        RightCount is Count - LeftCount - 1,
        '$avl_build'(LeftCount, Pairs, [K-V|Later], Left, LeftHeight),
        '$avl_build'(RightCount, Later, Rest, Right, RightHeight),
        compare(Order, LeftHeight, RightHeight),
        '$avl_balance'(Order, Balance),
        Tree = t(K, V, Balance, Left, Right),
        Height is LeftHeight + 1
    ).

:- meta_predicate map_assoc(1, ?).
%! map_assoc(Goal, Assoc): Goal holds for each value.
map_assoc(Goal, Assoc) :- assoc_to_values(Assoc, Values), '$maplist'(Values, Goal).

:- meta_predicate map_assoc(2, ?, ?).
%! map_assoc(Goal, Assoc, Mapped): Mapped has the same keys, with the values that Goal gives for those of Assoc.
map_assoc(Goal, Assoc, Mapped) :- '$must_be_assoc'(Assoc), '$avl_map'(Assoc, Goal, Mapped).

'$avl_map'(t, _, t).
'$avl_map'(t(K, V, Balance, Left, Right), Goal, t(K, NewV, Balance, NewLeft, NewRight)) :-
    '$avl_map'(Left, Goal, NewLeft),
    call(Goal, V, NewV),
    '$avl_map'(Right, Goal, NewRight).

%! put_assoc(Key, Assoc, Value, Changed): Changed is like Assoc, but maps Key to Value.
put_assoc(Key, Assoc, Value, Changed) :-
    '$must_be_assoc'(Assoc),
    '$avl_put'(Assoc, Key, Value, Tree, _),
    Changed = Tree.

% Grew is `yes` if the new tree is higher than the old one.
'$avl_put'(t, Key, Value, Tree, yes) :- ( '$is_swi' -> Tree = t(Key, Value, -, t, t) ; Tree = t(Key, Value, =, t, t) ).
'$avl_put'(t(K, V, Balance, Left, Right), Key, Value, Tree, Grew) :-
    compare(Order, Key, K),
    (   Order == (<) ->
        '$avl_put'(Left, Key, Value, New, Changed),
        (   Changed == no -> Tree = t(K, V, Balance, New, Right), Grew = no
        ;   '$avl_tilt_left'(Balance, K, V, New, Right, Tree),
            ( ( '$is_swi' -> Balance == (-) ; Balance == (=) ) -> Grew = yes ; Grew = no )
        )
    ;   Order == (>) ->
        '$avl_put'(Right, Key, Value, New, Changed),
        (   Changed == no -> Tree = t(K, V, Balance, Left, New), Grew = no
        ;   '$avl_tilt_right'(Balance, K, V, Left, New, Tree),
            ( ( '$is_swi' -> Balance == (-) ; Balance == (=) ) -> Grew = yes ; Grew = no )
        )
    ;   Tree = t(K, Value, Balance, Left, Right), Grew = no
    ).

%! del_assoc(Key, Assoc, Value, Rest): Assoc maps Key to Value, and Rest holds its other keys.
del_assoc(Key, Assoc, Value, Rest) :- '$must_be_assoc'(Assoc), '$avl_delete'(Assoc, Key, Value, Tree, _), Rest = Tree.

%! del_min_assoc(Assoc, Key, Value, Rest): Like `min_assoc/3`, and Rest holds the other keys.
del_min_assoc(Assoc, Key, Value, Rest) :- '$avl_delete_min'(Assoc, Key, Value, Tree, _), Rest = Tree.

%! del_max_assoc(Assoc, Key, Value, Rest): Like `max_assoc/3`, and Rest holds the other keys.
del_max_assoc(Assoc, Key, Value, Rest) :- max_assoc(Assoc, Max, _), del_assoc(Max, Assoc, Value, Rest), Key = Max.

% Shrank is `yes` if the new tree is lower than the old one.
'$avl_delete'(t(K, V, Balance, Left, Right), Key, Value, Tree, Shrank) :-
    compare(Order, Key, K),
    (   Order == (<) ->
        '$avl_delete'(Left, Key, Value, New, Changed),
        '$avl_left_deleted'(Changed, Balance, K, V, New, Right, Tree, Shrank)
    ;   Order == (>) ->
        '$avl_delete'(Right, Key, Value, New, Changed),
        '$avl_right_deleted'(Changed, Balance, K, V, Left, New, Tree, Shrank)
    ;   Right == t -> Value = V, Tree = Left, Shrank = yes
    ;   ( '$is_swi' -> Balance \== (>) ; fail )
    ->  Value = V,
        max_assoc(Left, LastK, LastV), '$avl_delete'(Left, LastK, _, New, Changed),
        '$avl_left_deleted'(Changed, Balance, LastK, LastV, New, Right, Tree, Shrank)
    ;   Value = V,
        '$avl_delete_min'(Right, NextK, NextV, New, Changed),
        '$avl_right_deleted'(Changed, Balance, NextK, NextV, Left, New, Tree, Shrank)
    ).

'$avl_delete_min'(t(K, V, Balance, Left, Right), Key, Value, Tree, Shrank) :-
    (   Left == t -> Key = K, Value = V, Tree = Right, Shrank = yes
    ;   '$avl_delete_min'(Left, Key, Value, New, Changed),
        '$avl_left_deleted'(Changed, Balance, K, V, New, Right, Tree, Shrank)
    ).

'$avl_left_deleted'(no, Balance, K, V, Left, Right, t(K, V, Balance, Left, Right), no).
'$avl_left_deleted'(yes, Balance, K, V, Left, Right, Tree, Shrank) :-
    '$avl_tilt_right'(Balance, K, V, Left, Right, Tree),
    '$avl_is_level'(Tree, Shrank).

'$avl_right_deleted'(no, Balance, K, V, Left, Right, t(K, V, Balance, Left, Right), no).
'$avl_right_deleted'(yes, Balance, K, V, Left, Right, Tree, Shrank) :-
    '$avl_tilt_left'(Balance, K, V, Left, Right, Tree),
    '$avl_is_level'(Tree, Shrank).

% When one side has shrunk, the whole has too exactly if it ends up level.
'$avl_is_level'(t(_, _, Balance, _, _), Answer) :- ( ( '$is_swi' -> Balance == (-) ; Balance == (=) ) -> Answer = yes ; Answer = no ).

% Makes a node that had the given balance before Left gained one level on Right. L, E and R are the balances of a node
% that is higher on the left, even, and higher on the right. The compiler knows them.
'$avl_tilt_left'(Balance, K, V, Left, Right, Tree) :-
    ( '$is_swi' -> L = (<), E = (-), R = (>) ; L = (>), E = (=), R = (<) ),
    (   Balance == R -> Tree = t(K, V, E, Left, Right)
    ;   Balance == E -> Tree = t(K, V, L, Left, Right)
    ;   Balance == L,
        Left = t(LK, LV, Lean, Outer, Inner),
        (   Lean == L -> Tree = t(LK, LV, E, Outer, t(K, V, E, Inner, Right))
        ;   Lean == E -> Tree = t(LK, LV, R, Outer, t(K, V, L, Inner, Right))
        ;   '$avl_raise'(Inner, LK, LV, Outer, K, V, Right, Tree)
        )
    ).

'$avl_tilt_right'(Balance, K, V, Left, Right, Tree) :-
    ( '$is_swi' -> L = (<), E = (-), R = (>) ; L = (>), E = (=), R = (<) ),
    (   Balance == L -> Tree = t(K, V, E, Left, Right)
    ;   Balance == E -> Tree = t(K, V, R, Left, Right)
    ;   Balance == R,
        Right = t(RK, RV, Lean, Inner, Outer),
        (   Lean == R -> Tree = t(RK, RV, E, t(K, V, E, Left, Inner), Outer)
        ;   Lean == E -> Tree = t(RK, RV, L, t(K, V, R, Left, Inner), Outer)
        ;   '$avl_raise'(Inner, K, V, Left, RK, RV, Outer, Tree)
        )
    ).

% The double rotation: an inner grandchild becomes the root, between a smaller and a larger key.
'$avl_raise'(t(K, V, Balance, InnerLeft, InnerRight), LK, LV, Left, RK, RV, Right, Tree) :-
    ( '$is_swi' -> L = (<), E = (-), R = (>) ; L = (>), E = (=), R = (<) ),
    ( Balance == R -> LeftBalance = L ; LeftBalance = E ),
    ( Balance == L -> RightBalance = R ; RightBalance = E ),
    Tree = t(K, V, E, t(LK, LV, LeftBalance, Left, InnerLeft), t(RK, RV, RightBalance, InnerRight, Right)).
