% Atoms and strings: converting, joining, splitting and searching.
:- expects_dialect(swi).
:- include('common.inc').

task(codes, Total) :- total(300000, capitalised, Total).
task(concat, Total) :- total(300000, qualified, Total).
task(affixes, Total) :- table_of(1000, some_word, Words), total(200, affixes(Words), Total).
task(characters, Total) :- sentence(7, 60, Text), total(1500, vowels(Text), Total).
task(search, Total) :- sentence(7, 2000, Text), total(1500, occurrences(Text), Total).
task(join_split, Total) :- table_of(12, some_word, Words), total(100000, rejoined(Words), Total).
task(numbers, Total) :- total(200000, respelt, Total).
task(strings, Total) :- total(150000, setting, Total).
task(case, Total) :- table_of(1000, some_word, Words), total(100, recased(Words), Total).
task(classes, Total) :- sentence(3, 200, Text), atom_chars(Text, Chars), total(500, classified(Chars), Total).
task(growing, Length) :- numlist(1, 10000, Numbers), foldl(extended, Numbers, '', Atom), atom_length(Atom, Length).

some_word(N, Word) :- word(N, 100000, Word).

sentence(Seed, Count, Text) :-
    findall(Word, ( between(1, Count, N), M is N * Seed, some_word(M, Word) ), Words), atomic_list_concat(Words, ' ', Text).

capitalised(N, Length) :-
    word(N, 5000, Word), atom_codes(Word, [First|Rest]), Upper is First - 32, atom_codes(Name, [Upper|Rest]),
    atom_chars(Name, Chars), atom_length(Name, Length), length(Chars, Length).

qualified(N, Length) :-
    Key is N mod 3000, atom_concat(node_, Key, Name), atom_concat(Name, '_left', Left), atom_concat(node_, Rest, Left),
    atom_length(Rest, Length).

affixes(Words, _, Count) :- aggregate_all(count, ( member(Word, Words), has_affix(Word) ), Count).

has_affix(Word) :- sub_atom(Word, 0, _, _, ab).
has_affix(Word) :- sub_atom(Word, _, 1, 0, Last), Last == b.
has_affix(Word) :- once(sub_atom(Word, _, _, _, qu)).

vowels(Text, _, Count) :- aggregate_all(count, ( sub_atom(Text, _, 1, _, Char), vowel(Char) ), Count).

vowel(a). vowel(e). vowel(i). vowel(o). vowel(u).

occurrences(Text, N, Count) :-
    some_word(N, Word), sub_atom(Word, 0, 3, _, Part), findall(At, sub_atom(Text, At, _, _, Part), Places), length(Places, Count).

rejoined(Words, N, Count) :- atomic_list_concat([N|Words], ',', Line), atomic_list_concat(Parts, ',', Line), length(Parts, Count).

respelt(N, Value) :-
    number_codes(N, Codes), atom_codes(Atom, Codes), atom_number(Atom, Again),
    Float is N / 8.0, number_codes(Float, Digits), number_codes(Read, Digits), Value is Again + truncate(Read).

setting(N, Value) :-
    number_string(N, Digits), string_concat("width = ", Digits, Line), split_string(Line, "=", " ", [Key, Text]),
    atom_string(Name, Key), Name == width, sub_string(Text, 0, 1, _, First), string_codes(First, [Code]),
    string_length(Line, Length), Value is Code + Length.

recased(Words, _, Count) :-
    aggregate_all(count, ( member(Word, Words), upcase_atom(Word, Upper), string_lower(Upper, Lower), atom_string(Word, Lower) ), Count).

classified(Chars, _, Count) :- foldl(class, Chars, 0, Count).

class(Char, Sum0, Sum) :-
    (   char_type(Char, digit(Weight)) -> Sum is Sum0 + Weight
    ;   char_type(Char, space) -> Sum = Sum0
    ;   char_type(Char, alpha), char_code(Char, Code), Sum is Sum0 + Code
    ).

extended(N, Atom0, Atom) :- atomic_list_concat([Atom0, ' ', N], Atom).
