% Each expression gives the same compiled, as a term, and by the general evaluator.
% no-gc-stress
value(0). value(-7). value(3). value(2.5). value(-2.5). value(0.0). value(-1.0). value(0.5). value(1.0e18).
value(1.0e308). value(9007199254740993). value(1152921504606846975). value(-1152921504606846976).

case(X, _, truncate(X), V) :- V is truncate(X).
case(X, Y, floor(X * Y), V) :- V is floor(X * Y).
case(X, Y, ceiling(X / Y) + 1, V) :- V is ceiling(X / Y) + 1.
case(X, Y, floor(X) * 0.5 + Y, V) :- V is floor(X) * 0.5 + Y.
case(X, Y, floor(ceiling(X) / Y), V) :- V is floor(ceiling(X) / Y).
case(X, _, round(X), V) :- V is round(X).
case(X, _, X ^ 2, V) :- V is X ^ 2.
case(X, Y, abs(X) ** min(Y, 3), V) :- V is abs(X) ** min(Y, 3).
case(X, Y, max(X, Y), V) :- V is max(X, Y).
case(X, Y, exp(-(X * Y)), V) :- V is exp(-(X * Y)).
case(X, Y, atan(X * Y), V) :- V is atan(X * Y).
case(X, Y, log(X) + sin(Y), V) :- V is log(X) + sin(Y).
case(X, _, truncate(sqrt(X)), V) :- V is truncate(sqrt(X)).
case(X, Y, gcd(X, Y) - X div Y, V) :- V is gcd(X, Y) - X div Y.

expression(X, Y, E) :-
    member(E, [truncate(X), floor(X * Y), ceiling(X / Y) + 1, floor(X) * 0.5 + Y, floor(ceiling(X) / Y), round(X), X ^ 2,
               abs(X) ** min(Y, 3), max(X, Y), exp(-(X * Y)), atan(X * Y), log(X) + sin(Y), truncate(sqrt(X)),
               gcd(X, Y) - X div Y]).

outcome(Goal, V, Outcome) :- catch((Goal, Outcome = V), error(Formal, _), Outcome = Formal), !.

% Nothing quick takes a one-item list.
general(E, [E]).

disagreement(E, [A, B, C]) :-
    value(X), value(Y), expression(X, Y, E), general(E, G),
    outcome(case(X, Y, E, V1), V1, A), outcome(V2 is E, V2, B), outcome(V3 is G, V3, C),
    \+ (A == B, B == C).

main :-
    findall(E-Outcomes, disagreement(E, Outcomes), Found), write(Found), nl,
    findall(V, (member(X, [2.5, -2.5, -3.0]), ( V is truncate(X) ; V is floor(X) ; V is ceiling(X) )), Rounded), write(Rounded), nl,
    set_prolog_flag(iso, true),
    findall(E-Outcomes, disagreement(E, Outcomes), Strict), write(Strict), nl.
