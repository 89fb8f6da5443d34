% Closures and the list library: matrix products with maplist, and a fold that calls its argument.
fold([], _, Result, Result).
fold([X|Xs], Step, Acc0, Result) :- call(Step, X, Acc0, Acc), fold(Xs, Step, Acc, Result).

times(X, Y, Z) :- Z is X * Y.
dot(Xs, Ys, Dot) :- maplist(times, Xs, Ys, Products), sum_list(Products, Sum), Dot is Sum mod 1009.

split([X|Xs], X, Xs).
columns([[]|_], []) :- !.
columns(Rows, [Column|Columns]) :- maplist(split, Rows, Column, Rests), columns(Rests, Columns).

row_times(Columns, Row, Result) :- maplist(dot(Row), Columns, Result).
product(A, B, C) :- columns(A, Columns), maplist(row_times(Columns), B, C).

matrix(N, Rows) :- findall(Row, (between(1, N, I), findall(X, (between(1, N, J), X is I * I + J), Row)), Rows).

job(Largest) :-
    matrix(20, M),
    fold([M, M, M, M], product, M, Power),
    maplist(sum_list, Power, Sums), msort(Sums, Sorted), last(Sorted, Largest).

main :- between(1, 180, _), job(_), fail.
main :- job(Largest), write(Largest), nl.
