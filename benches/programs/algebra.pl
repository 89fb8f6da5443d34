% Symbolic: takes repeated derivatives, simplifying by rewrite rules, and measures the result.
derive(x, 1).
derive(N, 0) :- integer(N).
derive(A + B, DA + DB) :- derive(A, DA), derive(B, DB).
derive(A * B, DA * B + A * DB) :- derive(A, DA), derive(B, DB).
derive(sin(A), DA * cos(A)) :- derive(A, DA).
derive(cos(A), -1 * DA * sin(A)) :- derive(A, DA).
derive(exp(A), DA * exp(A)) :- derive(A, DA).

simplify(Term, Term) :- atomic(Term), !.
simplify(Term, Simple) :- Term =.. [Name|Args], simplify_all(Args, Simpler), Next =.. [Name|Simpler], rewrite(Next, Simple).

simplify_all([], []).
simplify_all([A|As], [B|Bs]) :- simplify(A, B), simplify_all(As, Bs).

rewrite(0 + A, A) :- !.
rewrite(A + 0, A) :- !.
rewrite(0 * _, 0) :- !.
rewrite(_ * 0, 0) :- !.
rewrite(1 * A, A) :- !.
rewrite(A * 1, A) :- !.
rewrite(A + B, C) :- integer(A), integer(B), !, C is A + B.
rewrite(A * B, C) :- integer(A), integer(B), !, C is A * B.
rewrite(A + B, 2 * A) :- A == B, !.
rewrite(Term, Term).

size(Term, N0, N) :- functor(Term, _, Arity), N1 is N0 + 1, size_of_args(Arity, Term, N1, N).

size_of_args(0, _, N, N) :- !.
size_of_args(I, Term, N0, N) :- arg(I, Term, Arg), size(Arg, N0, N1), J is I - 1, size_of_args(J, Term, N1, N).

derivative(0, F, F) :- !.
derivative(N, F, G) :- derive(F, D), simplify(D, S), M is N - 1, derivative(M, S, G).

job(Size) :- derivative(6, sin(x * x) * exp(cos(x) + 3 * x), F), size(F, 0, Size).

main :- between(1, 40, _), job(_), fail.
main :- job(Size), write(Size), nl.
