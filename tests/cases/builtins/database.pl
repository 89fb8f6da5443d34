% Adding, reading and removing clauses, after the examples of the standard.
:- include('outcomes.inc').

:- dynamic((cat/0, dog/0, legs/2, insect/1, foo/1, product/1)).
:- dynamic([empty/1, shape/2]).
cat.
dog :- true.
legs(A, 6) :- insect(A).
legs(A, 7) :- A, call(A).
insect(ant).
insect(bee).
shape(f(1), 1.5).
shape(f(2), 2.5).
shape(g(1), 100000000000000000000).
shape([a, b], "ab").
elk(X) :- moose(X).
moose(_).

shared(0, a) :- !.
shared(N, f(T, T)) :- M is N - 1, shared(M, T).

case(once(clause(cat, true))).
case(once(clause(dog, true))).
case(all(I-B, clause(legs(I, 6), B), [A-insect(A)])).
case(all(C-B, clause(legs(C, 7), B), [A-(call(A), call(A))])).
case(all(I, clause(insect(I), true), [ant, bee])).
case(no(clause(x, _))).
case(raises(clause(_, _), instantiation_error)).
case(raises(clause(4, _), type_error(callable, 4))).
case(raises(clause(f(_), 5), type_error(callable, 5))).
case(raises(clause(elk(_), _), permission_error(access, private_procedure, elk/1))).
case(raises(clause(atom(_), _), permission_error(access, private_procedure, atom/1))).
case(raises(clause((_, _), _), permission_error(access, private_procedure, (',')/2))).

case(once(shape(f(1), _))).
case(once(shape(_, 1.5))).
case(once(shape(_, 100000000000000000000))).
case(all(X, shape([a|X], _), [[b]])).
case(no(shape(_, 100000000000000000001))).
case(no(empty(_))).

case(raises(asserta(_), instantiation_error)).
case(raises(assertz((_ :- true)), instantiation_error)).
case(raises(assertz(4), type_error(callable, 4))).
case(raises(assertz((foo :- 4)), type_error(callable, 4))).
case(raises(assertz((foo :- a, 4)), type_error(callable, (a, 4)))).
case(raises(asserta((atom(_) :- true)), permission_error(modify, static_procedure, atom/1))).
case(raises(assertz(elk(1)), permission_error(modify, static_procedure, elk/1))).
case(raises(assertz((a, b)), permission_error(modify, static_procedure, (',')/2))).
case(all(X, (assertz(a(1)), asserta(a(0)), assert(a(2)), a(X)), [0, 1, 2])).
case(all(B, (assertz((b(X) :- X, (X -> \+ X ; X))), clause(b(y), B)), [(call(y), (call(y) -> \+ y ; call(y)))])).
case(all(X, (assertz((c(Y) :- insect(Y), !)), assertz(c(no)), c(X)), [ant])).
case(all(X, (assertz((d(G) :- G)), assertz(d(_)), d(!), X = 1), [1, 1])).
case(all(X, (assertz(same(Y, Y, f(Y, Z, Z))), same(1, _, X)), [f(1, A, A)])).
case(no(same(1, 2, _))).
case(all(X, (assertz(subtract(own)), assertz(pairs_keys(own, 1)), G = pairs_keys(X, _), call(G)), [own])).
case(raises((X = f(X), assertz(cyclic(X))), representation_error(acyclic_term))).
case(raises((X = (a, X), assertz((cyclic :- X))), representation_error(acyclic_term))).
case(yes((shared(80, T), assertz(heavy(T, 1)), heavy(U, 1), U = f(_, _), \+ heavy(a, _), retract(heavy(_, _))))).

% The logical update view.
case(all(X, (assertz(e(1)), assertz(e(2)), e(X), assertz(e(3))), [1, 2])).
case(all(X, (e(X), retractall(e(_))), [1, 2, 3, 3])).
case(all(X, (assertz(g(1)), assertz(g(2)), g(X), abolish(g/1)), [1, 2])).
case(all(I, (retract(insect(I)), ( retract(insect(bee)) -> true ; true )), [ant, bee])).
case(no(insect(_))).

case(all(X-B, retract((legs(X, 6) :- B)), [A-insect(A)])).
case(no(retract(legs(_, _)))).
case(once(retract((legs(_, _) :- call(_), _)))).
case(no(retract(unheard_of(_)))).
case(raises(retract((_ :- in_eec(_))), instantiation_error)).
case(raises(retract((4 :- _)), type_error(callable, 4))).
case(raises(retract((atom(X) :- X == [])), permission_error(modify, static_procedure, atom/1))).
case(raises(retract((elk(_) :- _)), permission_error(modify, static_procedure, elk/1))).
case(all(X-Y, (assertz(h(1, 1)), assertz(h(1, 2)), assertz((h(3, 3) :- a)), retractall(h(Z, Z)), h(X, Y)), [1-2])).
case(no((retractall(made(_)), made(_)))).
case(raises(retractall(_), instantiation_error)).
case(raises(retractall(3), type_error(callable, 3))).
case(raises(retractall(retractall(_)), permission_error(modify, static_procedure, retractall/1))).

case(once(abolish(never/2))).
case(raises((assertz(foo(1)), abolish(foo/1), foo(_)), existence_error(procedure, foo/1))).
case(all(X, (assertz(foo(2)), foo(X)), [2])).
case(raises(abolish(_), instantiation_error)).
case(raises(abolish(foo/_), instantiation_error)).
case(raises(abolish(_/2), instantiation_error)).
case(raises(abolish(foo), type_error(predicate_indicator, foo))).
case(raises(abolish(foo(_)), type_error(predicate_indicator, foo(_)))).
case(raises(abolish(foo/a), type_error(integer, a))).
case(raises(abolish(5/2), type_error(atom, 5))).
case(raises(abolish(foo/(-1)), domain_error(not_less_than_zero, -1))).
case(raises(abolish(foo/10000000000), representation_error(max_arity))).
case(raises(abolish(abolish/1), permission_error(modify, static_procedure, abolish/1))).
case(raises(abolish(elk/1), permission_error(modify, static_procedure, elk/1))).
case(raises(abolish(elk, 1), permission_error(modify, static_procedure, elk/1))).

case(once(current_predicate(dog/0))).
case(no(current_predicate(current_predicate/_))).
case(no(current_predicate(append/3))).
case(all(A, current_predicate(elk/A), [1])).
case(yes((current_predicate(N/1), N == moose))).
case(no(current_predicate(never/_))).
case(all(H, current_predicate(elk, H), [elk(_)])).
case(raises(current_predicate(4), type_error(predicate_indicator, 4))).
case(raises(current_predicate(dog), type_error(predicate_indicator, dog))).
case(raises(current_predicate(0/dog), type_error(predicate_indicator, 0/dog))).
case(once(predicate_property(cat, dynamic))).
case(once(predicate_property(elk(_), static))).
case(once(predicate_property(atom(_), built_in))).
case(once(predicate_property((_, _), built_in))).
case(no(predicate_property(elk(_), built_in))).
case(no(predicate_property(never, _))).
case(all(N, predicate_property(shape(_, _), number_of_clauses(N)), [4])).
case(all(N, predicate_property(shared(_, _), number_of_clauses(N)), [2])).
case(all(S, predicate_property(findall(_, _, _), meta_predicate(S)), [findall(?, 0, ?)])).
case(no((dynamic((late/1, [later/2])), ( late(_) ; later(_, _) )))).
case(raises(dynamic(elk/1), permission_error(modify, static_procedure, elk/1))).
case(raises((L = [late/1|L], dynamic(L)), representation_error(acyclic_term))).
case(raises(dynamic(_), instantiation_error)).

case(all(X, (assertz(m:k(1)), assertz(k(2)), m:k(X)), [1])).
case(all(X, (assertz((m:j(Y) :- k(Y))), m:j(X)), [2])).
case(all(X, (assertz(m:(i(Y) :- k(Y))), m:i(X)), [1])).
case(all(M, current_predicate(M:i/1), [m])).

case(all(X, (recordz(k, 1), recorda(k, 0), recordz(other, 5), recorded(k, X)), [0, 1])).
case(all(X, (recorded(k, 0, R), erase(R), recorded(k, X)), [1])).
case(all(X, (recordz(f(1), a), recorded(f(2), X)), [a])).
case(raises((recordz(k, 2, R), erase(R), erase(R)), existence_error(db_reference, _))).
case(raises(recordz(_, 1), instantiation_error)).
case(all(A-B, (flag(n, A, A + 2), flag(n, B, B * 1.5)), [0-2])).
case(all(A, flag(n, A, A), [3.0])).
case(all(A-B, (gensym(v, A), gensym(v, B)), [v1-v2])).

case(all(X, (nb_setval(v, 1), ( nb_setval(v, f(Y, Y)), fail ; nb_getval(v, X) )), [f(A, A)])).
case(all(X, (b_setval(w, 1), ( b_setval(w, 2), fail ; b_getval(w, X) )), [1])).
case(all(X, (( Y = 1, nb_setval(v, g(Y)), fail ; length(_, 9), nb_getval(v, X) )), [g(1)])).
case(raises(nb_getval(unset, _), existence_error(variable, unset))).
case(all(X, nb_current(v, X), [g(1)])).
case(no((nb_delete(v), nb_current(v, _)))).
case(all(T, (duplicate_term(f(a, b), T), ( setarg(1, T, c) ; true )), [f(c, b), f(a, b)])).
case(all(T, (duplicate_term(f(a), T), ( X = 1.5, nb_setarg(1, T, [X]), fail ; length(_, 9) )), [f([1.5])])).
case(no((functor(T, f, 1), setarg(2, T, a)))).
case(raises(setarg(1, a, b), type_error(compound, a))).

case(all(C, copy_term(f(X, Y, X, 1.5, [Y]), C), [f(A, B, A, 1.5, [B])])).
case(yes((copy_term(X, Y), X \== Y))).
case(no(copy_term(a + X, X + c + X))).
case(yes((X = f(X, V), copy_term(X, Y), Y = f(Z, W), Z == Y, W \== V))).
case(yes((X = [1, 2|X], findall(X, true, [Y]), X == Y))).
case(yes((shared(200, T), findall(T-_, true, [U-_]), duplicate_term(U, f(_, _))))).
