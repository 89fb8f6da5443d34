% The ways to pay a sum with at most so many coins, memoised on a key of three arguments.
property(ways(in(coin, integer(1, 8)), in(sum, integer(0, 4000)), in(left, integer(0, 60)), out(n, integer)),
    [dynamic, unit_clause, excl]).
:- dynamic(ways/4).

coin(1, 1). coin(2, 2). coin(3, 5). coin(4, 10). coin(5, 20). coin(6, 50). coin(7, 100). coin(8, 200).

pay(Coin, Sum, Left, N) :-
    (   Sum =:= 0 -> N = 1
    ;   ( Sum < 0 ; Coin =:= 0 ; Left =:= 0 ) -> N = 0
    ;   ways(Coin, Sum, Left, N) -> true
    ;   coin(Coin, Value), Rest is Sum - Value, Fewer is Left - 1, Smaller is Coin - 1,
        pay(Coin, Rest, Fewer, With), pay(Smaller, Sum, Left, Without),
        N is With + Without, assertz(ways(Coin, Sum, Left, N))
    ).

main :- forall(member(Sum, [1234, 2999, 4000]), ( pay(8, Sum, 60, N), write(N), nl )).
