% The interface of attributed variables, with a small solver of its own.
% compiled-only: its main goal is in a module
:- module(among, []).
:- initialization(main, main).

among(X, Values) :- put_attr(Y, among, Values), X = Y.

attr_unify_hook(Values, Other) :-
    (   get_attr(Other, among, Others)
    ->  intersection(Values, Others, Both), ( Both = [Only] -> Other = Only ; Both \== [], put_attr(Other, among, Both) )
    ;   var(Other) -> put_attr(Other, among, Values)
    ;   memberchk(Other, Values)
    ).

attribute_goals(X) --> { get_attr(X, among, Values) }, [among(X, Values)].

show(Term) :- copy_term(Term, Copy, Goals), \+ \+ ( numbervars(Copy-Goals, 0, _), print(Copy-Goals) ), nl.
holds(Goal) :- ( call(Goal) -> print(yes) ; print(no) ), nl.

main :-
    among(A, [a, b, c]), among(B, [b, c, d]), A = B, show(A), among(A, [c, e]), show(A),
    holds(( among(C, [a]), C = b )),
    put_attr(D, one, 1), put_attr(D, two, 2), put_attr(D, one, 3), get_attrs(D, Both), show(Both), show(D),
    del_attr(D, one), holds(attvar(D)), del_attr(D, two), holds(attvar(D)), holds(var(D)), holds(D = anything),
    holds(( \+ \+ put_attr(E, one, 1), attvar(E) )),
    put_attrs(F, att(among, [x], [])), holds(F = y), del_attrs(F), holds(F = y),
    put_attr(G, link, H), put_attr(H, link, G), term_attvars(f(_, G), Linked), holds(Linked == [G, H]),
    copy_term(G, I), get_attr(I, link, J), get_attr(J, link, K), holds(( I == K, I \== G, J \== H )),
    catch(put_attr(a, one, 1), error(Bound, _), show(Bound)),
    catch(( put_attr(L, nowhere, 1), L = 1 ), error(Missing, _), show(Missing)),
    dif(M, 1), freeze(M, print(M)), when(ground(N), print(N)), show(M), show(N),
    dif(f(O, P), f(1, 2)), show(O-P), P = 2, show(O),
    freeze(R, true), frozen(R, Goal), holds(Goal == freeze(R, among:true)), frozen(_, Nothing), show(Nothing),
    call_residue_vars(( among(_, [a, b]), among(S, [a]), S = a ), Left), show(Left),
    among(T, [a, b]), assertz(kept(T)), holds(kept(c)),
    bagof(U, among(U, [a, b]), Bag), show(Bag).
