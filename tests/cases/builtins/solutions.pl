% findall/3 and its kin, and grammar bodies that are called while the program runs.
:- include('outcomes.inc').

a(1, f(_)).
a(2, f(_)).
b(1, 1). b(1, 1). b(1, 2). b(2, 1). b(2, 2). b(2, 2).
d(1, 1). d(1, 2). d(1, 1). d(2, 2). d(2, 1). d(2, 2).

greeting --> [hello], name.
name --> [world].
name --> [you].
twice(X) --> [X, X].

case(all(S, findall(X, (X = 1 ; X = 2), S), [[1, 2]])).
case(all(S, findall(X + _, X = 1, S), [[1 + _]])).
case(all(S, findall(_, fail, S), [[]])).
case(no(findall(X, (X = 2 ; X = 1), [1, 2]))).
case(all(S, findall(X-L, (member(X, [1, 2]), findall(Y-Z-Z, b(X, Y), [L|_])), S), [[1-(1-A-A), 2-(1-B-B)]])).
case(all(S-T, findall(X, member(X, [a, b]), S, T), [[a, b|A]-A])).
case(all(S, findall(X, (member(X, [1, 2]), catch(findall(Y, (Y = 1 ; throw(out)), _), out, true)), S), [[1, 2]])).
case(raises(findall(_, _, _), instantiation_error)).
case(raises(findall(_, 4, _), type_error(callable, 4))).
case(raises(findall(X, X = 1, [_|a]), type_error(list, [_|a]))).

case(all(S, bagof(X, (X = 1 ; X = 2), S), [[1, 2]])).
case(all(Y-Z-S, bagof(X, (X = Y ; X = Z), S), [A-B-[A, B]])).
case(no(bagof(_, fail, _))).
case(all(Y-L, bagof(1, (Y = 1 ; Y = 2), L), [1-[1], 2-[1]])).
case(all(L, bagof(f(X, Y), (X = a ; Y = b), L), [[f(a, _), f(_, b)]])).
case(all(S, bagof(X, Y^((X = 1, Y = 1) ; (X = 2, Y = 2)), S), [[1, 2]])).
case(all(S, bagof(X, Y^((X = 1 ; Y = 1) ; (X = 2, Y = 2)), S), [[1, _, 2]])).
case(yes((findall(Y-Z-S, bagof(X, (X = Y ; X = Z ; Y = 1), S), All), All = [A-B-[C, D], 1-_-[_]], A-B == C-D))).
case(all(Y-L, bagof(X, a(X, Y), L), [f(_)-[1, 2]])).
case(all(Y-L, bagof(X, b(X, Y), L), [1-[1, 1, 2], 2-[1, 2, 2]])).
case(once(bagof(X, b(X, 1), _))).
case(raises(bagof(_, _^_, _), instantiation_error)).
case(raises(bagof(_, 1, _), type_error(callable, 1))).
case(raises(bagof(X, X = 1, foo), type_error(list, foo))).
case(all(S, setof(X, (X = 2 ; X = 1 ; X = 2), S), [[1, 2]])).
case(all(Y-L, setof(X, b(X, Y), L), [1-[1, 2], 2-[1, 2]])).
case(all(L, setof(X-Xs, setof(Y, b(X, Y), Xs), L), [[1-[1, 2], 2-[1, 2]]])).
case(all(L, setof(X-Xs, bagof(Y, d(X, Y), Xs), L), [[1-[1, 2, 1], 2-[2, 1, 2]]])).
case(all(L, setof(X, user:(Y^b(X, Y)), L), [[1, 2]])).
case(no(setof(X, member(X, [2, 1]), [2, 1]))).
case(raises(setof(X, X = 1, [a|b]), type_error(list, [a|b]))).

case(all(N, aggregate_all(count, b(_, _), N), [6])).
case(all(N, aggregate_all(count, fail, N), [0])).
case(all(N, aggregate_all(sum(X * Y), b(X, Y), N), [14])).
case(all(N, aggregate_all(sum(X), member(X, [1, 0.5]), N), [1.5])).
case(all(N, aggregate_all(sum(_), fail, N), [0])).
case(all(N, aggregate_all(max(X + Y), b(X, Y), N), [4])).
case(all(N, aggregate_all(min(X), member(X, [2, 1.5, 3]), N), [1.5])).
case(all(N, aggregate_all(max(X), member(X, [a, c, b]), N), [c])).
case(no(aggregate_all(max(_), fail, _))).
case(all(N, aggregate_all(max(X, Y), d(X, Y), N), [max(2, 2)])).
case(all(N, aggregate_all(min(Y, f(X)), d(X, Y), N), [min(1, f(1))])).
case(all(N, aggregate_all(bag(Y), d(1, Y), N), [[1, 2, 1]])).
case(all(N, aggregate_all(set(Y), d(_, Y), N), [[1, 2]])).
case(all(N, aggregate_all(r(count, sum(X), max(Y)), d(X, Y), N), [r(6, 9, 2)])).

case(all(X, limit(2, between(1, inf, X)), [1, 2])).
case(no(limit(0, true))).
case(all(X, limit(2, offset(3, between(1, inf, X))), [4, 5])).
case(all(X-N, call_nth(member(X, [a, b]), N), [a-1, b-2])).
case(all(X, call_nth(member(X, [a, b, c]), 2), [b])).
case(raises(call_nth(true, -1), domain_error(not_less_than_zero, -1))).
case(all(X-Y, distinct(b(X, Y)), [1-1, 1-2, 2-1, 2-2])).
case(all(X, distinct(Y, a(X, Y)), [1])).
case(all(X-Y, order_by([desc(Y), asc(X)], distinct(d(X, Y))), [1-2, 2-2, 1-1, 2-1])).
case(all(L, findnsols(2, X, between(1, 5, X), L), [[1, 2], [3, 4], [5]])).
case(all(L, findnsols(2, X, between(1, 4, X), L), [[1, 2], [3, 4]])).
case(all(L, findnsols(2, _, fail, L), [[]])).

case(all(X, phrase(greeting, [hello, X]), [world, you])).
case(all(R, phrase(twice(a), [a, a, b], R), [[b]])).
case(all(L, phrase(([a], ( name, ! ; [c] ), {true}), L), [[a, world]])).
case(once(phrase([], []))).
case(once(phrase(\+ name, [a], [a]))).
case(raises(phrase(_, []), instantiation_error)).
case(raises(phrase(1, []), type_error(callable, 1))).
case(raises(phrase(name, a), type_error(list, a))).
case(raises(phrase([a|b], _), type_error(list, [a|b]))).
case(all(C, expand_term((x --> y, z), C), [(x(A, B) :- y(A, M), z(M, B))])).
case(all(C, expand_term(plain(_), C), [plain(_)])).
