% Comparing, inspecting, building and sorting terms.

:- include('outcomes.inc').

case(yes((f(X, b) = f(a, Y), X-Y == a-b))).
case(yes(1 \= 1.0)).
case(yes((f(X, X) \= f(a, b), var(X)))).
case(yes((unify_with_occurs_check(f(X, def), f(def, Y)), X == Y))).
case(no(unify_with_occurs_check(X, a(X)))).
case(no(unify_with_occurs_check(f(X, Y, X), f(a(X), a(Y), Y)))).
case(no(unify_with_occurs_check(f(X, Y), f(Y, g(X))))).
case(yes(subsumes_term(f(_, _), f(Z, Z)))).
case(no(subsumes_term(f(Z, Z), f(_, _)))).
case(no(subsumes_term(g(X), X))).
case(no(subsumes_term(X, f(X)))).
case(yes((subsumes_term(X, Y), subsumes_term(Y, f(X))))).
case(yes(f(A, B) =@= f(B, A))).
case(yes(f(A, A) \=@= f(A, _))).
case(yes((length(As, 30), length(Bs, 30), last(As, A), last(Bs, B), As-A =@= Bs-B))).
case(yes((length(As, 30), length(Bs, 30), last(As, A), Bs = [B|_], As-A \=@= Bs-B, Bs-B \=@= As-A))).
case(yes((length(As, 30), length(Bs, 30), last(As, A), nth1(20, Bs, B), As-A \=@= Bs-B))).
case(yes((G = g(A), f(G, A) \=@= f(G, _)))).
case(yes(?=(a, b))).
case(no(?=(_, a))).

% The standard order.
case(yes(_ @< 1.0)).
case(yes(2.0 @< 1)).
case(yes(-0.0 @< 0.0)).
case(yes(1 @< 100000000000000000000)).
case(yes(100000000000000000000 @< a)).
case(yes(short @< shorter)).
case(yes(z @< 'é')).
case(yes(z @< a(a))).
case(yes(z(a) @< a(a, a))).
case(yes(foo(a, _) @< foo(b, _))).
case(yes([a] @< f(a, a))).
case(yes(f(g(a), b) @> f(g(a), a))).
case(all(O, compare(O, 3, 5), [<])).
case(raises(compare(1, a, b), type_error(atom, 1))).
case(raises(compare(>=, a, b), domain_error(order, >=))).

% Type tests.
case(yes(atom([]))).
case(yes(compound([a]))).
case(yes(integer(100000000000000000000))).
case(no(float(100000000000000000000))).
case(yes(atomic(1.5))).
case(no(callable(3))).
case(no(is_list([a|_]))).
case(yes(ground(f([a], 1.5)))).
case(no(ground(f([a], g(_))))).
case(yes(acyclic_term(f(X, X)))).

case(all(N/A, functor([a], N, A), ['.'/2])).
case(all(T, functor(T, foo, 2), [foo(_, _)])).
case(all(T, functor(T, 1.5, 0), [1.5])).
case(all(T, functor(T, '.', 2), [[_|_]])).
case(raises(functor(_, _, 3), instantiation_error)).
case(raises(functor(_, foo, _), instantiation_error)).
case(raises(functor(_, foo, a), type_error(integer, a))).
case(raises(functor(_, 1.5, 1), type_error(atom, 1.5))).
case(raises(functor(_, foo(a), 1), type_error(atomic, foo(a)))).
case(raises(functor(_, foo, -1), domain_error(not_less_than_zero, -1))).
case(raises(functor(_, foo, 100000000000), representation_error(max_arity))).

case(all(X, arg(2, [a|b], X), [b])).
case(no(arg(0, foo(a), _))).
case(no(arg(2, foo(a), _))).
case(no(arg(100000000000000000000, foo(a), _))).
case(raises(arg(_, foo(a), _), instantiation_error)).
case(raises(arg(1, _, _), instantiation_error)).
case(raises(arg(0, atom, _), type_error(compound, atom))).
case(raises(arg(a, foo(a), _), type_error(integer, a))).
case(raises(arg(-3, foo(a), _), domain_error(not_less_than_zero, -3))).

case(all(L, foo(a, b) =.. L, [[foo, a, b]])).
case(all(T, T =.. ['.', a, []], [[a]])).
case(all(T, T =.. [1], [1])).
case(yes(1 =.. [1])).
case(raises(_ =.. _, instantiation_error)).
case(raises(_ =.. [foo, a|_], instantiation_error)).
case(raises(_ =.. [_, bar], instantiation_error)).
case(raises(_ =.. [_], instantiation_error)).
case(raises(_ =.. [foo|bar], type_error(list, [foo|bar]))).
case(raises(_ =.. [3, 1], type_error(atom, 3))).
case(raises(_ =.. [a(b), 1], type_error(atom, a(b)))).
case(raises(_ =.. [f(a)], type_error(atomic, f(a)))).
case(raises(_ =.. [], domain_error(non_empty_list, []))).
case(raises(f(a) =.. 4, type_error(list, 4))).
case(all(T, compound_name_arguments(T, f, [a]), [f(a)])).
case(raises(compound_name_arity(a, _, _), type_error(compound, a))).

case(yes((term_variables(A + B / A - C, Vs), Vs == [A, B, C]))).
case(yes((term_variables(f(A), Vs, T), Vs == [A|T]))).
case(raises(term_variables(_, [a|b]), type_error(list, [a|b]))).
case(yes((numbervars(f(A, B, A), 3, End), A-B-End == '$VAR'(3)-'$VAR'(4)-5))).
case(yes((term_hash(f(a, 1.5), H), term_hash(f(a, 1.5), H), \+ term_hash(f(b, 1.5), H)))).
case(yes((term_hash(f(_), H), var(H)))).

% Sorting.
case(yes((sort([1 + Y, z, a, V, 1, 2, V, 1, 7.0, 8.0, 1 + Y, -a], L), L == [V, 7.0, 8.0, 1, 2, a, z, -a, 1 + Y]))).
case(all(L, msort([3, -1, 3, 2], L), [[-1, 2, 3, 3]])).
case(all(L, sort(0, @>, [1, 3, 1], L), [[3, 1]])).
case(all(L, keysort([b-1, a-2, b-0, a-1, c-9, a-7, b-3, a-0], L), [[a-2, a-1, a-7, a-0, b-1, b-0, b-3, c-9]])).
case(all(L, sort(1, @>=, [1-a, 2-b, 1-c], L), [[2-b, 1-a, 1-c]])).
case(all(L, sort(1, @>, [1-a, 2-b, 1-c], L), [[2-b, 1-a]])).
case(raises(sort([a|_], _), instantiation_error)).
case(raises(sort([a|b], _), type_error(list, [a|b]))).
case(raises(sort([], [a|b]), type_error(list, [a|b]))).
case(raises(keysort([_], _), instantiation_error)).
case(raises(keysort([1/a], _), type_error(pair, 1/a))).
case(raises(keysort([], [1/a]), type_error(pair, 1/a))).
case(raises(sort(0, up, [], _), domain_error(order, up))).
case(raises(sort(1, @<, [a], _), type_error(compound, a))).

case(once(length([a, b], 2))).
case(once(length([a], _))).
case(all(L, length([a|L], 3), [[_, _]])).
case(no(length([a, b|_], 1))).
case(yes((length(L, N), N >= 2, L = [_, _]))).
case(raises(length(_, -1), domain_error(not_less_than_zero, -1))).
case(raises(length(_, a), type_error(integer, a))).
case(raises(length([a|b], _), type_error(list, [a|b]))).
case(raises(length(L, L), resource_error(_))).
case(raises(length(_, 100000000000000), resource_error(_))).
case(all(V, memberchk(f(V, b), [f(1, a), f(2, b), f(3, b)]), [2])).
case(all(L, memberchk(a, [b|L]), [[a|_]])).
case(no(memberchk(a, [b]))).
