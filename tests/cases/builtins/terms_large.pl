% no-gc-stress
% Cyclic, deep and heavily shared terms.

:- include('outcomes.inc').

case(yes((X = f(X), Y = f(f(Y)), compare(=, X, Y), X =@= Y, cyclic_term(X), ground(X), term_hash(X, H), term_hash(Y, H)))).
case(yes((X = f(X, a), Y = f(Y, b), X @< Y, sort([Y, X, Y], [_, _])))).
case(yes((X = f(X, A, B), term_variables(X, Vs), msort(Vs, Sorted), msort([A, B], Expected), Sorted == Expected))).
case(yes((X = f(X), unify_with_occurs_check(X, _)))).
case(yes((L = [a|L], \+ is_list(L)))).
case(raises((L = [a|L], length(L, _)), type_error(list, _))).
case(raises((L = [a|L], memberchk(b, L)), type_error(list, _))).
case(raises((L = [a|L], msort(L, _)), type_error(list, _))).
case(raises((X = 1 + (2 * X), _ is X), type_error(expression, _))).
case(yes((deep(1000000, 0, T), 1000000 =:= T, acyclic_term(T), ground(T), deep(1000000, 1, U), T @< U, T \=@= U))).
case(yes((deep(1000000, V, T), term_variables(T, [W]), V == W, \+ unify_with_occurs_check(V, T), V = T, cyclic_term(T)))).
case(yes((shared(200, V, T), acyclic_term(T), term_variables(T, [_]), shared(200, V, U), compare(=, T, U)))).
case(yes((numlist(1, 1000000, L), random_permutation(L, P), sort(P, L), length(P, 1000000), acyclic_term(L)))).

deep(N, Inner, Term) :- ( N =:= 0 -> Term = Inner ; M is N - 1, deep(M, Inner + 1, Term) ).

shared(N, Inner, Term) :- ( N =:= 0 -> Term = Inner ; M is N - 1, shared(M, f(Inner, Inner), Term) ).
