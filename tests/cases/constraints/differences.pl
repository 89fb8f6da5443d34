% dif/2 in a program that wakes no goal, where the checks need no call.
:- dynamic stock/1.
stock(1). stock(2).

first(1) :- !.
first(2).
colour(red). colour(green). colour(blue).
apart([]).
apart([X|Xs]) :- apart_from(Xs, X), apart(Xs).
apart_from([], _).
apart_from([Y|Ys], X) :- dif(X, Y), apart_from(Ys, X).
colours([]).
colours([X|Xs]) :- colour(X), colours(Xs).
same([], []).
same([X|Xs], [X|Ys]) :- same(Xs, Ys).

main :-
    findall(X, ( dif(X, 1), first(X) ), Cut), print(Cut), nl,
    findall(L, ( L = [_, _, _], apart(L), colours(L) ), Orders), print(Orders), nl,
    ( dif(A, B), A = B -> print(aliased) ; print(apart) ), nl,
    ( dif(f(C, D), f(D, C)), C = D -> print(aliased) ; print(apart) ), nl,
    ( dif(f(E, F), f(G, G)), E = F, print(waits), F = G -> print(same) ; print(refused) ), nl,
    ( dif(H, f(H)), H = f(H) -> print(cyclic) ; print(refused) ), nl,
    ( dif(I, 1.0), I = 1, dif(J, 1.5), \+ J = 1.5 -> print(I) ; print(wrong) ), nl,
    ( dif(K, a), K \= a, \+ K \= b -> print(not_unifiable) ; print(wrong) ), nl,
    dif(M, 1), memberchk(M, [1, 2, 3]), print(M), nl,
    dif(N, 1), retract(stock(N)), print(N), nl,
    length(Ps, 300), length(Qs, 300), dif(Ps, Qs), ( same(Ps, Qs) -> print(same) ; print(refused) ), nl,
    findall(O, dif(O, a), [Copy]), ( Copy = a -> print(lost) ; print(kept) ), nl,
    dif(f(R, T), f(1, 2)), copy_term(R-T, U-V), U = 1, ( V = 2 -> print(lost) ; print(kept) ), nl,
    R = 1, ( T = 2 -> print(lost) ; print(kept) ), nl,
    copy_term_nat(T, W), ( W = 2 -> print(plain) ; print(kept) ), nl,
    catch(( dif(Y, a), throw(ball(Y)) ), ball(Z), true), ( Z = a -> print(lost) ; print(kept) ), nl,
    \+ \+ ( dif(Old, a), nb_setval(kept, f(Old)) ), dif(_, b), nb_getval(kept, f(New)),
    ( New = a -> print(lost) ; New = b, print(kept) ), nl.
