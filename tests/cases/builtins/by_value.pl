% What picks or orders by least and greatest takes numbers by value, at any depth. The standard order does not.

:- include('outcomes.inc').
:- table cheapest(min), dearest(max).

cheapest(Route) :- member(Route, [9.5-far, 0-start, 1.5-near]).
dearest(Route) :- member(Route, [9.5-far, 0-start, 2-near]).

drained(Pairs, Keys) :- list_to_heap(Pairs, Heap), heap_to_list(Heap, Sorted), pairs_values(Sorted, Keys).

case(all(Ks, drained([9.5-d, 0-b, -0.5-a, 2-c, 10-e, atom-f], Ks), [[a, b, c, d, e, f]])).
case(all(Ks, drained([f(9.5, 1)-c, f(0, 2.5)-b, f(0, 1)-a], Ks), [[a, b, c]])).
case(all(Ks, drained([1.0e30-c, 100000000000000000000-b, 1.0e10-a, 1.0Inf-d], Ks), [[a, b, c, d]])).
case(all(K, ( singleton_heap(A, 2.5, late), singleton_heap(B, 1, early), merge_heaps(A, B, H), min_of_heap(H, _, K) ),
         [early])).
case(all(Min-Max, ( min_member(Min, [2, 2.5, 1]), max_member(Max, [1, 2.5, 2]) ), [1-2.5])).
case(all(Min-Max, ( min_member(Min, [1, 1.0]), max_member(Max, [1.0, 1]) ), [1.0-1])).
case(all(Max, max_member(Max, [[0, 1]-a, [0, 2.5]-b, [0, 2]-c]), [[0, 2.5]-b])).
case(all(Max, max_member(Max, [9007199254740992.0, 9007199254740993]), [9007199254740993])).
case(all(Min, min_member(Min, [9007199254740993, 9007199254740992.0, 9007199254740991]), [9007199254740991])).
case(all(X, order_by([asc(X)], member(X, [2, a, 1.5, 1, 1.0])), [1.0, 1, 1.5, 2, a])).
case(all(X, order_by([desc(X)], member(X, [f(2), f(2.5), f(1)])), [f(2.5), f(2), f(1)])).
case(all(Z, order_by([asc(X), desc(Y)], member(X-Y-Z, [1.5-1-d, 1-2-b, 1-2.5-a, 1-2-c])), [a, b, c, d])).
case(all(Max, aggregate_all(max(cost(X)), member(X, [1, 2.5, 2]), Max), [cost(2.5)])).
case(all(Min, aggregate_all(min(X-a, W), member(X-W, [2.5-p, 1-q]), Min), [min(1-a, q)])).
case(all(Min-Max, ( cheapest(Min), dearest(Max) ), [(0-start)-(9.5-far)])).
case(all(Sorted, msort([1, 2.5, 2], Sorted), [[2.5, 1, 2]])).
