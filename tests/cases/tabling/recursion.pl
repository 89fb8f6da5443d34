% Left, right, double and mutual recursion, variants, and the terms that a table keeps.
:- table left/2, right/2, double/2.
:- table even/1, odd/1, expression//1.
:- table fib/2, counted/1, shapes/1, same/2, nothing/1, flag/0, linked/2, found/0.

edge(a, b). edge(b, c). edge(c, a). edge(c, d).

left(X, Y) :- left(X, Z), edge(Z, Y).
left(X, Y) :- edge(X, Y).
right(X, Y) :- edge(X, Y).
right(X, Y) :- edge(X, Z), right(Z, Y).
double(X, Y) :- double(X, Z), double(Z, Y).
double(X, Y) :- edge(X, Y).

even(0).
even(N) :- odd(M), M < 7, N is M + 1.
odd(N) :- even(M), N is M + 1.

expression(A - B) --> expression(A), "-", digit(B).
expression(N) --> digit(N).
digit(N) --> [C], { C >= 0'0, C =< 0'9, N is C - 0'0 }.

fib(0, 0) :- !.
fib(1, 1) :- !.
fib(N, F) :- A is N - 1, B is N - 2, fib(A, FA), fib(B, FB), F is FA + FB.

counted(X) :- write(run), member(X, [1, 2, 1]).

shapes(1.0). shapes(1). shapes(1.0). shapes(-0.0). shapes(0.0). shapes(100000000000000000000). shapes(100000000000000000000).
shapes(f(X, X, _)). shapes(f(Y, Y, _)). shapes(f(_, _, _)). shapes([a|_]). shapes([a]). shapes(_).

same(X, X).

flag :- flag.
flag.

% The cut runs after the call has been put aside and taken up again.
linked(X, Y) :- edge(X, Y), !.
linked(X, Y) :- edge(X, Z), linked(Z, Y), !.

% A ground call stops at its first answer.
found :- between(1, inf, N), N > 3.

show(Template, Goal) :-
    findall(Template, Goal, All), maplist(numbered, All), msort(All, Sorted), print(Sorted), nl.
numbered(Term) :- numbervars(Term, 0, _).

main :-
    forall(member(P, [left, right, double]), ( show(Y, call(P, b, Y)), show(X, call(P, X, X)), show(X, call(P, X, d)) )),
    show(N, even(N)), show(N, odd(N)),
    phrase(expression(E), "9-4-1"), print(E), nl,
    fib(200, F), print(F), nl,
    show(X, counted(X)), show(X, counted(X)), show(yes, counted(2)),
    show(S, shapes(S)), show(A-B, same(A, B)), show(A-B, same(f(A, B), f(1, _))),
    show(X, nothing(X)), show(yes, flag), show(X, (member(X, [a, b, c, d]), linked(X, d))), show(yes, found),
    Cyclic = f(Cyclic), catch(same(Cyclic, _), error(Formal, _), (print(Formal), nl)).
