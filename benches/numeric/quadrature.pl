% Integrates by halving: floats as the arguments and results of calls.
height(X, Y) :- Y is 4 / (1 + X * X).

area(Depth, From, To, Area) :-
    Middle is (From + To) / 2,
    (   Depth =:= 0 -> height(Middle, Y), Area is Y * (To - From)
    ;   Deeper is Depth - 1, area(Deeper, From, Middle, Left), area(Deeper, Middle, To, Right), Area is Left + Right
    ).

main :- area(24, 0.0, 1.0, Pi), Millionths is round(Pi * 1000000), write(Millionths), nl.
