% A mask makes any integer a small one, unless it is negative or large itself.
value(X) :- member(E, [5, -5, 2 ** 70 + 9, -(2 ** 70) - 9]), X is E.

main :-
    forall(value(X), (
        A is X /\ 15, B is 1152921504606846975 /\ X, C is X /\ -16, D is X /\ 4611686018427387904,
        Next is B + 1, writeq([A, B, C, D, Next]), nl
    )).
