% Association lists with each kind of key, and searches of plain lists.
:- expects_dialect(swi).
:- include('common.inc').

task(integers, Size) :- table_of(100000, number_at, Keys), tallied(Keys, Size).
task(atoms, Size) :- table_of(100000, word_at, Keys), tallied(Keys, Size).
task(cells, Size) :- table_of(100000, cell_at, Keys), tallied(Keys, Size).
task(strings, Size) :- table_of(100000, string_at, Keys), tallied(Keys, Size).
task(states, Size) :- table_of(50000, state_at, Keys), tallied(Keys, Size).
task(lookups, Total) :- table_of(5000, entry_at, Pairs), list_to_assoc(Pairs, Assoc), total(500000, found(Assoc), Total).
task(queue, Total) :- table_of(50000, entry_at, Pairs), list_to_assoc(Pairs, Assoc), drained(Assoc, 0, Total).
task(memberchk, Total) :- table_of(100, entry_at, Pairs), total(200000, listed(Pairs), Total).

number_at(N, Key) :- mixed(N, 20000, Key).
word_at(N, Key) :- word(N, 20000, Key).
cell_at(N, X-Y) :- mixed(N, 149, X), mixed(N, 151, Y).
string_at(N, Key) :- word_at(N, Word), atom_string(Word, Key).
state_at(N, state(left, [A, B, C, D])) :- mixed(N, 5, A), mixed(N, 7, B), mixed(N, 11, C), mixed(N, 13, D).
entry_at(N, N-Value) :- mixed(N, 100, Value).

tallied(Keys, Size) :- empty_assoc(Empty), foldl(tally, Keys, Empty, Counts), assoc_to_keys(Counts, All), length(All, Size).

tally(Key, Counts0, Counts) :- ( get_assoc(Key, Counts0, Old) -> New is Old + 1 ; New = 1 ), put_assoc(Key, Counts0, New, Counts).

found(Assoc, N, Value) :- mixed(N, 6000, Key), ( get_assoc(Key, Assoc, Value) -> true ; Value = 0 ).

drained(Assoc, Sum, Total) :-
    ( del_min_assoc(Assoc, _, Value, Rest) -> Next is Sum + Value, drained(Rest, Next, Total) ; Total = Sum ).

listed(Pairs, N, Value) :- Key is N mod 120, ( memberchk(Key-Value, Pairs) -> true ; Value = 0 ).
