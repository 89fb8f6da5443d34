% A structure that is written in the call of a search is matched in line, and means what it would if it were built.

among(X, [X|_]).
among(X, [_|Xs]) :- among(X, Xs).

beside(A, B, [A, B|_]).
beside(A, B, [_|Xs]) :- beside(A, B, Xs).

% One term for every item, so a variable that occurs once in the call is still shared.
every(_, []).
every(X, [X|Xs]) :- every(X, Xs).

show(Term) :- \+ \+ ( numbervars(Term, 0, _), print(Term), nl ).
items([edge(a, b), node(c), edge(b, c), _, edge(c, c)]).

main :-
    items(Items),
    findall(X, among(edge(X, _), Items), Sources), show(Sources),
    findall(X, member(edge(X, X), Items), Loops), show(Loops),
    findall(Rest, select(edge(_, c), Items, Rest), Rests), show(Rests),
    findall(X-Y, beside(edge(_, X), node(Y), Items), Pairs), show(Pairs),
    length(Two, 2), every(f(_), Two), show(Two),
    Mixed = [f(1), f(2)], ( every(f(_), Mixed) -> show(alike) ; show(unlike) ),
    once(among(key(k, [_|Tail]), Open)), Tail = [], show(Open),
    findall(List, ( length(List, 2), among(g(_, h(_)), List) ), Lists), show(Lists).
