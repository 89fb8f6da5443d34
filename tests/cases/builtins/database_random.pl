% no-gc-stress
% Random changes to a predicate under nested open calls, checked against a list that holds the same clauses.
% The tables grow and shrink enough to be indexed and compacted while calls are open.
:- dynamic(p/3).

main :-
    forall(between(1, 12, Seed), run(Seed)),
    write(done), nl.

run(Seed) :-
    retractall(p(_, _, _)),
    nb_setval(seed, Seed), nb_setval(model, []), nb_setval(serial, 0),
    steps(400, 0).

below(Bound, Value) :-
    nb_getval(seed, Old), New is (Old * 1103515245 + 12345) mod 2147483648, nb_setval(seed, New),
    Value is (New >> 8) mod Bound.

% Holes is the chance in 16 of a variable at each place.
argument(Holes, Term) :-
    below(16, Hole), below(8, Kind), below(5, N),
    (   Hole < Holes -> true
    ;   Kind < 4 -> Term = N
    ;   Kind < 5 -> Term is N / 2.0
    ;   Kind < 6 -> Term = [N|Inner], argument(Holes, Inner)
    ;   Term = f(Inner, N), argument(Holes, Inner)
    ).

pattern(Holes, p(A, B, _)) :- argument(Holes, A), argument(Holes, B).

steps(Count, Depth) :- forall(between(1, Count, _), ( below(20, Choice), step(Choice, Depth) )).

step(Choice, Depth) :-
    (   Choice < 10 -> add(Choice)
    ;   Choice < 13 -> pattern(10, Goal), ( retract(Goal) -> forget(Goal) ; expect(Goal, []) )
    ;   Choice < 14 -> pattern(3, Goal), matches(Goal, Ids), retractall(Goal), forall(member(I, Ids), forget(p(_, _, I)))
    ;   Choice < 18 -> pattern(6, Goal), arg(3, Goal, Id), findall(Id, Goal, Ids), expect(Goal, Ids)
    ;   Depth >= 2 -> true
    ;   pattern(7, Goal), matches(Goal, Wanted), arg(3, Goal, Id), Deeper is Depth + 1,
        findall(Id, ( search(Choice, Goal), below(4, Count), steps(Count, Deeper) ), Ids),
        same(Ids, Wanted)
    ).

search(18, Goal) :- call(Goal).
search(19, Goal) :- retract(Goal), forget(Goal).

add(Choice) :-
    pattern(1, Fact), nb_getval(serial, Id), Next is Id + 1, nb_setval(serial, Next), arg(3, Fact, Id),
    nb_getval(model, Facts),
    (   Choice < 3 -> asserta(Fact), nb_setval(model, [Fact|Facts])
    ;   assertz(Fact), append(Facts, [Fact], More), nb_setval(model, More)
    ).

forget(p(_, _, Id)) :-
    nb_getval(model, Facts),
    ( select(p(_, _, Id), Facts, Rest) -> nb_setval(model, Rest) ; true ).

matches(Goal, Ids) :- nb_getval(model, Facts), arg(3, Goal, Id), findall(Id, member(Goal, Facts), Ids).

expect(Goal, Ids) :- matches(Goal, Wanted), same(Ids, Wanted).

same(Found, Wanted) :- ( Found == Wanted -> true ; write(found(Found, Wanted)), nl ).
