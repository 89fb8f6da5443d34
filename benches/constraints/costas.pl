% All Costas arrays of order 9: differences under fd_all_different/1.

rows(Xs, [_|Later]) :- Later = [_, _|_], !, steps(Later, Xs, Steps), fd_all_different(Steps), rows(Xs, Later).
rows(_, _).

steps([], _, []).
steps([Y|Ys], [X|Xs], [Step|Steps]) :- Step #= Y - X + 9, steps(Ys, Xs, Steps).

main :-
    length(Xs, 9), fd_domain(Xs, 1, 9), fd_all_different(Xs), rows(Xs, Xs),
    findall(x, fd_labeling(Xs), All), length(All, Count), write(Count), nl.
