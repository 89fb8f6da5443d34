% no-gc-stress
nest(0,T,T) :- !.
nest(N,A,T) :- M is N-1, nest(M,w(A,x),T).
t(yes) :- nest(300000,z,T), findall(T,true,[U]), T == U.
main :- t(X), writeq(X), nl.
