% A woken goal runs before the next goal, test or cut, whichever way the clause is selected or called.
:- dynamic stored/1, stored_pair/2, stored_rule/2, stock/1.

first(1) :- !.
first(2).
sign(0, zero) :- !.
sign(_, other).
checked(1, Y, bound) :- nonvar(Y), !.
checked(_, _, unbound).
after_unifying(X, Y) :- X = 1, Y > 1.
colour(red). colour(green). colour(blue). colour(black).
committed(X) :- colour(X), !.
only(a).
through(X) :- only(X), !.
keyed(f(X), X).
branch(X, Result) :- ( X = a -> Result = then ; Result = else ).
soft(X, Result) :- ( colour(X) *-> Result = X ; Result = none ).
stored(1). stored(2). stored(3).
stored_pair(a, 1). stored_pair(b, 2).
stored_rule(1, first) :- !.
stored_rule(X, second) :- X = 2, !.
stored_rule(_, third).
stock(1). stock(2).

say(Text) :- write(Text), write(' ').
all(Name, Template, Goal) :- write(Name), write(': '), findall(Template, Goal, All), print(All), nl.

main :-
    all(cut, X, ( freeze(X, X > 1), first(X) )),
    all(selection, S, ( freeze(X, X =\= 0), sign(X, S) )),
    all(test, R, ( freeze(X, Y = 1), checked(X, Y, R) )),
    all(arithmetic, Y, ( freeze(X, Y = 2), after_unifying(X, Y) )),
    all(facts, X, ( freeze(X, X \== red), committed(X) )),
    all(alternatives, X-Y, ( freeze(X, member(Y, [1, 2])), only(X) )),
    all(cut_alternatives, X-Y, ( freeze(X, member(Y, [1, 2])), through(X) )),
    all(condition, R, ( freeze(X, fail), branch(X, R) )),
    all(condition_alternatives, R-Y, ( freeze(X, member(Y, [1, 2])), branch(X, R) )),
    all(soft_cut, R, ( freeze(X, fail), soft(X, R) )),
    all(rows, X, ( freeze(X, say(X)), colour(X), X \== green )),
    all(list, X, ( freeze(X, X > 2), member(X, [1, 2, 3, 4]), X < 4 )),
    all(counting, X, ( freeze(X, 0 is X mod 3), between(1, 10, X) )),
    all(is, X, ( freeze(X, say(woken)), X is 1 + 1, say(next) )),
    all(builtin, X, ( freeze(X, say(woken)), atom_length(abc, X), say(next) )),
    all(order, X-Y, ( freeze(X, say(x1)), freeze(Y, say(y)), freeze(X, say(x2)), f(X, Y) = f(1, 2) )),
    all(chain, Z, ( freeze(X, Y = 1), freeze(Y, Z = 2), X = 0 )),
    all(alias, X, ( freeze(X, say(x)), freeze(Y, say(y)), X = Y, say(aliased), Y = 1 )),
    all(plain_alias, Y, ( freeze(X, say(x)), keyed(f(Y), X), say(aliased), Y = 1 )),
    all(not_unifiable, yes, ( freeze(X, X = 1), X \= 2, \+ X \= 1, f(X) \= f(2) )),
    all(subsumes, X, ( freeze(G, G > 1), member(X, [1, 2]), subsumes_term(G, X), var(G) )),
    all(memberchk, X, ( freeze(X, X > 1), memberchk(X, [1, 2, 3]) )),
    all(stored, X, ( freeze(X, X > 1), stored(X) )),
    all(stored_alternatives, Y, ( between(1, 3, _), freeze(X, member(Y, [p, q])), stored_pair(a, X) )),
    all(stored_cut, X-R, ( freeze(X, X > 1), stored_rule(X, R) )),
    all(retract, X, ( freeze(X, X > 1), retract(stock(X)) )),
    all(built, R, ( freeze(X, fail), Goal = ( X = 1, !, R = cut ; R = other ), call(Goal) )),
    all(thrown, E, catch(( freeze(X, throw(ball)), X = 1 ), E, true)),
    all(at_once, X, freeze(1, X = 1)),
    all(when_ground, T, ( T = f(X, Y), when(ground(T), say(ground)), X = g(Z), Y = 1, say(open), Z = 2 )),
    all(when_either, X-Y, ( when(( nonvar(X) ; nonvar(Y) ), say(once)), f(X, Y) = f(1, 2) )),
    all(when_both, X-Y, ( when(( nonvar(X), nonvar(Y) ), say(both)), Y = 1, say(half), X = 2 )),
    all(when_same, yes, ( when(?=(X, Y), say(decided)), say(before), X = Y )),
    all(when_different, yes, ( when(?=(f(X, _), f(a, _)), say(decided)), say(before), X = b )),
    all(when_errors, E, ( member(C, [_, foo]), catch(when(C, true), error(E, _), true) )).
