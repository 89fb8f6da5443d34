% Arithmetic constraints: what they settle without a search, at any size.
:- use_module(library(clpfd)).

show(Term) :- print(Term), nl.
domain(X, Goal) :- \+ \+ ( Goal -> fd_dom(X, Domain), show(Domain) ; show(no) ).

linear :-
    domain(X, 3 * X + 1 #= 22), domain(X, 2 * X #= 2 * _ + 1), domain(X, ( [X, Y] ins 0..9, 3 * X + 5 * Y #= 22 )),
    domain(Y, ( X in 1..5, X #\= 3, Y #= 10 - X )), domain(X, ( X #> 2, X #=< 9, X #\= 4 )), domain(X, X #\= 0),
    domain(X, ( length(Xs, 50), Xs ins 0..1, Xs = [X|_], sum(Xs, #>=, 50) )),
    domain(X, ( [X, Y] ins 0..20, scalar_product([2, -3], [X, Y], #>, 30) )).

functions :-
    domain(X, X * X #= 144), domain(X, X ^ 3 #= -27), domain(X, 2 ^ X #= 1024), domain(X, abs(X - 1) #= 3),
    domain(X, ( X in 0..20, X mod 5 #= 2 )), domain(X, X // 3 #= -2), domain(X, X div 3 #= -2), domain(X, X #= _ rem 3),
    domain(X, ( Y in 1..4, X #= max(Y, 3) )), domain(X, X #= 1 // 0), domain(X, X #= 2 ^ -1), domain(X, X #= 5 /\ 3 << 1).

unifying :-
    ( X #= Y, X == Y -> show(same) ; show(apart) ),
    domain(A, ( A + B #= 10, A = B )), domain(A, ( A #\= B, A = B )), domain(A, ( A #< B, [A, B] = [C, C] )),
    domain(A, ( A in 1..5, B in 4..9, A = B )), domain(A, ( A #= B + 1, [B, A] = [1, 3] )),
    domain(A, ( all_different([A, B, _]), A = B )).

large :-
    domain(X, ( Y in 1..2, X #= Y * 10 ^ 30 )), domain(X, ( X * X #= 10 ^ 40, X #> 0 )),
    domain(X, ( X in 0..1000000000, X #\= 7, X #\= 999999999, X #\= 8, X #> 5 )),
    domain(X, ( X #> 2 ^ 60 - 3, X #< 2 ^ 60 + 2, X #\= 2 ^ 60 )),
    Z in 1..5000, numlist(1, 40, Ns), maplist(not_square(Z), Ns), fd_size(Z, Size), show(Size).

not_square(X, N) :- X #\= N * N.

endless :- ( X #> Y, Y #> X, X #> 0, Z #> Z * Z, Z #> 1 -> show(ended) ; show(ended) ).

% Each link raises the bounds of all before it.
counted([], 0).
counted([_|Rest], N) :- N #> 0, N #= M + 1, counted(Rest, M).
chain :- length(List, 300), counted(List, N), show(N), ( X #> Y, Y #> X, X #> 0, X #< 999 -> show(open) ; show(refuted) ).

truth :-
    domain(B, ( X in 1..3, X #= 5 #<==> B )), domain(X, ( X #= 1 #\/ X #= 3 )), domain(X, ( X in 0..9, #\ X in 2..7 )),
    domain(Y, ( X #> 2 #==> Y #= 1, X = 3 )), domain(B, ( X // Y #= 1 #<==> B, Y = 0 )), domain(B, ( X #= Y #<==> B, X = Y )),
    findall(P-Q, ( P #\ Q, label([P, Q]) ), Pairs), show(Pairs),
    zcompare(Order, U, 5), U #< 3, show(Order), zcompare(Later, V, 5), Later = (>), fd_inf(V, Least), show(Least).

mistakes :-
    forall(member(Goal, [_ #= a, _ in a, a in 1..2, ( X in 1..2, X = a ), foo #<==> _, label([_]), labeling([ff, min], []),
                         labeling([fast], []), sum([1], is, 1), chain([], #\=), ( T = T + 1, T #= 0 )]),
           catch(Goal, error(Error, _), ( Error = type_error(acyclic_term, _) -> show(cyclic) ; show(Error) ))).

residue :-
    X in 1..5, Y #= X + 2, X #\= 3, all_different([X, Y]), copy_term([X, Y], [x, y], Goals), show(Goals),
    copy_term(X-Y, A-B), A = 1, fd_dom(Y, Domain), show(B-Domain).

main :- linear, functions, unifying, large, endless, chain, truth, mistakes, residue.
