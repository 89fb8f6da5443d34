gcd(A, B, A) :- A =:= B.
gcd(A, B, G) :- A > B, C is A - B, gcd(C, B, G).
gcd(A, B, G) :- A < B, C is B - A, gcd(A, C, G).

main :- gcd(12, 18, G), write(G).
