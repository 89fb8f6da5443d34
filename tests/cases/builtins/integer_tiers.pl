% Compiled arithmetic on big integers gives what the general evaluator does, on both sides of each size.
% no-gc-stress
% env: TLLP_MEMORY_LIMIT=32M
magnitude(0). magnitude(1). magnitude(10). magnitude(127).
magnitude(X) :- member(Bits, [60, 62, 63, 64, 128, 512, 576, 1100]), member(Step, [-1, 0]), X is (1 << Bits) + Step.
magnitude(X) :- member(Exponent, [39, 80, 350]), X is 3 ^ Exponent.

value(X) :- magnitude(M), ( X = M ; M > 0, X is -M ).

case(X, Y, X + Y, V) :- V is X + Y.
case(X, Y, X - Y, V) :- V is X - Y.
case(X, Y, X * Y, V) :- V is X * Y.
case(X, Y, X mod Y, V) :- V is X mod Y.
case(X, Y, X rem Y + X // Y - X div Y, V) :- V is X rem Y + X // Y - X div Y.
case(X, Y, (X * Y + X) mod 18446744073709551616, V) :- V is (X * Y + X) mod 18446744073709551616.
case(X, Y, (X xor Y) /\ (X \/ 255), V) :- V is (X xor Y) /\ (X \/ 255).
case(X, Y, X << (Y mod 131) >> (Y mod 257), V) :- V is X << (Y mod 131) >> (Y mod 257).
case(X, Y, X ^ (Y mod 4), V) :- V is X ^ (Y mod 4).
case(X, Y, X * X mod abs(Y) mod 9 + float(Y mod 3), V) :- V is X * X mod abs(Y) mod 9 + float(Y mod 3).
case(X, Y, sign(X - Y), V) :- ( X < Y -> V = -1 ; X =:= Y -> V = 0 ; V = 1 ).
case(X, Y, sign(X * 3 - Y), V) :- ( X * 3 < Y -> V = -1 ; X * 3 > Y -> V = 1 ; V = 0 ).
case(X, Y, sign(X - Y), V) :- compare(Order, X, Y), memberchk(Order-V, [(<)-(-1), (=)-0, (>)-1]).

outcome(Goal, V, Outcome) :- catch((Goal, Outcome = V), error(Formal, _), Outcome = Formal), !.

% Nothing quick takes a one-item list.
differs(X, Y, E) :- case(X, Y, E, V), Expected is [E], V \== Expected.

% A value in the middle is too large to be left on the heap.
outgrown(X, V) :- V is X - (X * (X << 1200000) + 1) mod (X + 2), V =:= [X - (X * (X << 1200000) + 1) mod (X + 2)].

errors(Count) :- aggregate_all(count, ( value(X), outcome(V is X * X mod (X - X), V, evaluation_error(zero_divisor)) ), Count).

% Long enough for the transform. The checks use only sums, shifts and short remainders.
long(Bits, Exponent) :-
    Ones is (1 << Bits) - 1, Square is Ones * Ones, Square =:= (1 << (2 * Bits)) - (1 << (Bits + 1)) + 1,
    X is -7 ^ Exponent, abs(X) mod 1000003 =:= powm(7, Exponent, 1000003),
    Product is X * Ones, Product =:= (X << Bits) - X,
    (Product - 5) // Ones =:= X, (Product - 5) rem Ones =:= -5, (Product - 5) div Ones =:= X - 1, (Product - 5) mod Ones =:= Ones - 5,
    number_codes(X, Codes), number_codes(Again, Codes), Again == X.

round_digits(Count) :-
    Ten is 10 ^ Count, number_codes(Ten, [0'1|Zeros]), length(Zeros, Count), sort(Zeros, [0'0]),
    Less is Ten - 1, number_codes(Less, Nines), length(Nines, Count), sort(Nines, [0'9]).

main :-
    forall(( value(X), value(Y), Y \== 0, differs(X, Y, E) ), ( print(wrong(E)), nl )),
    aggregate_all(count, value(_), Values), errors(Errors), aggregate_all(count, ( value(X), outgrown(X, _) ), Outgrown),
    write([Values, Errors, Outgrown]), nl,
    forall(member(Bits-Exponent, [9600-3421, 65536-23001, 200000-100001]), ( long(Bits, Exponent) -> write(right), nl )),
    forall(member(Count, [6068, 6070, 19456, 50000]), round_digits(Count)),
    findall(R, ( member(M, [1, 2, 1001, 18446744073709551629, 340282366920938463463374607431768211507]), R is powm(5, 1 << 70, M) ), Rs),
    write(Rs), nl.
