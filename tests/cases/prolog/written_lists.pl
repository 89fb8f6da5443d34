% Predicates that walk a list which is written out in the call.
sum([], 0).
sum([X|Xs], Sum) :- sum(Xs, Rest), Sum is Rest + X.

evens([], []).
evens([X-Tag|Xs], [Tag|Tags]) :- X mod 2 =:= 0, !, evens(Xs, Tags).
evens([_|Xs], Tags) :- evens(Xs, Tags).

pick([X|_], X).
pick([_|Xs], X) :- pick(Xs, X).

after([mark|Rest], Rest).
after([_|Xs], Rest) :- after(Xs, Rest).

fill([]).
fill([x|Xs]) :- fill(Xs).

endless([_|Xs]) :- endless(Xs).

show(Term) :- writeq(Term), nl.

main :-
    A = 1, sum([A, 2, A], Sum), show(Sum),
    evens([A-a, 2-B, 4-B, A-c], Tags), B = b, show(Tags),
    findall(X, pick([A, f(A), A], X), Xs), show(Xs),
    findall(M-Rest, after([a, M, mark, A], Rest), Rests), Rests = [_, free-_], show(Rests),
    fill([P, Q, P]), show(P-Q),
    ( fill([P, y, _]) -> show(filled) ; show(clash) ),
    ( endless([A, A, A]) -> show(ended) ; show(failed) ),
    catch(sum([A, foo, _], _), error(Error, _), show(Error)).
