% no-gc-stress
% env: TLLP_MEMORY_LIMIT=128M
% Work that ends in time and in memory only if indexes are made and erased clauses are reclaimed.
:- dynamic((second/2, deep/1, grid/2, seen/1, counter/1, queue/1, stack/1, junk/1, big/1)).

main :- forall(case(Name), ( ( check(Name) -> write(Name) ; write(failed(Name)) ), nl )).

case(Name) :-
    member(Name, [second_argument, deep_key, two_keys, list_key, counter, counter_under_call, queue_under_call,
                  queue_behind_a_clause, stack_under_call, endless_assert, endless_findall, deep_term]).

each(Count, I, Goal) :- forall(between(1, Count, I), Goal).

check(second_argument) :-
    each(100000, I, assertz(second(k, I))), each(100000, I, second(k, I)), retractall(second(_, _)).
check(deep_key) :-
    each(100000, I, assertz(deep(f(g(I), _)))), each(100000, I, retract(deep(f(g(I), a)))).
check(two_keys) :-
    each(300, I, each(300, J, assertz(grid(I, J)))), each(300, I, each(300, J, grid(J, I))), retractall(grid(_, _)).
check(list_key) :-
    each(50000, I, ( State = [a, b, c, d, e, f, I], \+ seen(State), assertz(seen(State)) )), retractall(seen(_)).
check(counter) :-
    assertz(counter(0)), count_up, counter(3000000).
check(counter_under_call) :-
    assertz(counter(x)), counter(_), retract(counter(x)), !, assertz(counter(y)),
    findall(X, ( counter(X), ( X == y -> true ; retract(counter(y)), count_up ) ), [3000000, y]).
check(queue_under_call) :-
    each(200000, I, assertz(queue(I))),
    queue(_), each(200000, I, ( retract(queue(J)) -> J == I )), !.
check(queue_behind_a_clause) :-
    assertz(queue(stays)), each(200000, I, assertz(queue(I))),
    queue(_), each(200000, I, ( queue(J), integer(J) -> J == I, once(retract(queue(J))) )), !.
check(stack_under_call) :-
    each(100000, I, asserta(stack(I))),
    stack(_), each(100000, I, ( asserta(stack(new)), once(retract(stack(_))), once(retract(stack(_))) )), !.
check(endless_assert) :-
    numlist(1, 1000, List),
    catch(( repeat, assertz(junk(List)), fail ), error(resource_error(_), _), true),
    retractall(junk(_)), each(1000, _, assertz(junk(List))), retractall(junk(_)).
check(endless_findall) :-
    numlist(1, 1000, List),
    each(2, _, catch(findall(List, repeat, _), error(resource_error(_), _), true)),
    findall(List, between(1, 1000, _), Lists), length(Lists, 1000).
check(deep_term) :-
    nest(300000, _, Term), assertz(big(Term)), big(Copy), big(Term), copy_term(Copy, Term), retract(big(_)).

count_up :- between(1, 3000000, _), once(retract(counter(N))), M is N + 1, assertz(counter(M)), fail.
count_up.

nest(0, Term, Term) :- !.
nest(N, Inner, Term) :- M is N - 1, nest(M, w(Inner, x), Term).
