% The colourings of a pseudo-random graph with 60 vertices: disequalities, smallest domain first.

edges(0, _, _) :- !.
edges(Count, Seed, Colours) :-
    Next is (Seed * 1103 + 12345) mod 65521, From is Next mod 60 + 1, To is Next // 60 mod 60 + 1,
    ( From =:= To -> true ; nth(From, Colours, X), nth(To, Colours, Y), X #\= Y ),
    Left is Count - 1, edges(Left, Next, Colours).

main :-
    length(Colours, 60), fd_domain(Colours, 1, 4), edges(261, 7, Colours),
    findall(x, fd_labelingff(Colours), All), length(All, Count), write(Count), nl.
