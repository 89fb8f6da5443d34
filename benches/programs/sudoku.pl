% Search: fills in a Sudoku cell by cell, testing each digit against the cell's row, column and box.
puzzle([0,0,0, 2,0,0, 0,6,3,  3,0,0, 0,0,5, 4,0,1,  0,0,1, 0,0,3, 9,8,0,
        0,0,0, 0,0,0, 0,9,0,  0,0,0, 5,3,8, 0,0,0,  0,3,0, 0,0,0, 0,0,0,
        0,2,6, 3,0,0, 5,0,0,  5,0,3, 7,0,0, 0,0,8,  4,7,0, 0,0,1, 0,0,0]).

cells([], _, []).
cells([Given|Givens], Index, [cell(Row, Column, Box, Digit)|Cells]) :-
    Row is Index // 9, Column is Index mod 9, Box is Row // 3 * 3 + Column // 3,
    ( Given > 0 -> Digit = Given ; true ),
    Next is Index + 1,
    cells(Givens, Next, Cells).

holes([], _, []).
holes([cell(Row, Column, Box, Digit)|Cells], All, Holes) :-
    (   var(Digit)
    ->  peers(All, Row, Column, Box, Peers), Holes = [Digit-Peers|Rest]
    ;   Holes = Rest
    ),
    holes(Cells, All, Rest).

peers([], _, _, _, []).
peers([cell(R, C, B, Digit)|Cells], Row, Column, Box, Peers) :-
    ( ( R = Row ; C = Column ; B = Box ) -> Peers = [Digit|Rest] ; Peers = Rest ),
    peers(Cells, Row, Column, Box, Rest).

fill([]).
fill([Digit-Peers|Holes]) :- between(1, 9, Guess), absent(Peers, Guess), Digit = Guess, fill(Holes).

absent([], _).
absent([Peer|Peers], Digit) :- Peer \== Digit, absent(Peers, Digit).

solve(Digits) :-
    puzzle(Givens), cells(Givens, 0, Cells), holes(Cells, Cells, Holes), fill(Holes),
    findall(Digit, member(cell(_, _, _, Digit), Cells), Digits).

main :- between(1, 32, _), solve(_), fail.
main :- solve(Digits), write(Digits), nl.
