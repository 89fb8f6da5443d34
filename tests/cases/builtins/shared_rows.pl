% setarg/3 changes one use of a clause or of a row, never the compiled program.
% compiled-only: an interpreted body is built once for all the turns of a loop in it.
:- dynamic(box/1).
box(cell(1)).
row(cell(1)). row(cell(2)). row(cell(3)).

spoil(Cell) :- arg(1, Cell, Value), nb_setarg(1, Cell, spoilt), write(Value).

main :-
    forall(between(1, 3000, _), (box(Cell), nb_setarg(1, Cell, spoilt))), box(Last), write(Last), nl,
    forall(between(1, 2, _), forall((row(Row), nonvar(Row)), spoil(Row))), nl,
    forall(between(1, 2, _), forall(member(Item, [cell(1), cell(2), cell(3)]), spoil(Item))), nl.
