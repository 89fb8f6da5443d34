% All solutions: many small collections, and a few large ones.
:- expects_dialect(swi).
:- include('common.inc').

task(small, Total) :- total(400000, neighbours, Total).
task(large, Total) :- total(4, triples, Total).
task(paths, Total) :- numlist(1, 40, Path), total(40000, extensions(Path), Total).
task(setof, Total) :- total(100000, reachable, Total).
task(groups, Total) :- table_of(20000, sale, Sales), total(10, grouped(Sales), Total).
task(small_groups, Total) :- total(50000, by_parity, Total).
task(aggregates, Total) :- table_of(1000, sale, Sales), total(300, summary(Sales), Total).
task(distinct, Count) :- aggregate_all(count, distinct(Key, ( between(1, 100000, N), mixed(N, 30000, Key) )), Count).

step(1, 0). step(0, 1). step(-1, 0). step(0, -1).

move(X-Y, NewX-NewY) :- step(DX, DY), NewX is X + DX, NewY is Y + DY, NewX >= 0, NewY >= 0.

sale(N, sale(Shop, Item, Price)) :- word(N, 50, Shop), mixed(N, 701, Item), mixed(N, 997, Price).

neighbours(N, Count) :- X is N mod 8, Y is N mod 5, findall(Next, move(X-Y, Next), Cells), length(Cells, Count).

triples(_, Count) :- findall(t(A, B, [A, B|_]), ( between(1, 500, A), between(1, 500, B) ), All), length(All, Count).

extensions(Path, N, Count) :- findall([Next|Path], move(N-1, Next), Paths), length(Paths, Count).

reachable(N, Count) :- X is N mod 8, setof(Far, Near^( move(X-2, Near), move(Near, Far) ), Cells), length(Cells, Count).

grouped(Sales, _, Count) :-
    findall(Shop-Items, setof(Item, Price^member(sale(Shop, Item, Price), Sales), Items), Shops),
    findall(Prices, bagof(Price, member(sale(_, _, Price), Sales), Prices), Rows), length(Shops, A), length(Rows, B), Count is A + B.

by_parity(N, Count) :- findall(Parity-Steps, bagof(X, parity(N, X, Parity), Steps), Groups), length(Groups, Count).

parity(N, X, Parity) :- between(1, 6, X), Parity is (N + X) mod 2.

summary(Sales, _, Value) :-
    aggregate_all(count, member(sale(_, _, _), Sales), Count), aggregate_all(sum(Price), member(sale(_, _, Price), Sales), Sum),
    aggregate_all(max(Price), member(sale(_, _, Price), Sales), Most),
    aggregate_all(min(Price, Item), member(sale(_, Item, Price), Sales), min(Least, _)), Value is Count + Sum + Most + Least.
