% Nothing that the compiler or an index has learnt about a term outlasts setarg/3.

show(Name, Goal, Result) :- findall(Result, Goal, Results), \+ \+ ( numbervars(Results, 0, _), print(Name-Results) ), nl.

% An assignment replaces an argument. A variable that was there keeps its value, whoever made the term.
:- dynamic(stored/1).
stored([_]).
:- table(remembered/1).
remembered([_]).

made(written, [_]).
made(length, T) :- length(T, 1).
made(functor, T) :- functor(T, '.', 2), T = [_].
made(findall, T) :- findall(_, true, T).
made(copy, T) :- copy_term([_], T).
made(large_copy, T) :- length(L, 2000), copy_term([_]-L, T-_).
made(fact, T) :- stored(T).
made(table, T) :- remembered(T).
made(ball, T) :- catch(throw([_]), T, true).
made(global, T) :- nb_setval(key, [_]), nb_getval(key, T).
made(read, T) :- term_to_atom(T, '[_]').

fill(0, [a]) :- !.
fill(N, V) :- N > 0, M is N - 1, fill(M, V).

bound_first(How-V-T) :- made(How, T), T = [V], fill(2, V), setarg(1, T, 42), garbage_collect, V = [_|_].
bound_later(How-V-T) :- made(How, T), T = [V], nb_setarg(1, T, 42), var(V), fill(2, V).
undone(How-T) :- made(How, T), T = [V], ( fill(2, V), nb_setarg(1, T, 42), fail ; var(V) ).

after_comparison(R) :- X = 1 + 2, X > 2, setarg(1, X, 0), ( X =< 2, R = small ; R = any ).
before_alternative(R) :- X = 1 + 2, X > 2, ( nb_setarg(1, X, 0), fail ; X =< 2, R = small ).

size(X, R) :- X > 2, ( compound(X) -> nb_setarg(1, X, 0) ; true ), R = large.
size(X, R) :- X =< 2, R = small.

alike(X, Y, R) :- X == Y, nb_setarg(1, X, b), R = same.
alike(X, Y, R) :- X \== Y, R = different.

first(N, N).
step(0, _, []) :- !.
step(K, G, [R|Rs]) :- call(G, R), advance(G), J is K - 1, step(J, G, Rs).
advance(G) :- arg(1, G, N), M is N + 1, setarg(1, G, M).

heads([], []).
heads([T|_], _) :- nb_setarg(1, T, new), fail.
heads([T|Ts], [A|As]) :- arg(1, T, A), heads(Ts, As).

main :-
    show(bound_first, bound_first(A), A),
    show(bound_later, bound_later(A), A),
    show(undone, undone(A), A),
    show(after_comparison, after_comparison(A), A),
    show(before_alternative, before_alternative(A), A),
    show(size, ( member(X, [1 + 2, 3, 1]), size(X, A) ), A),
    show(alike, alike(f(a), f(a), A), A),
    show(closure, step(3, first(0), A), A),
    show(list, heads([f(X), f(old), f(X)], A), A).
