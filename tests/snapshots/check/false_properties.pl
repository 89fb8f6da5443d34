property(level(io(n, integer)), [dynamic, max=1, unit_clause]).
property(seen(in(id, integer(1, 99), excl)), [dynamic, unit_clause]).
property(light/1, [known]).
property(job/1, order=queue).
property(twice(in(n, integer), out), static).
preassert(light(red)).
level(0).
level(1).
seen(7).
seen(7).
twice(N, M) :- M is 2 * N.

main :- assertz(seen(100)).
main :- assertz((seen(1) :- main)).
main :- assertz(light(blue)).
main :- asserta(job(1)).
main :- seen(N), twice(N, _).
main :- twice(one, _).
main :- retract(twice(_, _)).
