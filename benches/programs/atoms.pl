% Built-in predicates on text: builds atoms, takes them apart and searches them.
label(N, Label) :-
    Key is N mod 997, number_codes(Key, Digits), atom_codes(Suffix, Digits), atom_concat(item_, Suffix, Label).

weight(N, Weight) :-
    label(N, Label), atom_length(Label, Length), atom_chars(Label, [_|Rest]), atom_chars(Tail, Rest),
    ( sub_atom(Tail, Before, _, _, '7') -> Weight is Length + Before ; Weight = Length ).

total(0, Total, Total) :- !.
total(N, Total0, Total) :- weight(N, Weight), Total1 is Total0 + Weight, Next is N - 1, total(Next, Total1, Total).

main :- forall(between(1, 9, _), total(30000, 0, _)), total(30000, 0, Total), write(Total), nl.
