% prover.tllp with the clauses and the path in lists, searched in the same order.
refute([Start|Clauses], Depth) :-
    copy_term(Start, Goals),
    assume([Start|Clauses], [], Matrix),
    between(1, 6, Depth),
    close_all(Goals, Depth, [], Matrix),
    !.

assume([], Matrix, Matrix).
assume([Clause|Clauses], Matrix0, Matrix) :- assume_literals(Clause, [], Matrix0, Matrix1), assume(Clauses, Matrix1, Matrix).

assume_literals([], _, Matrix, Matrix).
assume_literals([Literal|After], Before, Matrix0, Matrix) :-
    append(Before, After, Others),
    key(Literal, Key),
    assume_literals(After, [Literal|Before], [Key-(Literal-Others)|Matrix0], Matrix).

close_all([], _, _, _).
close_all([Literal|Literals], Depth, Path, Matrix) :-
    key(Literal, Key),
    \+ (member(Key-Earlier, Path), Earlier == Literal),
    complement(Literal, Wanted),
    key(Wanted, WantedKey),
    (   member(WantedKey-Found, Path),
        unify_with_occurs_check(Found, Wanted)
    ;   Depth > 0,
        member(WantedKey-Entry, Matrix),
        copy_term(Entry, Found-Others),
        unify_with_occurs_check(Found, Wanted),
        Deeper is Depth - 1,
        close_all(Others, Deeper, [Key-Literal|Path], Matrix)
    ),
    close_all(Literals, Depth, Path, Matrix).

complement(-Atom, Atom) :- !.
complement(Atom, -Atom).

key(-Atom, -Name) :- !, functor(Atom, Name, _).
key(Atom, Name) :- functor(Atom, Name, _).

% In a group where every element is its own inverse, a * b = c implies b * a = c.
problem([[-product(b, a, c)],
         [product(a, b, c)], [product(e, X1, X1)], [product(X2, e, X2)], [product(X3, X3, e)],
         [-product(X, Y, U), -product(Y, Z, V), -product(U, Z, W), product(X, V, W)],
         [-product(A, B, D), -product(B, C, E), -product(A, E, F), product(D, C, F)]]).

main :- problem(Clauses), between(1, 3, _), refute(Clauses, _), fail.
main :- problem(Clauses), refute(Clauses, Depth), write(Depth), nl.
