% no-gc-stress
% env: TLLP_MEMORY_LIMIT=64M
spin(0) :- !.
spin(N) :- keep(box(N,N,N)), M is N-1, spin(M).
keep(_).
t(done) :- spin(60000000).
main :- t(X), writeq(X), nl.
