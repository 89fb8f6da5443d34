% A call of linked clauses that is followed by a test or a cut runs as a loop.
:- property(size(io(name, atom, excl), out(size, integer)), [dynamic, known, unit_clause]).
:- preassert(size(d, 4)).
size(a, 1).
size(b, 2).
size(c, 3).

% Without a key a clause may be added twice, and the general database then takes over.
:- property(step/1, [dynamic, known]).
step(1).
step(2).
step(3).

:- property(rule/1, [dynamic, known]).
rule(f(1)).
rule(g(X)) :- X = 2, !.
rule(f(3)).

larger(Bound, Name) :- size(Name, Size), Size > Bound.
pair(A-B) :- size(A, X), X > 1, size(B, Y), X + Y =:= 5.
first(Name) :- size(Name, Size), Size > 1, !.
named(Size, Name) :- ( size(Name, Size) -> true ; Name = none ).
bound_first(Term) :- Term = t(Name, Size), size(Name, Size), Size > 2.
removing(Name) :- size(Name, Size), Size > 0, retractall(size(c, _)).
odd(N) :- step(N), N mod 2 =:= 1.
past_cut(Term) :- rule(Term), Term \== g(2).

all(Template, Goal) :- findall(Template, Goal, Answers), writeq(Answers), nl.

main :-
    all(N, larger(1, N)), all(N, larger(3, N)), all(yes, larger(1, b)),
    all(P, pair(P)), all(N, first(N)), all(t(N, S), bound_first(t(N, S))),
    all(N, named(3, N)), all(N, named(4, N)),
    asserta(size(d, 4)), all(N, larger(1, N)), all(P, pair(P)), all(N, first(N)),
    catch(larger(oops, _), error(Formal, _), (writeq(Formal), nl)),
    all(N, removing(N)), all(N, removing(N)),
    retractall(size(_, _)), all(N, larger(0, N)),
    all(N, odd(N)), assertz(step(1)), all(N, odd(N)),
    all(T, past_cut(T)).
