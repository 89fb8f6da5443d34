% no-gc-stress
% env: TLLP_MEMORY_LIMIT=64M
down(N) :- down(s(N)), keep(N).
keep(_).
t(R) :- catch(down(z), error(resource_error(_),_), R = caught).
main :- t(X), writeq(X), nl.
