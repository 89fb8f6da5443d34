% app/3 is called in two modes, and so has two versions.
main :-
    count_down(3, List), app(List, [done], Whole), mean(List, 0.0, Mean),
    app(Front, _, Whole), write(Front-Mean), nl,
    forever(f(_)).

count_down(0, []) :- !.
count_down(N, [N|Rest]) :- M is N - 1, count_down(M, Rest).

app([], List, List).
app([Item|Front], Back, [Item|Whole]) :- app(Front, Back, Whole).

mean([], Mean, Mean).
mean([Item|Rest], SoFar, Mean) :- Next is (SoFar + Item) / 2, mean(Rest, Next, Mean).

forever(Term) :- forever(g(Term)).
