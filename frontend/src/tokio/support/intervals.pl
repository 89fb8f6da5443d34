% Intervals and the clock. At each tick an interval is '$sub_begin'(Tick, End, GoesOn, Probes, Waiters):
%
%   End      its last tick, once that is settled
%   GoesOn   true once it is known not to end at this tick
%   Probes   an open list of what to record when the tick is over, which all intervals share
%   Waiters  an open list of the tests of <> that have been queued for the next tick
%
% A queue is a chain of closures that ends in a variable, its tail. The compiler writes run/8, which runs a queue and
% whatever is added to it meanwhile: run(Queue, Interval, Next0, Next, Keep0, Keep, Fin0, Fin).

top_interval('$sub_begin'(0, _, _, _, _), OuterTick) :- noted_tick(OuterTick), note_tick(0).

empty('$sub_begin'(Tick, End, GoesOn, _, _)) :- var(GoesOn), End = Tick.

not_empty('$sub_begin'(Tick, End, GoesOn, _, _)) :- ( var(End) -> GoesOn = true ; End > Tick ).

skip('$sub_begin'(Tick, End, _, _, _)) :- End is Tick + 1.

length(Interval, Place, Length) :-
    Interval = '$sub_begin'(Tick, End, _, _, _),
    (   integer(Length) -> ( Length > 0 -> End is Tick + Length ; Length =:= 0, empty(Interval) )
    ;   nonvar(Length) -> raise(Interval, Place, type_error(integer, Length))
    ;   nonvar(End) -> Length is End - Tick
    ;   Length = 0, empty(Interval)
    ;   count_from(1, Length), End is Tick + Length
    ).

count_from(Count, Count).
count_from(Count, Later) :- Next is Count + 1, count_from(Next, Later).

% add_waiter(Interval, Waiter): fails if the same test is queued already. Looking only so far keeps a tick's work linear.
add_waiter('$sub_begin'(_, _, _, _, Waiters), Waiter) :- add_waiter(Waiters, Waiter, 64).

add_waiter(Waiters, Waiter, Left) :-
    (   var(Waiters) -> Waiters = [Waiter|_]
    ;   Left =:= 0 -> true
    ;   Waiters = [Other|Others], Other \== Waiter, Fewer is Left - 1, add_waiter(Others, Waiter, Fewer)
    ).

% sub_end(Piece, Started, Enclosing, NextTail, Keep, KeepTail, Fin, FinTail, Ends): ends the tick of a chop's first
% piece.
sub_end(Piece, Started, Enclosing, NextTail, Keep, KeepTail, Fin, FinTail, Ends) :-
    Piece = '$sub_begin'(Tick, End, GoesOn, _, _),
    (   nonvar(End) -> true
    ;   nonvar(GoesOn) -> true
    ;   Started == now -> GoesOn = true
    % Going on would fail before anything could be noticed.
    ;   var(Keep), Enclosing = '$sub_begin'(_, Last, _, _, _), nonvar(Last), Last =:= Tick -> End = Tick
    ;   End = Tick
    ;   GoesOn = true
    ),
    (   nonvar(End), End =:= Tick
    ->  run(Fin, Piece, NextTail, _, KeepTail, _, FinTail, _), Ends = true
    ;   run(Keep, Piece, NextTail, _, KeepTail, _, FinTail, _), Ends = false
    ).

% ticks(Interval, Next, NextTail, Keep, KeepTail, Fin, FinTail, Results): ends the tick of a top interval, and runs
% the later ones.
ticks(Interval, Next, NextTail, Keep, KeepTail, Fin, FinTail, Results) :-
    Interval = '$sub_begin'(Tick, End, GoesOn, Probes, _),
    (   nonvar(End) -> true
    ;   nonvar(GoesOn) -> true
    % With nothing left to run, going on would only repeat the answer.
    ;   var(Next) -> End = Tick
    ;   End = Tick
    ;   GoesOn = true
    ),
    (   nonvar(End), End =:= Tick
    ->  run(Fin, Interval, NextTail, _, KeepTail, _, FinTail, _),
        ( var(Probes) -> true ; record(Probes) ),
        return(Results)
    ;   run(Keep, Interval, NextTail, _, KeepTail, _, FinTail, _),
        ( var(Probes) -> true ; record(Probes) ),
        ( Results == [] -> LaterResults = [] ; follow(Results, LaterResults) ),
        LaterTick is Tick + 1,
        note_tick(LaterTick),
        Later = '$sub_begin'(LaterTick, End, _, _, _),
        run(Next, Later, Next1, NextTail1, Keep1, KeepTail1, Fin1, FinTail1),
        ticks(Later, Next1, NextTail1, Keep1, KeepTail1, Fin1, FinTail1, LaterResults)
    ).

% import(Values, Terms, Results): a Prolog caller's arguments as temporal terms. Each variable in them has a
% result(Variable, Term, Latest), and gets the value of the last tick at which it has one.
import(Values, Terms, Results) :-
    term_variables(Values, Variables),
    open_values(Values, Terms, Open, OpenTerms),
    copy_term(Variables-Open, Temporal-OpenTerms),
    results(Variables, Temporal, Results).

open_values([], [], [], []).
open_values([Value|Values], [Term|Terms], Open, OpenTerms) :-
    (   ground(Value)
    ->  hold(Term, Value), open_values(Values, Terms, Open, OpenTerms)
    ;   Open = [Value|Others], OpenTerms = [Term|OtherTerms], open_values(Values, Terms, Others, OtherTerms)
    ).

results([], [], []).
results([Variable|Variables], [Term|Terms], [result(Variable, Term, _)|Results]) :- results(Variables, Terms, Results).

follow([], []).
follow([result(Variable, Term, Earlier)|Results], [result(Variable, Rest, Latest)|Later]) :-
    split(Term, Now, Rest),
    ( var(Now), nonvar(Earlier) -> Latest = Earlier ; Latest = Now ),
    follow(Results, Later).

return([]).
return([result(Variable, Term, Earlier)|Results]) :-
    split(Term, Now, _),
    ( var(Now), nonvar(Earlier) -> Variable = Earlier ; Variable = Now ),
    return(Results).
