% Millions of atoms that are made, sorted and dropped: the distinct arrangements of a word's letters.
spelling(Word, Spelling) :- atom_chars(Word, Letters), permutation(Letters, Mixed), atom_chars(Spelling, Mixed).

main :-
    forall(member(Word, [scheduled, backtrack, resources, unifiable]),
           ( findall(Spelling, spelling(Word, Spelling), All), sort(All, Distinct), length(Distinct, Count), writeln(Count) )).
