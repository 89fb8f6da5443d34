% no-gc-stress
% env: TLLP_MEMORY_LIMIT=64M
% A ball passes the catchers that do not take it, unchanged and without being copied.

through(0, _, Ball) :- !, throw(Ball).
through(N, Catcher, Ball) :- M is N - 1, copy_term(Catcher, Own), catch(through(M, Catcher, Ball), Own, write(wrong)).

passes(Catcher, Ball) :-
    catch(through(60000, Catcher, Ball), Caught, true),
    ( Caught =@= Ball -> write(passed) ; write(changed) ), nl.

takes(Catcher, Ball) :- catch(catch(throw(Ball), Catcher, Outcome = taken), _, Outcome = passed), write(Outcome), nl.

nested(X, Y, Z) :-
    catch(catch(catch(catch(catch(catch(catch(catch(catch(catch(catch(catch(catch(catch(
        ( member(X, [1, 2, 3]), X > 1, ( X =:= 3 -> throw(Z) ; ! ) ; X = 4, throw(Z) ),
        a(Y), true), b, Y = b), c(Y), true), d, fail), e, true), f, true), g(Y), true), h, true), i, true), j, throw(l(9))),
        k, true), l(Y), true), m, true), n(Y), true).

main :-
    numlist(1, 60000, L), Loop = loop(Loop, L),
    passes(y, x(L)),
    passes(x(_, b), x(L, a)),
    passes(x(_, [_, _, 0|_]), x(L, L)),
    passes(x(_, Same, Same), x(L, 1, 2)),
    passes(x(_, 1.5), x(L, 2.5)),
    passes(loop(loop(_, []), _), Loop),
    takes(x(A, A), x(f(B), f(B))),
    takes(x(1, 2), x(C, C)),
    takes(x(1.5, 100000000000000000000), x(1.5, 100000000000000000000)),
    takes(x(100000000000000000000), x(100000000000000000001)),
    takes(Loop, Loop),
    catch(catch(throw(x(D, D, 1)), x(a, _, 2), true), x(E, _, _), ( var(E) -> write(unbound) ; write(E) )), nl,
    catch(catch(throw(x(F, F)), x(a, b), true), x(G, _), ( var(G) -> write(unbound) ; write(G) )), nl,
    forall(member(Ball, [a(1), b, c(2), d, g(3), j, n(4)]),
           ( findall(Y, ( catch(nested(4, Y, Ball), _, Y = lost) ), Ys), write(Ball-Ys), nl )),
    findall(X, nested(X, _, none), Xs), write(Xs), nl.
