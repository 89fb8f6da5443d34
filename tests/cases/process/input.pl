% stdin: first(X, Y, X).
% stdin: "two".
main :- read(Term), numbervars(Term, 0, _), writeq(Term), nl, ( Term == end_of_file -> true ; main ).
