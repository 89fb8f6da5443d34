% An assertion replaces a predicate of the system when it runs, and not before.
% compiled-only: only the compiler sees what the whole program does with a predicate.

never :-
    assertz((last(_, _) :- fail)), asserta(numbervars(_, _, _)), assert((forall(_, _) :- fail)),
    assertz((setarg(_, _, _) :- fail)), assertz(maplist(_, _, _)), assertz(aggregate_all(_, _, none)).

show(Goal) :- ( call(Goal) -> print(Goal) ; write(no) ), nl.
kind(Head) :-
    functor(Head, Name, Arity),
    findall(Kind, ( member(Kind, [built_in, dynamic]), predicate_property(Head, Kind) ), Kinds),
    ( current_predicate(Name/Arity) -> print(Name-Kinds-own) ; print(Name-Kinds) ), nl.

unharmed :-
    ( current_prolog_flag(bounded, true) -> assertz(sum_list(_, 0)) ; true ),
    last([a, b], Last), sum_list([1, 2], Sum), maplist([X, Y]>>(Y is X + Sum), [1, 2], Ys),
    forall(member(N, Ys), N > 0), aggregate_all(count, member(_, Ys), Count),
    Term = f(_, 1), setarg(2, Term, 2), numbervars(Term, 0, _),
    print([Last, Sum, Ys, Count, Term]), nl,
    show(last([c], _)), show(call(last, [d], _)), kind(last(_, _)), kind(numbervars(_, _, _)).

reversed :- ( reverse([a, b], List) -> print(List) ; write(no) ), nl.
replaced :-
    reversed, assertz(reverse(_, mine)), reversed, show(reverse([], _)), kind(reverse(_, _)),
    retract(reverse(_, _)), reversed, lists:reverse([a, b], List), print(List), nl,
    assertz(reachable(a, b)), findall(To, reachable(a, To), Tos), print(Tos), nl.

% A fact that is added where a look-up has failed shows that the predicate is the program's from the start.
setting(Value) :- ( option(colour, Known) -> Value = Known ; assertz(option(colour, red)), Value = new ).
visit(From, To) :- \+ subset(From, To), assertz(subset(From, To)).
square(N, Square) :- numlist(N, square, Square), !.
square(N, Square) :- Square is N * N, assertz(numlist(N, square, cached(Square))).
cached :-
    show(setting(_)), show(setting(_)), show(visit([], a)), show(visit([], a)), show(square(3, _)), show(square(3, _)).

main :- unharmed, replaced, cached.
