% Constraints that are compiled as arithmetic where their variables are integers, called with everything else too.
:- use_module(library(clpfd)).

next(X, Y) :- Y #= X + 1.
same(X, Y) :- X #= Y.
marked(X, Y) :- #(Y) #= 2 * #(X).
ratio(X, Y, Z) :- Z #= X // Y + X mod Y.
apart(X, Y) :- X div Y #\= 1.
square(X, Y) :- X ^ 2 #= Y.
larger(X, Y, X) :- X #>= Y.
larger(X, Y, Y) :- X #< Y.
sum(0, 0).
sum(N, S) :- N #> 0, M #= N - 1, sum(M, R), S #= R + N.

show(Goal) :-
    catch(findall(Goal, Goal, All), error(Formal, _), functor(Formal, All, _)),
    copy_term_nat(All, Plain), numbervars(Plain, 0, _), print(Plain), nl.

main :-
    forall(member(X-Y, [1-_, _-3, 1-2, 1-3, (1+1)-_, 1-(1+1), 1152921504606846975-_, 1.0-_, 1-2.0, a-_, 1-a, _-_]), show(next(X, Y))),
    forall(member(X-Y, [1-_, _-1, 1-1, 1-2, Z-Z]), show(same(X, Y))),
    forall(member(X-Y, [2-_, _-4, (1+1)-_]), show(marked(X, Y))),
    forall(member(X-Y, [7-2, -7-2, 7-0]), ( show(ratio(X, Y, _)), show(apart(X, Y)) )),
    show(square(-3, _)), show(larger(1, 2, _)), show(( A in 0..3, larger(A, 2, _), indomain(A) )),
    show(( B in 5..9, next(1, B) )), show(( C in 0..9, D #= C * 2, next(1, C), integer(D) )),
    sum(100, Sum), print(Sum), nl.
