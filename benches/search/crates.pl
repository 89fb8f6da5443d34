% The twin of crates.tllp: a state is what the crane holds and a sorted list of stacks, searched layer by layer.
:- dynamic(visited/2).

move(idle-Stacks, Crate-Next) :-
    select([Crate|Below], Stacks, Others),
    ( Below == [] -> Next = Others ; msort([Below|Others], Next) ).
move(Crate-Stacks, idle-Next) :-
    Crate \== idle,
    ( Below = [], Others = Stacks ; select(Below, Stacks, Others) ),
    msort([[Crate|Below]|Others], Next).

is_new(State) :- term_hash(State, Hash), \+ visited(Hash, State), assertz(visited(Hash, State)).

moves(Layer, Depth, Moves) :-
    (   memberchk(idle-[[1, 8, 7, 6, 5, 4, 3, 2]], Layer) -> Moves = Depth
    ;   findall(Next, ( member(State, Layer), move(State, Next), is_new(Next) ), [First|Others]),
        Deeper is Depth + 1, moves([First|Others], Deeper, Moves)
    ).

main :- Start = idle-[[8, 7, 6, 5, 4, 3, 2, 1]], is_new(Start), moves([Start], 0, Moves), write(Moves), nl.
