% Arithmetic that is compiled in line must agree with the evaluator, at every boundary.
value(V) :- member(E, [0, 1, 2, 3, 7, 63, 64, 1000, 1<<30, 1<<53, (1<<53)+1, 1<<59, (1<<60)-1, 1<<60, 1<<64,
                       0.0, 0.5, 3.0, 1.0e308, 5.0e-324, inf]),
            ( V is E ; V is -E ).

term_expansion(compiled(Expressions), Clauses) :-
    findall((compiled(X, Y, E, R) :- R is E), member(X-Y-E, Expressions), Rules),
    Clauses = [expressions(Expressions)|Rules].
term_expansion(compared(Tests), Clauses) :-
    findall((compared(X, Y, T, R) :- ( T -> R = yes ; R = no )), member(X-Y-T, Tests), Rules),
    Clauses = [tests(Tests)|Rules].

compiled([X-Y-(X+Y), X-Y-(X-Y), X-Y-(X*Y), X-Y-(X/Y), X-Y-(X//Y), X-Y-(X mod Y), X-Y-(X rem Y), X-Y-(X div Y),
          X-Y-min(X, Y), X-Y-max(X, Y), X-Y-(X/\Y), X-Y-(X\/Y), X-Y-xor(X, Y), X-Y-(X<<(Y rem 100)), X-Y-(X>>(Y rem 100)),
          X-Y-(1/(X*Y)), X-Y-(X*Y+0.5), X-Y-(-X*Y), X-Y-sqrt(X-Y), X-Y-float(X*Y),
          X-0-(X+1), X-0-(X-1), X-0-(X+(-5)), X-0-(X*3), X-0-(-8*X), X-0-(-X), X-0-abs(X), X-0-sign(X), X-0-(\X),
          X-0-(X//1), X-0-(X//2), X-0-(X//7), X-0-(X//1152921504606846975), X-0-(X// -1), X-0-(X//0),
          X-0-(X mod 1), X-0-(X mod 8), X-0-(X mod 10), X-0-(X mod -3), X-0-(X rem 3), X-0-(X rem 64), X-0-(X div 3),
          X-0-(X<<1), X-0-(X<<63), X-0-(X>>1), X-0-(X>>64), X-0-succ(X), X-0-msb(X), X-0-popcount(X)]).
compared([X-Y-(X<Y), X-Y-(X=<Y), X-Y-(X=:=Y), X-Y-(X=\=Y), X-Y-(X>Y), X-Y-(X>=Y), X-Y-(X+1>Y*2), X-Y-(X*0.5<Y),
          X-Y-(X@<Y), X-Y-(X@>=Y)]).

outcome(Goal, R, Outcome) :- catch((Goal, Outcome = R), error(Formal, _), Outcome = Formal).

main :-
    aggregate_all(count, (
        value(X), value(Y),
        (   expressions(All), member(X-Y-E, All),
            outcome(compiled(X, Y, E, R), R, Got), outcome(S is E, S, Wanted)
        ;   tests(All), member(X-Y-E, All), outcome(compared(X, Y, E, R), R, Got),
            outcome((E -> S = yes ; S = no), S, Wanted)
        ),
        ( Got == Wanted -> true ; print(differs(E, Got, Wanted)), nl )), Count),
    write(Count), nl.
