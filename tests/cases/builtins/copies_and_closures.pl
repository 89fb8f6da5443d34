% Small and large copies, closures that are called by name, and structures that differ in one constant.
:- dynamic closure/1, late/1.
closure(pair). closure(pair(a)). closure(pair(a, b)). closure(user:pair(a)).

pair(A, B, A-B).

arguments(pair, [a, b]). arguments(pair(a), [b]). arguments(pair(a, b), []). arguments(user:pair(a), [b]).

called(Result) :-
    closure(C), arguments(C, Arguments),
    ( Arguments = [] -> call(C, Result) ; Arguments = [B] -> call(C, B, Result) ; Arguments = [A, B], call(C, A, B, Result) ).

copied(Term) :- copy_term(Term, Copy), ( Copy =@= Term, term_variables(Term-Copy, Vs) -> length(Vs, N), write(N) ; write(differs) ), nl.

main :-
    findall(R, called(R), Results), write(Results), nl,
    Goal = fresh(_), catch(Goal, error(existence_error(_, _), _), write(unknown)), assertz(fresh(1)), call(Goal), write(Goal), nl,
    copied(f(X, g(Y, X), [Y, 1.5|_])), copied(_), copied(f(a)), length(Long, 2000), copied(Long-Long),
    Cyclic = f(Cyclic, _), copied(Cyclic),
    findall(V, member(h(a, V, c), [h(a, 1, d), h(a, 2, c), g(a, 3, c), h(_, 4, _), h(b, 5, c), h(a, f(6), c)]), Matches),
    write(Matches), nl.
