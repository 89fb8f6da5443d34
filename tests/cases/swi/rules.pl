:- expects_dialect(swi).
% Single-sided unification, the occurs check, and grammar rules with strings.

show(Goal) :-
    catch(findall(Goal, Goal, All), error(Formal, _), All = Formal),
    \+ \+ ( numbervars(All, 0, _), print(All), nl ).

kind([], K) => K = empty.
kind([X, X|_], K) => K = twice.
kind([X|_], K), integer(X), X > 0 => K = positive.
kind(f(g(1.5, "s"), [a, b]), K) => K = deep.
kind(T, K), T = h(Y) => K = Y.
kind([_|_], K) => member(K, [some, more]).

total(List, Sum) => total(List, 0, Sum).
total([], Sum0, Sum) => Sum = Sum0.
total([X|Xs], Sum0, Sum) => Sum1 is Sum0 + X, total(Xs, Sum1, Sum).

:- dynamic stored/2, same/2.
stored(a, X) => X = 1.
stored(f(Y, Y), X), Y > 0 => X = 2.

same(X, X).
twice(X, f(X)).
wraps(X) :- X = f(X).
takes(T) :- arg(1, T, g(T)).

greeting --> "hi", ( " " ; "!" ).
peek(Seen), Seen --> [A, B], { Seen = [A, B] }.
quoted, "'" --> "\"".
step(N0, N) :- N is N0 + 1.

cycles :-
    forall(member(Goal, [A = f(A), wraps(_), twice(B, B), same(C, f(C)), append([], D, [D]), member(E, [f(E)]), F \= f(F)]),
           ( catch(( Goal -> Outcome = yes ; Outcome = no ), error(Formal, _), functor(Formal, Outcome, _)), write(Outcome), write(' ') )),
    ( catch(takes(f(_)), _, fail) -> writeln(yes) ; writeln(no) ).

main :-
    forall(member(T, [[], [A, A], [_, _], [1], [0], f(g(1.5, "s"), [a, b]), f(g(_, "s"), [a, b]), h(1), _]), show(kind(T, _))),
    numlist(1, 300, Numbers), total(Numbers, Sum), writeln(Sum),
    assertz((stored(g(_), X) => X = 3)),
    forall(member(T, [a, f(1, 1), f(1, _), f(0, 0), g(_), _]), show(stored(T, _))),
    show(assertz(stored(b, 4))), show(clause(stored(_, _), _)), show(rule(stored(_, _), _)), show(rule(total(_, _, _), _)),
    cycles, set_prolog_flag(occurs_check, true), cycles, show(memberchk(C, [f(C), g])),
    set_prolog_flag(occurs_check, error), cycles,
    set_prolog_flag(occurs_check, false),
    show(unifiable(f(_, _, a), f(1, _, _), _)), show(unifiable(a, b, _)),
    show(phrase(greeting, _)), show(phrase(peek(_), [x, y, z], _)), show(phrase(quoted, `"a`, _)), show(phrase("ab", _)),
    show(call_dcg((step, step), 0, _)).
