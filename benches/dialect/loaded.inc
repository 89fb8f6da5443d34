divisor_sum(N, Sum) :- divisor_sum(N, 2, 1, Sum).

divisor_sum(N, D, Sum0, Sum) :- D * D > N, !, Sum = Sum0.
divisor_sum(N, D, Sum0, Sum) :-
    (   N mod D =\= 0 -> Sum1 = Sum0
    ;   D * D =:= N -> Sum1 is Sum0 + D
    ;   Sum1 is Sum0 + D + N // D
    ),
    Next is D + 1,
    divisor_sum(N, Next, Sum1, Sum).

amicable(N) :- divisor_sum(N, Other), Other =\= N, divisor_sum(Other, N).

amicable_sum(Limit, Sum) :- findall(N, (between(2, Limit, N), amicable(N)), Ns), sum_list(Ns, Sum).
