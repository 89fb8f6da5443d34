% The three programs of the TAO paper's evaluation, in Prolog. Each runs its job Rounds times and prints one answer.
concatenate([], Back, Back).
concatenate([Item|Items], Back, [Item|Rest]) :- concatenate(Items, Back, Rest).

reversed([], []).
reversed([Item|Items], Whole) :- reversed(Items, Front), concatenate(Front, [Item], Whole).

sorted([], Back, Back).
sorted([Pivot|Items], Whole, Back) :-
    split(Items, Pivot, Low, High), sorted(Low, Whole, [Pivot|Rest]), sorted(High, Rest, Back).

split([], _, [], []).
split([Item|Items], Pivot, [Item|Low], High) :- Item =< Pivot, !, split(Items, Pivot, Low, High).
split([Item|Items], Pivot, Low, [Item|High]) :- split(Items, Pivot, Low, High).

take([Item|Items], Item, Items).
take([Item|Items], Taken, [Item|Rest]) :- take(Items, Taken, Rest).

placed([], Board, Board).
placed(Free, Above, Board) :- take(Free, Column, Rest), safe(Above, Column, 1), placed(Rest, [Column|Above], Board).

safe([], _, _).
safe([Other|Above], Column, Distance) :-
    Column =\= Other + Distance, Column =\= Other - Distance, Further is Distance + 1, safe(Above, Column, Further).

scrambled(0, []) :- !.
scrambled(Count, [Item|Items]) :- Item is Count * Count * 37 mod 101, Fewer is Count - 1, scrambled(Fewer, Items).

job(nrev, Items, Result) :- reversed(Items, Result).
job(qsort, Items, Result) :- sorted(Items, Result, []).
job(queens, Columns, Board) :- placed(Columns, [], Board), !.

input(nrev, Items) :- scrambled(30, Items).
input(qsort, Items) :- scrambled(50, Items).
input(queens, [1, 2, 3, 4, 5, 6, 7, 8]).

run(Job, Rounds) :-
    input(Job, Input),
    ( between(2, Rounds, _), job(Job, Input, _), fail ; job(Job, Input, [First|_]), write(First), nl ).
