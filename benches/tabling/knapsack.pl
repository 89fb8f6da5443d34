% The most valuable load: many tables with one answer each.
:- table value(_, _, max).
value(0, _, 0) :- !.
value(Item, Room, Value) :- Rest is Item - 1, value(Rest, Room, Value).
value(Item, Room, Value) :-
    Left is Room - (Item * 17 mod 23 + 3), Left >= 0, Rest is Item - 1,
    value(Rest, Left, Others), Value is Others + Item * 29 mod 41.

main :- value(200, 900, Value), write(Value), nl.
