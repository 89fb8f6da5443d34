% status: 2
main :- write(before), nl, throw(up).
