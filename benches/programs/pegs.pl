% Search: counts the ways to win triangular peg solitaire, with the board as a list.
line(1, 2, 4). line(1, 3, 6). line(2, 4, 7). line(2, 5, 9). line(3, 5, 8). line(3, 6, 10).
line(4, 5, 6). line(4, 7, 11). line(4, 8, 13). line(5, 8, 12). line(5, 9, 14). line(6, 9, 13).
line(6, 10, 15). line(7, 8, 9). line(8, 9, 10). line(11, 12, 13). line(12, 13, 14). line(13, 14, 15).

jump(From, Over, To) :- line(From, Over, To).
jump(From, Over, To) :- line(To, Over, From).

take(X, [X|Xs], Xs).
take(X, [Y|Xs], [Y|Ys]) :- take(X, Xs, Ys).

vacant([], _).
vacant([Peg|Pegs], Hole) :- Peg =\= Hole, vacant(Pegs, Hole).

play([Last], Last).
play(Pegs, Last) :-
    take(From, Pegs, Others), jump(From, Over, To), vacant(Others, To), take(Over, Others, Rest),
    play([To|Rest], Last).

main :- findall(Last, play([1,2,3,4,6,7,8,9,10,11,12,13,14,15], Last), Wins), length(Wins, N), write(N), nl.
