:- expects_dialect(swi).
% The depths and results are those of SWI-Prolog.

show(Goal) :-
    catch(findall(Goal, limit(5, Goal), All), Ball, All = threw(Ball)),
    \+ \+ ( numbervars(All, 0, _), print(All), nl ).
results(Goal, Result) :- catch(findall(Result, limit(5, Goal), All), Ball, All = threw(Ball)), print(All), write(' ').
depth(Goal, Limit) :- results(call_with_depth_limit(Goal, Limit, Result), Result).
count(Goal, Limit) :- results(call_with_inference_limit(Goal, Limit, Result), Result).
least(Goal) :- between(0, 99, Limit), call_with_inference_limit(Goal, Limit, R), R \== inference_limit_exceeded, !, write(Limit), write(' ').

one.
two(1).
two(2).
nat(0).
nat(s(N)) :- nat(N).
down(0) :- !.
down(N) :- M is N - 1, down(M).
size([], 0).
size([_|T], N) :- size(T, M), N is M + 1.
tests(X) :- X = 1, integer(X), X \== 2.
sum(X) :- X is 1 + 2.
calls(G) :- call(G).
collects :- findall(x, nat(s(s(s(0)))), _).
groups(K, L) :- setof(X, Y^(two(K), two(X), two(Y)), L).
guarded :- catch(once(one), _, true).
word --> [a], word.
word --> [].
rule(0, R) => R = done.
rule(N, R), N > 0 => M is N - 1, rule(M, R).

:- dynamic edge/2, path/3.
edge(a, b). edge(b, c). edge(c, a). edge(c, d).
path(X, X, [X]).
path(X, Z, [X|P]) :- edge(X, Y), path(Y, Z, P).

deepen(Goal, Depth) :- between(1, inf, Depth), call_with_depth_limit(Goal, Depth, R), R \== depth_limit_exceeded, !.

spin :- spin.
spin(N) :- M is N /\ 7, spin(M).
timed(Goal) :- catch(call_with_time_limit(0.02, Goal), Ball, true), print(Ball), nl.

main :-
    Goals = [true, one, two(_), tests(_), sum(_), calls(one), calls((one, one)), collects, groups(1, _), guarded, (one ; one),
             fail, \+ fail, call(one), size([a, b], _), down(3), path(c, d, _), member(_, [a, b, c]), append(_, _, [a]),
             maplist(two, [1, 2]), phrase(word, [a, a]), rule(2, _), between(1, 2, _), call_with_depth_limit(down(3), 2, _)],
    forall(member(Goal, Goals), depth(Goal, 12)), nl,
    depth(nat(_), 3), depth(one, 0), depth(sum(_), 1), depth((nat(s(s(s(0)))) ; true), 2), depth(nat(s(s(a))), 3),
    depth(nat(s(s(a))), 2), depth(call_with_depth_limit(nat(s(s(s(0)))), 9, _), 2), depth(throw(ball), 3), depth(spin, 1000), nl,
    show(deepen(path(a, d, _), _)),
    count(one, 9), count(two(_), 9), count(fail, 9), count(spin, 1000), count((repeat, fail), 100), count(nat(_), 5),
    count(call_with_inference_limit(spin, 50, _), 1000), count((length(_, _), fail), 50), count(throw(ball), 9),
    count(forall(two(_), spin), 100), count(call_with_depth_limit(down(1000), 2000, _), 100), nl,
    forall(member(Goal, [one, sum(_), size([a, b], _), path(a, b, _)]), least(Goal)), nl,
    forall(member(Goal, [spin, spin(1), (repeat, fail), sleep(60), (between(1, 1000000000000, N), N < 0)]), timed(Goal)),
    timed(call_with_time_limit(60, spin)), timed(( between(1, 1000000000000, M), M < 0 )),
    show(call_with_time_limit(60, two(_))), show(call_with_time_limit(60, fail)), show(call_with_time_limit(0, true)),
    alarm(60, throw(never), Never), remove_alarm(Never),
    alarm(0.01, nb_setval(rung, yes), _), nb_setval(rung, no), once(( repeat, nb_getval(rung, yes) )),
    catch(( alarm(0.01, throw(rung), _), spin ), Ball, writeln(Ball)).
