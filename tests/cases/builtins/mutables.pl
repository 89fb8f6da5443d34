% What is stored in a mutable keeps its shape, and is copied only if backtracking could change it.
% compiled-only: it loads a TAO file.

:- ensure_loaded('mutables_cells.tao').

push(Cell, Item) :- fetch(Cell, Items), store(Cell, [Item|Items]).
show(Cell) :- fetch(Cell, Value), \+ \+ ( numbervars(Value, 0, _), print(Value), nl ).
say(Goal) :- ( Goal -> writeln(yes) ; writeln(no) ).

% Each level leaves a choice point and a trail entry, and stores on the way down and on the way back.
descend(0, _) :- !, fail.
descend(N, Cell) :-
    Item = f(Bound), ( Bound = down(N) ; Bound = up(N) ), push(Cell, Item),
    Bound = down(_), M is N - 1, descend(M, Cell).

main :-
    cell(A), ( append(X, _, [a, b]), push(A, X), fail ; show(A) ),
    cell(B), store(B, f(Y, Y, _)), Y = 1, show(B),
    numlist(1, 3, List), store(B, List), fetch(B, Same), say(same_term(List, Same)),
    store(B, [A]), fetch(B, [Inner]), say(same_term(A, Inner)), cell(C), cell(D), say(C = D),
    ( Ring = [1|Ring], store(C, g(Ring, _)), fail ; fetch(C, g([_, _, Third|_], _)), writeln(Third) ),
    ( descend(200, D) ; true ), fetch(D, Items),
    findall(f(up(N)), between(1, 200, N), Ups), reverse(Ups, Later), findall(f(down(N)), between(1, 200, N), Downs),
    say(append(Later, Downs, Items)).
