% Cuts, exceptions, negation and abolishing.
:- table count/1, risky/1, outer/1, inner/1, guarded/1, relay/1, win/1, liar/0, yes/0, no/0, size/1, soft/1, tidy/1.
:- use_module(library(tabling)).
:- table tenfold/1, kept/1, meddler/0, unreached/1, reach/1.
:- dynamic armed/0, item/1, move/2.

count(0).
count(N) :- count(M), M < 4, N is M + 1.

risky(0).
risky(N) :- risky(M), M < 4, ( M =:= 2, retract(armed) -> throw(oops) ; N is M + 1 ).

tenfold(1).
tenfold(2).
tenfold(X) :- tenfold(Y), !, X is Y * 10, X < 100.
tenfold(3).

% The exception abandons `inner`, which has read from `outer`, while `outer` goes on.
outer(0).
outer(caught) :- catch(inner(_), oops, true).
outer(N) :- inner(N).
inner(N) :- outer(M), integer(M), M < 3, ( retract(armed) -> throw(oops) ; N is M + 1 ).

% The `catch/3` is still there when the call in it is taken up again, and is gone after it.
guarded(X) :- catch(( relay(Y), ( Y == 2 -> throw(two) ; X = Y ) ), two, X = caught), ( X == 3, armed -> throw(late) ; true ).
relay(0).
relay(N) :- guarded(M), ( M == caught -> N = 3 ; M < 2, N is M + 1 ).

win(X) :- move(X, Y), tnot(win(Y)).
liar :- \+ liar.
yes :- \+ no.
no :- ( yes -> fail ; true ).
size(N) :- findall(X, size(X), All), length(All, N).
size(N) :- fail, N = 0.
soft(N) :- aggregate_all(count, soft(_), N).
tidy(N) :- call_cleanup(tidy(N), true).

reach(a).
reach(Y) :- reach(X), move(X, Y).
unreached(X) :- member(X, [a, b, c, z]), \+ reach(X).

kept(item(X, [X, 2.5])) :- item(X).
meddler :- abolish_all_tables.

show(Template, Goal) :-
    catch(( findall(Template, Goal, All), msort(All, Shown) ), Ball, ( Ball = error(Shown, _) -> true ; Shown = Ball )),
    print(Shown), nl.

churn(0, Held, Held) :- !.
churn(N, Held, All) :-
    retractall(item(_)), numlist(1, 20, L), assertz(item(N-L)), abolish_all_tables, kept(K),
    M is N - 1, ( N mod 100 =:= 0 -> churn(M, [K|Held], All) ; churn(M, Held, All) ).

main :-
    once(count(_)), show(N, count(N)), show(N, tenfold(N)),
    assertz(armed), show(N, risky(N)), show(N, risky(N)),
    assertz(armed), show(N, outer(N)), show(N, inner(N)),
    assertz(armed), show(N, catch(guarded(N), two, N = wrong)), retract(armed), show(N, guarded(N)),
    assertz(move(a, b)), assertz(move(b, c)), show(X, (member(X, [a, b, c]), win(X))), show(X, unreached(X)),
    assertz(move(c, a)), abolish_all_tables, show(yes, win(a)), show(X, unreached(X)),
    show(yes, liar), show(yes, yes), show(N, size(N)), show(N, soft(N)), show(N, tidy(N)), show(yes, meddler),
    % What has been read, and what is still to be read, outlasts its table.
    forall(member(X, [1, 2, 3]), assertz(item(X))),
    show(K, (kept(K), abolish_all_tables, garbage_collect)),
    churn(600, [], Held), forall(member(item(I-L, _), Held), ( sum_list(L, Sum), print(I-Sum), write(' ') )), nl.
