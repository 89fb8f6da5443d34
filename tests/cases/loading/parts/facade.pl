:- module(facade, [passed_on/1, call_own/2, op(700, xfx, ~>), (~>)/2]).
:- reexport(digits, except([three/1])).
:- reexport([letters], [a/1]).
:- use_module(inner/deep).
:- meta_predicate call_own(1, ?).

call_own(G, X) :- call(G, X).
own(facade).
hidden(yes).
x ~> y.
