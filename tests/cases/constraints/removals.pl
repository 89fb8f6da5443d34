% A clause is removed before its bindings wake anything, in whichever way its predicate is kept.
:- dynamic counter/1, price/2.
property(light(io(colour, atom([green, red]))), [dynamic, max=1, known]).
preassert(light(green)).
preassert(light(red)).

counter(0).

say(Text) :- write(Text), write(' ').
put(N) :- retractall(counter(_)), assertz(counter(N)).
put(Item, N) :- retractall(price(Item, _)), assertz(price(Item, N)).
left :-
    ( counter(N) -> say(N) ; say(none) ), ( price(tea, P) -> say(P) ; say(none) ),
    ( light(L) -> say(L) ; say(none) ), nl.

main :-
    put(1), put(tea, 2), assertz(light(red)), left,
    dif(A, 1), \+ retract(counter(A)), dif(B, 2), \+ retract(price(tea, B)), dif(C, red), \+ retract(light(C)), left,
    put(3), put(tea, 4), assertz(light(green)),
    freeze(X, say(woken)), retractall(counter(X)), retractall(price(tea, X)), retractall(light(X)), left,
    put(5), freeze(Y, left), retract(counter(Y)),
    assertz(light(red)), freeze(Z, say(Z)), light(Z), nl.
