% Events and operators for a while: library(broadcast) and library(operators).

:- meta_predicate listen(+, 0), listen(+, +, 0).
:- dynamic('$listener'/3).

%! listen(Listener, Pattern, Goal): Has Goal run for each event that unifies with Pattern. In listen/2 the listener is `user`.
listen(Listener, Pattern, Goal) :- '$listen'(Listener, Pattern, Goal).
listen(Pattern, Goal) :- '$listen'(user, Pattern, Goal).

'$listen'(Listener, Pattern, Goal) :-
    (   '$listener'(Listener, Known, Action), Known-Action =@= Pattern-Goal -> true
    ;   assertz('$listener'(Listener, Pattern, Goal))
    ).

%! unlisten(Listener, Pattern): Takes that back. unlisten/1 takes back all of a listener's.
unlisten(Listener) :- retractall('$listener'(Listener, _, _)).
unlisten(Listener, Pattern) :- retractall('$listener'(Listener, Pattern, _)).

%! broadcast(Event): Runs the goals that listen for Event, to all their solutions.
broadcast(Event) :- forall(broadcast_request(Event), true).

%! broadcast_request(Event): Those solutions, one by one.
broadcast_request(Event) :- '$listener'(_, Event, Goal), call(Goal).

:- dynamic('$pushed_operators'/1).

%! push_operators(Operators, Undo): Carries out a list of op/3 goals. pop_operators(Undo) takes them back, and pop_operators/0 the latest of push_operators/1.
push_operators(Operators, Undo) :-
    findall(Old, ( member(op(_, Type, Names), Operators), '$replaced_operator'(Type, Names, Old) ), Undo),
    pop_operators(Operators).
push_operators(Operators) :- push_operators(Operators, Undo), asserta('$pushed_operators'(Undo)).
pop_operators(Undo) :- forall(member(op(Priority, Type, Name), Undo), op(Priority, Type, Name)).
pop_operators :- retract('$pushed_operators'(Undo)), !, pop_operators(Undo).

'$replaced_operator'(Type, Names, Old) :-
    ( is_list(Names) -> member(Name, Names) ; Name = Names ),
    member(Alike, [[fx, fy], [xf, yf], [xfx, xfy, yfx]]), memberchk(Type, Alike),
    ( current_op(Priority, Kind, Name), memberchk(Kind, Alike) -> Old = op(Priority, Kind, Name) ; Old = op(0, Type, Name) ).
