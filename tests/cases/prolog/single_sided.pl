% Rules need no operator, and none is added.
kind([], K) => K = empty.
kind([X|_], K), atom(X) => K = atoms.
kind([_|_], K) ?=> K = some.
kind(_, K), nonvar(K) => true.

main :-
    forall(member(T, [[], [a], [1]]), catch(forall(kind(T, K), writeln(K)), error(existence_error(E, _), _), writeln(E))),
    assertz((late(X, Y), X > 1 => Y = large)), assertz((late(_, Y) => Y = small)),
    Goal = late(2, Size), call(Goal), writeln(Size),
    listing(kind/2),
    writeq('=>'(a, b)), nl,
    ( current_op(_, _, =>) -> writeln(operator) ; writeln(no_operator) ).
