% Small tables and member/2 on a written list run as loops. They keep the order of answers and leave no last choice.
step(1, 0). step(0, 1). step(-1, 0). step(0, -1).
value(a). value(2.5). value(f(x)). value(100000000000000000000). value([1]).

inside(X, Y, X1-Y1) :- step(DX, DY), X1 is X + DX, Y1 is Y + DY, X1 >= 0, Y1 >= 0.
differ(A, B) :- A \== B.
pair(A-B) :- value(A), atomic(A), value(B), differ(A, B), number(B).
first_negative(DX) :- step(DX, _), DX < 0, !.
bound_late(Result) :- member(N, [1, 2, 3, 4]), Result = r(N), N mod 2 =:= 0.
shaped(X) :- member(p(X, b), [p(1, a), p(2, b), q, p(3, b)]).
same(X) :- member(X-X, [1-2, 3-3, 4-5]).
given(X) :- member(X, [a, b, a, c]).
raising(X) :- catch((member(X, [1, 2, a, 4]), X > 1), error(type_error(_, X), _), true).
last_only(X) :- member(X, [1, 2, 3]), X > 2.
all_small :- forall((step(DX, DY), DX =\= 0), abs(DX + DY) =:= 1).

show(Template, Goal) :- findall(Template, Goal, All), print(All), nl.

main :-
    show(A, inside(0, 0, A)), show(B, pair(B)), show(C, first_negative(C)), show(D, bound_late(D)),
    show(E, shaped(E)), show(F, same(F)), show(yes, given(a)), show(G, given(G)), show(H, raising(H)),
    show(yes, all_small),
    call_cleanup(last_only(I), Done = done), print(I-Done), nl.
