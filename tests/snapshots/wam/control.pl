colour(red).
colour(green).

main :- colour(C), ( C == red -> fail ; \+ colour(blue) ), !, catch(write(C), _, true).
