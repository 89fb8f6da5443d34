% Known rules are compiled ahead. They cut, are listed and are seen by open calls as any other dynamic clauses.
% compiled-only: declarations act when a program is compiled.
property(action/1, [dynamic, known]).
property(on(in(event, atom, excl), out), known).
property(mood/1, [max=1, known]).
preassert((action(X) :- member(X, [b, c]), !)).
preassert((action(X) :- member(X, [d, e]))).
preassert((on(tick, Reply) :- Reply = tock)).
preassert(on(tick, late)).
preassert((on(stop, Reply) :- mood(Reply))).
preassert((mood(M) :- member(M, [sad, tired]))).
action(a).
mood(fine).

all(Goal) :- findall(Goal, Goal, Found), print(Found), nl.
actions :- findall(X, action(X), Found), print(Found), nl.
refusing(Goal) :- catch(Goal, error(property_error(_, Property, _), _), ( print(Property), nl )).

main :-
    assertz((action(X) :- member(X, [d, e]))), actions,
    asserta((action(Y) :- member(Y, [b, c]), !)), actions, all(action(_)),
    listing(action/1),
    retract((action(_) :- _, !)), actions,
    forall(action(Z), ( retractall(action(_)), print(Z) )), nl, actions,
    assertz(action(a)), assertz(action(a)), actions, retractall(action(a)), actions,
    refusing(assertz((action(W) :- member(W, [e, d])))),
    assertz((on(tick, R) :- R = tock)), on(tick, First), print(First), nl,
    catch(assertz(on(tick, late)), error(Error, _), ( print(Error), nl )),
    retractall(on(tick, _)), assertz(on(tick, late)), on(tick, Second), print(Second), nl,
    assertz((on(stop, S) :- mood(S))), retract(mood(_)), assertz((mood(M) :- member(M, [sad, tired]))),
    findall(Reply, on(stop, Reply), Replies), print(Replies), nl,
    ( retract(mood(_)) -> print(wrong) ; print(no_fact) ), nl,
    refusing(all(on(_, _))),
    abolish(on/2), all(on(stop, _)).
