% Tokio as the manual describes it, interpreted. A variable is a row of values with one place for each tick.
% An interval is i(Tick, End, GoesOn), and its state is q(Next, Keep, Fin).
:- style_check(-singleton).
:- op(1120, xfy, &&), op(990, fy, [if, while]), op(990, xfy, [then, else, do]).
:- op(900, fy, [#, <>, not, keep, fin, next]), op(700, xfx, [gets, <-, <--]), op(200, fy, @).

tokio(Head) :-
    clause(Head, Body), term_variables(Body, Variables), maplist(row, Variables),
    ticks([Body], 0, _).

row(Row) :- functor(Row, row, 16).

ticks(Goals, Tick, End) :-
    tick(Goals, i(Tick, End, _), may_end, Next),
    ( End == Tick -> true ; Later is Tick + 1, ticks(Next, Later, End) ).

tick(Goals, I, MayEnd, Next) :-
    I = i(Tick, End, GoesOn),
    foldl(solve(I), Goals, q([], [], []), State),
    ( var(End), var(GoesOn) -> ( MayEnd == may_end, End = Tick ; GoesOn = true ) ; true ),
    ( End == Tick -> fins(I, State) ; keeps(I, State, Next) ).

fins(_, q(_, _, [])).
fins(I, q(N, K, [Goal|F])) :- solve(I, Goal, q(N, K, F), State), fins(I, State).

keeps(_, q(Next, [], _), Next).
keeps(I, q(N, [Goal|K], F), Next) :- solve(I, Goal, q(N, K, F), State), keeps(I, State, Next).

solve(I, (A, B)) --> !, solve(I, A), solve(I, B).
solve(I, (A ; B)) --> !, ( solve(I, A) ; solve(I, B) ).
solve(I, if C then A else B) --> !, ( solve(I, C) -> solve(I, A) ; solve(I, B) ).
solve(_, next P) --> !, add(1, P).
solve(I, keep P) --> !, add(2, P), solve(I, next keep P).
solve(I, fin P) --> !, add(3, P), solve(I, next fin P).
solve(I, @P) --> !, solve(I, (notEmpty, next P)).
solve(I, #P) --> !, solve(I, (P, next #P)).
solve(I, <>P) --> !, solve(I, (P ; @ (<>P))).
solve(I, while C do B) --> !, solve(I, if C then (B && while C do B) else empty).
solve(I, A gets B) --> !, solve(I, keep @A = B).
solve(I, A <- B) --> !, { value(I, B, Value) }, solve(I, fin A = Value).
solve(I, (P && Q)) --> !, solve(I, piece([P], _, goes_on, Q)).
solve(I, piece(Goals, End, MayEnd, Q)) --> !,
    { I = i(Tick, _, _), tick(Goals, i(Tick, End, _), MayEnd, Next) },
    ( { End == Tick } -> solve(I, Q) ; solve(I, @piece(Next, End, may_end, Q)) ).
solve(I, Goal) --> { act(Goal, I) }.

add(1, Goal, q(N0, K, F), q(N, K, F)) :- append(N0, [Goal], N).
add(2, Goal, q(N, K0, F), q(N, K, F)) :- append(K0, [Goal], K).
add(3, Goal, q(N, K, F0), q(N, K, F)) :- append(F0, [Goal], F).

act(empty, i(Tick, Tick, GoesOn)) :- var(GoesOn).
act(notEmpty, i(Tick, End, true)) :- End \== Tick.
act(skip, I) :- act(length(1), I).
act(length(N), I) :- ( N =:= 0 -> act(empty, I) ; I = i(Tick, End, _), End is Tick + N ).
act(A = B, I) :- value(I, A, Value), value(I, B, Value).
act(A < B, I) :- value(I, A, Value), Value < B.
act(A >= B, I) :- value(I, A, Value), Value >= B.
act(A =\= B, I) :- value(I, A, Value), Value =\= B.
act(var(A), I) :- value(I, A, Value), var(Value).
act(mark(Mark, A), I) :- value(I, A, Value), write(' '), write(Mark:Value).
act(A <-- B, I) :- value(I, B, Value), I = i(Tick, _, _), A =.. [_|Row], length(Past, Tick), append(Past, Rest, Row),
    maplist(=(Value), Rest).

value(_, Term, Value) :- atomic(Term), !, Value = Term.
value(i(Tick, _, _), @Term, Value) :- !, Later is Tick + 1, value(i(Later, _, _), Term, Value).
value(I, A + B, Value) :- !, value(I, A, Left), Value is Left + B.
value(i(Tick, _, _), Row, Value) :- Place is Tick + 1, arg(Place, Row, Value).

