% The library of lists, closures, pairs, sets, maps, checks and tokens.

:- include('outcomes.inc').

case(all(X-Y, append(X, Y, [a]), [[]-[a], [a]-[]])).
case(once(append([[a], [], [b]], [a, b]))).
case(raises(append(_, _), instantiation_error)).
case(all(X, member(X, [a, b]), [a, b])).
case(once(member(b, [a, b]))).
case(once(select(b, [a, b], _))).
case(once(nth1(_, [a, b], b))).
case(all(X-R, select(X, [a, b], R), [a-[b], b-[a]])).
case(all(L, select(x, L, [a]), [[x, a], [a, x]])).
case(once(selectchk(a, [a, b, a], [b, a]))).
case(all(L, select(a, [a, b], x, L), [[x, b]])).
case(once(nth0(1, [a, b, c], b))).
case(all(I-X, nth1(I, [a, b], X), [1-a, 2-b])).
case(no(nth1(0, [a], _))).
case(raises(nth0(a, [a], _), type_error(_, a))).
case(all(L, nth1(2, L, x, [a, b]), [[a, x, b]])).
case(all(I-L, nth0(I, L, x, [a]), [0-[x, a], 1-[a, x]])).
case(once(last([a, b], b))).
case(once(reverse([a, b], [b, a]))).
case(all(L, reverse(L, [a, b]), [[b, a]])).
case(all(X-Y, nextto(X, Y, [a, b]), [a-b])).
case(all(P, permutation([1, 2, 3], P), [[1, 2, 3], [1, 3, 2], [2, 1, 3], [2, 3, 1], [3, 1, 2], [3, 2, 1]])).
case(all(P, permutation(P, [1, 2]), [[1, 2], [2, 1]])).
case(all(F, flatten([a, [[], [_, b]], c], F), [[a, _, b, c]])).
case(once(delete([f(1), g, f(2)], f(_), [g]))).
case(once(clumped([a, a, b, a], [a-2, b-1, a-1]))).
case(once(numlist(1, 3, [1, 2, 3]))).
case(once(sum_list([1, 2.5], 3.5))).
case(once(max_list([1, 3, 2], 3))).
case(once(min_list([2, 1], 1))).
case(once(max_member(f(a), [a, f(a), 1]))).
case(once(min_member(1, [a, 1]))).
case(once(subtract([a, b, c], [b], [a, c]))).
case(once(intersection([a, b], [b, c], [b]))).
case(once(union([a, b], [b, c], [a, b, c]))).
case(once(subset([b], [a, b]))).
case(all(S, list_to_set([b, X, a, b, X, _], S), [[b, _, a, _]])).
case(no(is_set([a, a]))).
case(no(proper_length([a|_], _))).
case(all(S, sublist(S, [a, b]), [[a, b], [b], [], [a]])).
case(all(S, suffix(S, [a]), [[a], []])).
case(all(S, prefix(S, [a]), [[], [a]])).

% Closures.
case(once(maplist(succ, [1, 2], [2, 3]))).
case(all(L, maplist(succ, L, [2, 3]), [[1, 2]])).
case(once(maplist(plus, [1], [2], [3]))).
case(once(foldl(plus, [1, 2, 3], 0, 6))).
case(once(scanl(plus, [1, 2], 0, [0, 1, 3]))).
case(once(include(atom, [a, 1], [a]))).
case(once(exclude(atom, [a, 1], [1]))).
case(once(partition(atom, [a, 1], [a], [1]))).
case(once(partition([X, O]>>compare(O, X, 2), [3, 1, 2], [1], [2], [3]))).
case(once(convlist([X, Y]>>(integer(X), Y is X * X), [2, a, 3], [4, 9]))).
case(once(max_member(@=<, 3, [1, 3, 2]))).
case(once(predsort([O, A-_, B-_]>>compare(O, A, B), [2-a, 1-b, 2-c, 0-d, 1-e], [0-d, 1-b, 2-a]))).
case(once(predsort(compare, [], []))).
case(yes((maplist([X]>>(Y = X), [1, 2]), var(Y)))).
case(yes((maplist(Y/[X]>>(Y = X), [1, 1]), Y == 1))).
case(yes(call([X]>>succ(X), 1, 2))).
case(raises(call([_, _]>>true, 1), domain_error(lambda_parameters, _))).

% Pairs and options.
case(once(pairs_keys_values([a-1], [a], [1]))).
case(once(pairs_keys_values(_, [a], _))).
case(once(transpose_pairs([a-2, b-1], [1-b, 2-a]))).
case(once(group_pairs_by_key([a-1, a-2, b-3], [a-[1, 2], b-[3]]))).
case(once(map_list_to_pairs(length, [[a]], [1-[a]]))).
case(once(option(a(1), [b(2), a = 1]))).
case(no(option(a(2), [a(1), a(2)]))).
case(once(option(a(3), [], 3))).
case(once(select_option(a(1), [a(1), b(2)], [b(2)]))).
case(once(merge_options([b(1)], [a(2), b(3)], [a(2), b(1)]))).

% Ordered sets.
case(once(ord_union([a, c], [b, c, d], [a, b, c, d]))).
case(once(ord_union([[b], [a, b]], [a, b]))).
case(once(ord_intersection([a, b, d], [b, c, d], [b, d]))).
case(once(ord_subtract([a, b, d], [b, c], [a, d]))).
case(once(ord_symdiff([a, b], [b, c], [a, c]))).
case(once(ord_add_element([a, c], b, [a, b, c]))).
case(once(ord_del_element([a, b], a, [b]))).
case(once(ord_subset([b], [a, b]))).
case(no(ord_subset([b], [a, c]))).
case(once(ord_memberchk(b, [a, b]))).
case(once(ord_disjoint([a], [b]))).
case(no(is_ordset([b, a]))).

% Maps.
case(once((list_to_assoc([b-2, a-1, c-3], A), get_assoc(b, A, 2), min_assoc(A, a, 1), max_assoc(A, c, 3), is_assoc(A)))).
case(all(K-V, (list_to_assoc([b-2, a-1], A), map_assoc(succ, A, B), gen_assoc(K, B, V)), [a-2, b-3])).
case(raises(list_to_assoc([a-1, a-2], _), domain_error(unique_key_pairs, _))).
case(raises(get_assoc(a, foo, _), type_error(assoc, foo))).
case(once((list_to_assoc([a-1, b-2], A), del_max_assoc(A, b, 2, B), del_min_assoc(B, a, 1, t)))).
case(once((set_random(seed(1)), numlist(1, 60, Keys), fill_and_empty(Keys)))).

% Parts of terms.
case(all(S, sub_term(S, f(a, g(b))), [f(a, g(b)), a, g(b), b])).
case(once(occurrences_of_var(X, f(X, _, X), 2))).
case(once(mapargs(succ, f(1), f(2)))).
case(once(mapsubterms([a, b]>>true, f(a, g(a, c)), f(b, g(b, c))))).

% Checks.
case(once(must_be(list(integer), [1]))).
case(raises(must_be(list(integer), [a]), type_error(integer, a))).
case(raises(must_be(list, [a|_]), instantiation_error)).
case(raises(must_be(positive_integer, 0), type_error(positive_integer, 0))).
case(raises(must_be(oneof([a]), b), domain_error(oneof([a]), b))).
case(raises(must_be(var, a), uninstantiation_error(a))).
case(raises(must_be(between(1, 2), 3), domain_error(between(1, 2), 3))).
case(raises(must_be(colour, a), existence_error(type, colour))).
case(raises(assertion(fail), assertion_failed(_))).
case(once(debug(quiet, 'unseen ~w', [1]))).

% Tokens.
case(all(N, phrase((blanks, integer(N), whites, eos), " -12 "), [-12])).
case(all(N, phrase(number(N), "1.5e2"), [150.0])).
case(all(N, phrase(number(N), "1e2"), [100.0])).
case(all(N, phrase(xinteger(N), "fF"), [255])).
case(all(Cs, phrase(integer(12), Cs), ["12"])).
case(all(A-B, phrase((string_without(",", A), ",", remainder(B)), "a,b"), ["a"-"b"])).
case(all(Ds, phrase(digits(Ds), "12a", _), ["12"])).

fill_and_empty(Keys) :-
    random_permutation(Keys, Arrivals),
    foldl(add, Arrivals, t, Full),
    assoc_to_keys(Full, Keys),
    random_permutation(Keys, Departures),
    foldl(remove, Departures, Full, t).

add(Key, Before, After) :- put_assoc(Key, Before, v(Key), After), is_assoc(After).

remove(Key, Before, After) :- del_assoc(Key, Before, v(Key), After), is_assoc(After), \+ get_assoc(Key, After, _).
