% Counts the pairs of words in a text, and finds the most frequent. The keys are two atoms.
property(pair(io(first, atom), io(second, atom), out(n, integer)), [dynamic, unit_clause, excl=[first, second]]).
property(word(in(number, integer(0, 299), excl), out(word, atom)), [dynamic, unit_clause]).
:- dynamic((pair/3, word/2)).

note(First, Second) :- ( retract(pair(First, Second, N)) -> M is N + 1 ; M = 1 ), assertz(pair(First, Second, M)).

read_text(0, _, _) :- !.
read_text(Left, Seed, Previous) :-
    Next is (Seed * 1103515245 + 12345) mod 536870912, Number is (Next >> 8) mod 300 * ((Next >> 18) mod 300) // 300,
    ( word(Number, Word) -> true ; atomic_list_concat([w, Number], Word), assertz(word(Number, Word)) ),
    note(Previous, Word), Fewer is Left - 1, read_text(Fewer, Next, Word).

main :- read_text(1000000, 1, start), findall(N-A-B, pair(A, B, N), Pairs), max_member(Most, Pairs), write(Most), nl.
