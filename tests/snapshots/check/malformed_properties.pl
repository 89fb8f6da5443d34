property(apple, red).
property(count/1, [dynamic, max=one]).
property(count/2, dynamic).
property(count(inn), dynamic).
:- property(other(in(n, integer(9, 1)))).
:- property(other(in(n, number))).
:- property(42, dynamic).
:- property(other/1, [order=stack, order=queue]).
:- preassert(_).

main :- assertz(count(1)).
