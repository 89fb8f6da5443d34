greet(Name) :- write(Name).

main :- greeet(world), greet(a, b), lenght([], _).
