% Long lists of each kind of term sort as they do when pairs of them are compared.
pick(Items, N, Item) :- length(Items, Count), Index is (N * N * 31 + N * 17) mod 1009 mod Count, nth0(Index, Items, Item).

text(N, Atom) :-
    pick(['', a, 'a\0\', abcdefg, 'abcdefg\0\', abcdefgh, abcdefghijklmn, abcdefghijklmno, 'abcdefé', 'abcdefgé', 'é'], N, Front),
    Later is N + 1, pick(['', '', b, z], Later, Back), atom_concat(Front, Back, Atom).

item(atoms, N, Atom) :- text(N, Atom).
item(long_atoms, N, Atom) :- text(N, End), format(atom(Atom), "~*c~a", [400, 0'x, End]).
item(strings, N, String) :- text(N, Atom), atom_string(Atom, String).
item(floats, N, X) :- pick([0.0, -0.0, 1.0, 1.0000000000000002, -1.0000000000000002, -1.0, 1.0e308, 5.0e-324, inf, -inf, nan], N, E), X is E.
item(numbers, N, X) :- pick([0, 0.0, -0.0, 1, 1.0, -1, 2.5, 3, -3.5, 1152921504606846975, -1152921504606846976], N, X).
item(big, N, X) :- pick([1 << 60, -(1 << 60) - 1, 1 << 64, (1 << 64) + 1, -(1 << 64), -(1 << 130), 7, 0.5], N, E), X is E.
item(anything, N, X) :- pick([_, 1, 1.5, a, [], '[]', "s", [a], f(_), f(a, b), g(a), a-b, abcdefg(1), abcdefh(0), {x}], N, X).
item(pairs, N, Key-Value) :- text(N, Key), Value is N mod 5.
item(nested, N, f(g(A, []), [], B, h(C))) :- A is N mod 2, item(floats, N, B), C is N mod 3.
item(lists, N, List) :- Length is N mod 6, findall(Bit, ( between(1, Length, At), Bit is N >> At /\ 1 ), List).
item(long_lists, N, List) :- numlist(1, 60, Front), Last is N mod 23, append(Front, [Last], List).
item(deep, N, Term) :- Leaf is N mod 7, numlist(1, 60, Levels), foldl([Level, Inner, Inner+Level]>>true, Levels, Leaf, Term).

kind(Kind) :- member(Kind, [atoms, long_atoms, strings, floats, numbers, big, anything, pairs, nested, lists, long_lists, deep]).

by_key(Order, A-_, B-_) :- compare(Order, A, B).
stably(Sign, Order, A-I, B-J) :- ( A == B -> compare(Order, I, J) ; Sign > 0 -> compare(Order, A, B) ; compare(Order, B, A) ).

sorts(Kind, Count) :-
    findall(Item-N, ( between(1, Count, N), item(Kind, N, Item) ), Pairs), pairs_keys(Pairs, Items),
    predsort(stably(1), Pairs, Up), predsort(stably(-1), Pairs, Down), predsort(by_key, Pairs, Firsts),
    keysort(Pairs, A), A == Up,
    sort(1, @>=, Pairs, B), B == Down,
    sort(1, @<, Pairs, C), C == Firsts,
    msort(Items, D), pairs_keys(Up, Bag), D == Bag,
    sort(Items, E), pairs_keys(Firsts, Set), E == Set,
    maplist([Pair, row(x, Pair)]>>true, Pairs, Rows), sort([2, 1], @=<, Rows, F), maplist(arg(2), F, G), G == Up.

main :-
    forall(kind(Kind), ( forall(member(Count, [12, 13, 300]), sorts(Kind, Count)) -> write(Kind), nl ; write(wrong(Kind)), nl )),
    findall(Cycle, ( between(1, 30, N), Bit is N mod 2, Cycle = [a, Bit|Cycle] ), Cycles), sort(Cycles, Two), length(Two, Length),
    write(Length), nl.
