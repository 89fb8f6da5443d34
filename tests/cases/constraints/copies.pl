% What copies a term on the way neither repeats its constraints nor drops them.
:- use_module(library(clpfd)).
:- use_module(library(dcg/high_order)).
:- use_module(library(yall)).
:- table remembered/1.

remembered(_).
say(Text) :- write(Text), write(' ').
case(Name, Goal) :- write(Name), write(': '), ( \+ Goal -> write(failed) ; true ), nl.

main :-
    case(listing_keeps_when, ( when(nonvar(X), say(woken)), frozen(X, _), X = 1 )),
    case(built_lambda, ( freeze(X, say(once)), Lambda = X/[_]>>true, maplist(Lambda, [a, b]), X = 1 )),
    case(free_lambda, ( freeze(X, say(once)), call(X/atom, a), X = 1 )),
    case(foreach, ( freeze(X, say(once)), foreach(member(Y, [a, b, c]), dif(X, Y)), X = d )),
    case(foreach_phrase, ( freeze(X, say(once)), phrase(foreach(member(Y, [a, b]), [X-Y]), _), X = 1 )),
    case(findnsols, forall(findnsols(2, X, ( member(Y, [a, b, c]), dif(X, Y) ), [First|_]),
                           ( member(Z, [a, b, c]), First \= Z -> say(Z) ))),
    case(findnsols_domain, ( findnsols(1, X, X in 1..2, [Y]), forall(indomain(Y), say(Y)) )),
    case(decided_dif, ( dif(X-Y, a-b), X = c, \+ attvar(Y), term_attvars(Y, []), remembered(Y), say(plain) )),
    case(skipped, ( freeze(X, say(woken)), numbervars(X-Y, 0, End, [attvar(skip)]), say(End) )).
