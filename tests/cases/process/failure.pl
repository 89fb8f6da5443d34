% status: 1
main :- write(before), nl, fail.
