% The library and the collector: counts words in an association list. GNU Prolog lacks these libraries.
word(N, Word) :- Key is N * N mod 5003, atomic_list_concat([w, Key], Word).

tally(Word, Counts0, Counts) :-
    ( get_assoc(Word, Counts0, Old) -> New is Old + 1 ; New = 1 ),
    put_assoc(Word, Counts0, New, Counts).

main :-
    numlist(1, 200000, Numbers), maplist(word, Numbers, Words),
    empty_assoc(Empty), foldl(tally, Words, Empty, Counts),
    assoc_to_list(Counts, Pairs), pairs_values(Pairs, Values), max_list(Values, Most),
    include([_-N]>>(N < 80), Pairs, Rare), length(Rare, RareCount),
    format("~d ~d~n", [Most, RareCount]).
