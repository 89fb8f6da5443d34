% Grammar rules: parses JSON text from a list of codes.
value(Value) --> blanks, bare(Value), blanks.

bare(object(Pairs)) --> "{", !, blanks, ( "}" -> { Pairs = [] } ; pairs(Pairs) ).
bare(array(Items)) --> "[", !, blanks, ( "]" -> { Items = [] } ; items(Items) ).
bare(text(Atom)) --> text(Atom), !.
bare(true) --> "true", !.
bare(null) --> "null", !.
bare(N) --> "-", !, digit(D), digits(D, M), { N is -M }.
bare(N) --> digit(D), digits(D, N).

pairs([Key-Value|Pairs]) --> blanks, text(Key), blanks, ":", value(Value), ( "," -> pairs(Pairs) ; "}", { Pairs = [] } ).
items([Item|Items]) --> value(Item), ( "," -> items(Items) ; "]", { Items = [] } ).

text(Atom) --> [34], letters(Codes), { atom_codes(Atom, Codes) }.
letters([]) --> [34], !.
letters([C|Cs]) --> [C], letters(Cs).

digits(N0, N) --> digit(D), !, { N1 is N0 * 10 + D }, digits(N1, N).
digits(N, N) --> [].
digit(D) --> [C], { C >= 0'0, C =< 0'9, D is C - 0'0 }.

blanks --> [C], { C =< 32 }, !, blanks.
blanks --> [].

document(0) --> !, { atom_codes('{"name": "a leaf", "sizes": [1, -20, 300, 4000], "seen": true, "next": null}', Codes) },
    codes(Codes).
document(N) --> { M is N - 1 }, "[ ", document(M), ",\n  ", document(M), " ]".

codes([]) --> [].
codes([C|Cs]) --> [C], codes(Cs).

total(object(Pairs), N0, N) :- !, total(Pairs, N0, N).
total(array(Items), N0, N) :- !, total(Items, N0, N).
total([X|Xs], N0, N) :- !, total(X, N0, N1), total(Xs, N1, N).
total(_-X, N0, N) :- !, total(X, N0, N).
total(X, N0, N) :- ( integer(X) -> N is N0 + X ; N = N0 ).

main :-
    phrase(document(8), Codes),
    ( between(1, 300, _), phrase(value(_), Codes), fail ; phrase(value(Tree), Codes) ),
    total(Tree, 0, Total), write(Total), nl.
