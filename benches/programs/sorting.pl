% Data structures: sorts pseudo-random numbers with a merge sort, a red-black tree and the built-in sort.
numbers(0, _, []) :- !.
numbers(N, Seed, [X|Xs]) :- X is (Seed * 1103 + 12345) mod 1000003, M is N - 1, numbers(M, X, Xs).

merge_sort([], []).
merge_sort([X], [X]) :- !.
merge_sort([X, Y|Rest], Sorted) :- deal([X, Y|Rest], As, Bs), merge_sort(As, Cs), merge_sort(Bs, Ds), join(Cs, Ds, Sorted).

deal([], [], []).
deal([X|Xs], [X|As], Bs) :- deal(Xs, Bs, As).

join([], Ys, Ys) :- !.
join(Xs, [], Xs) :- !.
join([X|Xs], [Y|Ys], [Z|Zs]) :- ( X =< Y -> Z = X, join(Xs, [Y|Ys], Zs) ; Z = Y, join([X|Xs], Ys, Zs) ).

insert_all([], Tree, Tree).
insert_all([X|Xs], Tree0, Tree) :- insert(Tree0, X, t(_, L, K, R)), insert_all(Xs, t(black, L, K, R), Tree).

insert(nil, X, t(red, nil, X, nil)).
insert(t(C, L, K, R), X, Tree) :-
    (   X @< K
    ->  insert(L, X, L1), balance(C, L1, K, R, Tree)
    ;   insert(R, X, R1), balance(C, L, K, R1, Tree)
    ).

balance(black, t(red, t(red, A, X, B), Y, C), Z, D, t(red, t(black, A, X, B), Y, t(black, C, Z, D))) :- !.
balance(black, t(red, A, X, t(red, B, Y, C)), Z, D, t(red, t(black, A, X, B), Y, t(black, C, Z, D))) :- !.
balance(black, A, X, t(red, t(red, B, Y, C), Z, D), t(red, t(black, A, X, B), Y, t(black, C, Z, D))) :- !.
balance(black, A, X, t(red, B, Y, t(red, C, Z, D)), t(red, t(black, A, X, B), Y, t(black, C, Z, D))) :- !.
balance(C, L, K, R, t(C, L, K, R)).

keys(nil, Keys, Keys).
keys(t(_, L, K, R), Keys, Rest) :- keys(L, Keys, [K|Middle]), keys(R, Middle, Rest).

job(Median) :-
    numbers(5000, 1, Xs),
    merge_sort(Xs, Sorted), insert_all(Xs, nil, Tree), keys(Tree, Sorted, []), msort(Xs, Sorted),
    nth1(2500, Sorted, Median).

main :- between(1, 25, _), job(_), fail.
main :- job(Median), write(Median), nl.
