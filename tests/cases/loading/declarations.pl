% The directives that declare something about a predicate, in each way of writing them, and those that are ignored.
:- include('parts/show.inc').
:- dynamic a/1, b//0.
:- dynamic([c/0, other:[m/0, n/0]]).
:- dynamic(d/0, other:e/0).
:- discontiguous(f/1, g/1), multifile(h/1, i/0).
:- meta_predicate twice(0), other:(apply_once(1, ?), ignored(+)).
:- meta_predicate(thrice(0), nothing(?)).
:- public f/1, g/1.
:- mode(f(?)), mode(f(?), g(?)).
:- license(mit), ensure_linked(f/1).
:- module_transparent twice/1.
:- style_check(-singleton), style_check([-discontiguous, +no_such_check]).
:- property([j/1, k(io)], [dynamic]), property(f/1).
:- preassert((l :- c)).
:- ensure_loaded(parts/shared).

f(1).
g(Unused).
f(2).
h(here).
late(1).
:- dynamic late/1.

twice(G) :- G, G.
thrice(G) :- G, twice(G).
other:(apply_once(G, X) :- call(G, X), !).

main :-
    maplist(show, [a(_), b(_, _), c, d, other:e, other:n, f(_), h(_), i, j(_), k(_), l]),
    assertz(late(2)), show(late(_)),
    show(predicate_property(thrice(x), meta_predicate(_))),
    other:apply_once(f, X), writeq(X), nl.
