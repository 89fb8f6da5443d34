% A dynamic predicate that is called often gets compiled. Every change must still show at once, and only to new calls.
:- dynamic((colour/1, steps/2, sum/2, joined/1, parity/2, big/1, later/1, link/3)).

colour(red). colour(green). colour(blue).

% The last step changes the predicate that is running.
steps(0, Last) :- !, retract((steps(0, _) :- !, _, _, _)), asserta((steps(0, second) :- !)), Last = first.
steps(N, Last) :- M is N - 1, steps(M, Last).

sum([], 0).
sum([X|Xs], Sum) :- sum(Xs, Rest), Sum is Rest + X.

joined(List) :- append([a], [b], List).
parity(N, Parity) :- ( N mod 2 =:= 0 -> Parity = even ; Parity = odd ), forall(member(_, [x]), true).
big(f([1, 2, 3], 2.5, 123456789012345678901234567890, _)).
later(X) :- not_yet(X).
repaint(Colour) :- colour(Colour), retractall(colour(blue)), assertz(colour(grey)).
link(a, f(1), x). link(b, f(2), x). link(c, f(2), y).

heat(Goal) :- forall(between(1, 12000, _), ( catch(Goal, _, true) -> true ; true )).
show(Goal) :- catch(findall(Goal, Goal, All), error(All, _), true), numbervars(All, 0, _), print(All), nl.

main :-
    heat(colour(_)), assertz(colour(black)), show(colour(_)),
    heat(colour(_)), asserta(colour(white)), show(colour(_)),
    heat(colour(_)), retract(colour(green)), show(colour(_)),
    heat(colour(_)), show(repaint(_)), show(colour(_)),
    heat(colour(_)), retractall(colour(_)), show(colour(_)),
    assertz(colour(pink)), heat(colour(_)), abolish(colour/1), show(colour(_)),
    show(steps(12000, _)), show(steps(3, _)),
    heat(sum([1, 2], _)), show(sum([1152921504606846975, 1], _)), show(sum([a], _)), show(clause(sum([], _), _)),
    heat(parity(1, _)), show(parity(2, _)), show(parity(_, _)),
    heat(big(_)), show(big(_)), big(A), big(B), A \== B,
    heat(link(a, _, _)), show(link(_, _, x)),
    forall(member(Goal, [link(b, _, _), link(_, f(1), _), link(_, f(2), x)]), show(call_det(Goal, _))),
    heat(later(_)), show(later(_)), assertz(not_yet(now)), show(later(_)),
    heat(joined(_)), show(joined(_)),
    Own =.. [append, _, _, own], assertz(Own), show(joined(_)).
