% Importing all or some of a module, and passing imports on.
:- include('parts/show.inc').
:- use_module(parts/facade).
:- autoload('parts/letters', [b/1]).
:- autoload(library(lists)).
:- use_module([library(apply), library(dcg/basics)]).
:- elsewhere:use_module("parts/letters", except([a/1])).
:- use_module(aside:parts/digits).
:- reexport(parts/ring_one).

own(user).

main :-
    maplist(show, [one(_), two(_), three(_), a(_), b(_), c(_), passed_on(_), hidden(_), facade:hidden(_)]),
    maplist(show, [elsewhere:c(_), aside:three(_), facade:two(_), x ~> _, call_own(own, _), odd(3), odd(4)]).
