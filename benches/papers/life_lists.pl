% twins/life.tllp with the resource table as a list that every goal takes in and gives back. An entry is
% `Resource-Tick` or `used`, and a goal's slack is the tick of its earliest `erase`.
life(Generations) :- seed([1-0, 2-1, 0-2, 1-2, 2-2, 9-3, 10-4, 8-5, 9-5, 10-5], Generations, [], _, _).

seed([], Generations, In, Out, Slack) :- generation(Generations, 0, In, Out, Slack).
seed([X-Y|Cells], Generations, In, Out, Slack) :-
    seed(Cells, Generations, [alive(X, Y)-0|In], [Entry|Out], Slack), settled(Entry, Slack).

generation(0, Now, In, In, Now) :- !,
    findall(K, (consume(In, alive(X, Y), Now, _), K is Y * 16 + X), Ks), msort(Ks, Sorted), write(Sorted), nl.
generation(Left, Now, In, Out, Now) :- sweep(0, Left, Now, In, Out, _).

sweep(256, Left, Now, In, Out, Slack) :- !, Fewer is Left - 1, Then is Now + 1, generation(Fewer, Then, In, Out, Slack).
sweep(K, Left, Now, In, Out, Slack) :-
    X is K /\ 15, Y is K >> 4, Next is K + 1,
    (   \+ \+ lives(X, Y, Now, In)
    ->  Then is Now + 1, sweep(Next, Left, Now, [alive(X, Y)-Then|In], [Entry|Out], Slack), settled(Entry, Slack)
    ;   sweep(Next, Left, Now, In, Out, Slack)
    ).

lives(X, Y, Now, In) :-
    W is (X - 1) /\ 15, E is (X + 1) /\ 15, N is (Y - 1) /\ 15, S is (Y + 1) /\ 15,
    add(W, N, Now, In, R1, 0, A), add(X, N, Now, R1, R2, A, B), add(E, N, Now, R2, R3, B, C),
    add(W, Y, Now, R3, R4, C, D), add(E, Y, Now, R4, R5, D, F),
    add(W, S, Now, R5, R6, F, G), add(X, S, Now, R6, R7, G, H), add(E, S, Now, R7, Out, H, Count),
    ( Count =:= 3 -> true ; Count =:= 2, consume(Out, alive(X, Y), Now, _) ).

add(X, Y, Now, In, Out, N0, N) :- ( consume(In, alive(X, Y), Now, Out) -> N is N0 + 1 ; Out = In, N = N0 ).

consume([Resource-Now|Entries], Resource, Now, [used|Entries]).
consume([Entry|In], Resource, Now, [Entry|Out]) :- consume(In, Resource, Now, Out).

settled(used, _).
settled(_-Tick, Slack) :- Slack =< Tick.
