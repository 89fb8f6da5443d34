% Sorting long and short lists of each kind of term.
:- expects_dialect(swi).
:- include('common.inc').

task(integers, Total) :- table_of(100000, number_at, List), total(10, both_sorts(List), Total).
task(floats, Total) :- table_of(100000, float_at, List), total(3, both_sorts(List), Total).
task(atoms, Total) :- table_of(50000, word_at, List), total(8, both_sorts(List), Total).
task(strings, Total) :- table_of(50000, string_at, List), total(4, both_sorts(List), Total).
task(pairs, Total) :- table_of(50000, pair_at, List), total(5, both_sorts(List), Total).
task(records, Total) :- table_of(50000, record_at, List), total(4, both_sorts(List), Total).
task(lists, Total) :- table_of(30000, list_at, List), total(4, both_sorts(List), Total).
task(keysort, Total) :- table_of(50000, pair_at, List), total(8, by_keys(List), Total).
task(fields, Total) :- table_of(50000, record_at, List), total(5, by_fields(List), Total).
task(predsort, Total) :- table_of(30000, record_at, List), total(2, by_age(List), Total).
task(short, Total) :- total(150000, hand, Total).
task(sets, Total) :- table_of(300, word_at, List), total(1000, as_sets(List), Total).

number_at(N, Value) :- mixed(N, 1000000, Value).
float_at(N, Value) :- mixed(N, 1000000, Key), Value is Key / 3.0.
word_at(N, Word) :- word(N, 20000, Word).
string_at(N, String) :- word_at(N, Word), atom_string(Word, String).
pair_at(N, Word-Count) :- word(N, 5000, Word), mixed(N, 97, Count).
record_at(N, person(Age, Name, at(X, N))) :- mixed(N, 90, Age), word(N, 3001, Name), mixed(N, 13, X).
list_at(N, List) :- findall(Digit, ( between(1, 9, Place), M is N * 9 + Place, mixed(M, 4, Digit) ), List).

both_sorts(List, _, Count) :- msort(List, _), sort(List, Set), length(Set, Count).

by_keys(Pairs, _, Count) :- keysort(Pairs, Sorted), transpose_pairs(Sorted, [_|Swapped]), length(Swapped, Count).

by_fields(Records, _, Count) :- sort(1, @>=, Records, Oldest), sort(2, @<, Oldest, Named), length(Named, Count).

by_age(Records, _, Count) :- predsort(older, Records, Sorted), length(Sorted, Count).

older(Order, person(Age1, Name1, _), person(Age2, Name2, _)) :- compare(Order, Age2-Name1, Age1-Name2).

hand(N, Count) :-
    A is N mod 13, B is N mod 7, C is N mod 5, msort([A, B, C, 6, 2], [Low|_]),
    sort([A-hearts, B-clubs, C-hearts, Low-spades], Cards), keysort([B-x, A-y, C-z], _), length(Cards, Count).

as_sets(Words, N, Count) :-
    word_at(N, Word), list_to_set([Word|Words], Set), list_to_ord_set(Set, Ordered), ord_union(Ordered, [Word], Union),
    ( memberchk(Word, Words) -> Count = 0 ; length(Union, Count) ).
