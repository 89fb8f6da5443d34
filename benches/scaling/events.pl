% The twin of events.tllp: the pending events are in a heap.
:- use_module(library(heaps)).

simulate(Events) :- empty_heap(Empty), schedule(1000, Empty, Heap), run(Events, 1, Heap, 0).

schedule(0, Heap, Heap) :- !.
schedule(N, Heap0, Heap) :-
    Tick is 1 + N * 7919 mod 1000000, M is N - 1, add_to_heap(Heap0, Tick, N, Heap1), schedule(M, Heap1, Heap).

run(0, _, _, Tick) :- !, writeln(Tick).
run(N, Seed, Heap0, _) :-
    get_from_heap(Heap0, Tick, Event, Heap1),
    Next is Seed * 48271 mod 2147483647, Due is Tick + 1 + Next mod 1000000, M is N - 1,
    add_to_heap(Heap1, Due, Event, Heap), run(M, Next, Heap, Tick).
