% Symbolic: normalises Church arithmetic by substitution on terms with de Bruijn indices.
shift(var(I), By, Bound, var(J)) :- ( I >= Bound -> J is I + By ; J = I ).
shift(lam(B), By, Bound, lam(C)) :- Inner is Bound + 1, shift(B, By, Inner, C).
shift(app(F, A), By, Bound, app(G, B)) :- shift(F, By, Bound, G), shift(A, By, Bound, B).

substitute(var(I), Depth, Value, Term) :- compare(Order, I, Depth), variable(Order, I, Value, Term).
substitute(lam(B), Depth, Value, lam(C)) :- Inner is Depth + 1, substitute(B, Inner, Value, C).
substitute(app(F, A), Depth, Value, app(G, B)) :- substitute(F, Depth, Value, G), substitute(A, Depth, Value, B).

variable(<, I, _, var(I)).
variable(=, I, Value, Term) :- shift(Value, I, 0, Term).
variable(>, I, _, var(J)) :- J is I - 1.

head_normal(app(F, A), Term) :- !,
    head_normal(F, G),
    ( G = lam(Body) -> substitute(Body, 0, A, Reduced), head_normal(Reduced, Term) ; Term = app(G, A) ).
head_normal(Term, Term).

normal(Term, Normal) :- head_normal(Term, Head), inside(Head, Normal).

inside(var(I), var(I)).
inside(lam(B), lam(C)) :- normal(B, C).
inside(app(F, A), app(G, B)) :- inside(F, G), normal(A, B).

applications(0, var(0)) :- !.
applications(N, app(var(1), Rest)) :- M is N - 1, applications(M, Rest).

count(var(0), N, N).
count(app(_, Rest), N0, N) :- N1 is N0 + 1, count(Rest, N1, N).

power(Base, Exponent, Value) :-
    applications(Base, B), applications(Exponent, E),
    normal(app(lam(lam(E)), lam(lam(B))), lam(lam(Body))),
    count(Body, 0, Value).

main :- between(1, 150, _), power(3, 6, _), fail.
main :- power(3, 6, Value), write(Value), nl.
