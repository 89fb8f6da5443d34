% no-gc-stress
t(done) :- ( between(1,100000,I), number_codes(I,Cs), atom_codes(_,[0'k|Cs]), fail ; true ).
main :- t(X), writeq(X), nl.
