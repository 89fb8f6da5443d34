% N queens without resources: the free files are a list, and a new queen is tested against those already placed.
count(N) :- findall(x, solution(N, _), Solutions), length(Solutions, Count), write(Count), nl.

first(N) :- solution(N, Queens), !, write(Queens), nl.

solution(N, Queens) :- findall(File, between(1, N, File), Files), place(Files, [], Queens).

place([], Queens, Queens).
place([Free|Others], Placed, Queens) :-
    take(Others, Free, File, Rest), clear(Placed, File, File), place(Rest, [File|Placed], Queens).

take(Others, File, File, Others).
take([Next|Others], Skipped, File, [Skipped|Rest]) :- take(Others, Next, File, Rest).

% Follows both diagonals back through the earlier ranks.
clear([], _, _).
clear([Queen|Queens], Left0, Right0) :-
    Left is Left0 - 1, Right is Right0 + 1, Queen =\= Left, Queen =\= Right, clear(Queens, Left, Right).
