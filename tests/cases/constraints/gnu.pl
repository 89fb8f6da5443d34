% GNU Prolog's constraints need no import, and their variables are natural numbers.

show(Term) :- writeq(Term), nl.
values(X, Goal) :- \+ \+ ( Goal -> fd_dom(X, Values), show(Values) ; show(no) ).
order(Options) :- findall(X, ( fd_domain(X, [1, 2, 3, 10, 20]), fd_labeling(X, Options) ), Xs), show(Xs).

% The names of library(clpfd) stay free.
label(own).

below(X, Y) :- Y #= X - 1.

main :-
    ( below(1, 0), \+ below(0, _) -> show(natural) ; show(negative) ),
    findall([U, V, W], ( fd_domain([U, V], 1, 3), fd_domain(W, 1, 2), fd_all_different([U, V]), fd_labelingff([U, V, W]) ), [_, Next|_]),
    show(Next),
    values(X, X #< 3), values(X, X #= 1 - 2), values(X, X #= 8 / 2), values(X, X #= 7 / 2), values(X, X #= dist(2, 3 ** 2)),
    values(Y, ( fd_domain(X, 1, 4), X #\= 2, Y #= X + 1 )), values(Y, ( fd_domain(X, 1, 4), Y #=# X + 1, X #\= 2 )),
    values(X, ( X #< 12, fd_prime(X) )), values(X, ( X #< 4, X = a )), values(Y, fd_element(_, [3, 1, 4], Y)),
    values(Y, ( fd_relationc([[1, 3], [2, 4]], [X, Y]), X #> 1 )), values(X, ( fd_exactly(2, [X, 5, 6], 5) )),
    values(B, ( fd_domain(X, 1, 2), B #<=> X #> 0 #/\ #\ X #= 3 )), values(B, ( B ## 1 )), values(B, fd_only_one([B, 1 #< 2])),
    order([value_method(middle)]), order([value_method(limits)]), order([value_method(max), variable_method(ff)]),
    Z #> 0, fd_max(Z, Max), fd_max_integer(Max),
    fd_domain([P, Q], 0, 9), fd_all_different([P, Q]), Sum #= P + 2 * Q, fd_maximize(fd_labeling([P, Q]), Sum), show(P-Q),
    catch(_ #= a, error(Error, _), show(Error)),
    show(a #=< b), label(Label), show(Label), format('%3d|%-3d|%.1f~n', [1, 2, 0.25]).
