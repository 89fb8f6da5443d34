% A lambda that is compiled in line has the answers of one that is interpreted.

both(Name) :-
    findall(Result, compiled(Name, Result), Compiled),
    findall(Result, ( clause(interpreted(Name, Result), Body), call(Body) ), Interpreted),
    ( Compiled =@= Interpreted -> true ; write('differs: ') ),
    numbervars(Compiled, 0, _),
    writeq(Name-Compiled), nl.

term_expansion(( twice(Name, Result) :- Body ),
               [( compiled(Name, Result) :- Body ), ( interpreted(Name, Result) :- Body )]).

:- dynamic interpreted/2.
:- discontiguous compiled/2.

twice(local, Ys-Zs) :- maplist([X, Y]>>(Y is X * X), [1, 2], Ys), maplist([X, Y]>>(Y = X-_), Ys, Zs).
twice(ground, Sum) :- K = 10, foldl([X, A, B]>>(B is A + K * X), [1, 2], 0, Sum).
twice(unbound, V-Ys) :- maplist([X, Y]>>(Y = X-V), [1, 2], Ys).
twice(partial, T-Ys) :- T = f(_), maplist([X, Y]>>(T = f(X), Y = T), [1, 2], Ys).
twice(free, V-Ys) :- maplist(V/[X, Y]>>(Y = X-V), [1, 2], Ys).
twice(alias, V-Ys) :- W = g(V, _), maplist({V}/[X, X-W]>>true, [1, 2], Ys).
twice(bound_later, Ys) :- maplist({V}/[X, Y]>>(V = 7, Y = X-W), [1, 2], Ys), W = V.
twice(parameter_bound, Ys) :- X = 1, include([X]>>true, [1, 2, 1], Ys).
twice(nested, Rows) :- K = 1, maplist([Xs, Ys]>>maplist([X, Y]>>(Y is X + K), Xs, Ys), [[1], [2, 3]], Rows).
twice(closure, Rows) :- K = 1, maplist(maplist([X, Y]>>(Y is X + K)), [[1], [2, 3]], Rows).
twice(surplus, Ys) :- maplist([X]>>atom_length(X), [a, bb], Ys).
twice(cut, N-Y) :- member(N, [1, 2]), call([X]>>(member(X, [a, b]), !), Y).
twice(goal, X) :- G = member(X, [1, 2]), []>>G.
twice(bag, Set) :- setof(Y, X^(member(X, [2, 1]), call([A, B]>>(B is -A), X, Y)), Set).
twice(too_many, Error) :- catch(call([_, _]>>true, 1), error(domain_error(Error, _), _), true).
twice(number, Error) :- catch(call([_]>>(fail, 1), 1), error(type_error(Error, _), _), true).

main :- forall(clause(interpreted(Name, _), _), both(Name)).
