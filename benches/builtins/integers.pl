% Integers of tens to a million digits.
:- expects_dialect(swi).
:- include('common.inc').

task(power, Total) :- total(3, power(2000000), Total).
task(powers, Total) :- total(1000, power(20000), Total).
task(printing, Total) :- total(1, printed(1000000), Total).
task(printings, Total) :- total(1000, printed(5000), Total).
task(parsing, Rest) :- X is 7 ^ 100000, number_codes(X, Codes), number_codes(Y, Codes), Rest is Y mod 1000003.
task(division, Total) :- X is 7 ^ 200000, Y is 3 ^ 150000, total(20, divided(X, Y), Total).
task(factorial, Rest) :- numlist(1, 20000, Numbers), foldl(times, Numbers, 1, Product), Rest is Product mod 1000003.
task(fibonacci, Rest) :- fibonacci(100000, 0, 1, Number), Rest is Number mod 1000003.
task(pi, Sum) :- spigot(1500, 1, 180, 60, 2, 0, Sum).
task(modular, Total) :- total(20, fermat, Total).
task(hashing, Hash) :- numlist(1, 500000, Numbers), foldl(hashed, Numbers, 14695981039346656037, Hash).
task(gcd, Total) :- X is 7 ^ 3000 + 1, total(300, common(X), Total).

power(Exponent, N, Rest) :- Rest is 3 ^ (Exponent + N) mod 1000003.

printed(Exponent, N, Length) :- X is 7 ^ (Exponent + N), format(string(Text), "~d", [X]), string_length(Text, Length).

divided(X, Y, N, Rest) :- Rest is (X + N) // (Y + N) mod 1000003.

times(N, Product0, Product) :- Product is Product0 * N.

fibonacci(N, A, B, Number) :- ( N =:= 0 -> Number = A ; C is A + B, Less is N - 1, fibonacci(Less, B, C, Number) ).

% The sum of the first digits of pi, by Gosper's series.
spigot(Count, Q, R, T, I, Sum0, Sum) :-
    (   Count =:= 0 -> Sum = Sum0
    ;   U is 3 * (3 * I + 1) * (3 * I + 2), Digit is (Q * (27 * I - 12) + 5 * R) // (5 * T),
        Q1 is 10 * Q * I * (2 * I - 1), R1 is 10 * U * (Q * (5 * I - 2) + R - Digit * T), T1 is T * U,
        I1 is I + 1, Less is Count - 1, Sum1 is Sum0 + Digit, spigot(Less, Q1, R1, T1, I1, Sum1, Sum)
    ).

fermat(N, Rest) :- Modulus is 2 ^ 2048 + 2 * N + 1, Rest is powm(3, Modulus - 1, Modulus) mod 1000003.

hashed(N, Hash0, Hash) :- Hash is (Hash0 xor N) * 1099511628211 mod 18446744073709551616.

common(X, N, Divisor) :- Divisor is gcd(X, 5 ^ 3000 + N) mod 1000003.
