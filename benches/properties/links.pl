% A few known facts: called by key, enumerated, and all replaced.
property(entry(io(key, integer, excl), out(value, term)), [dynamic, known, unit_clause]).
preassert(entry(4, a)).
:- dynamic(entry/2).
entry(1, a).
entry(2, a).
entry(3, a).

by_key(Rounds) :- between(1, Rounds, I), entry(1, A), entry(2, B), entry(3, C), I == A, I == B, I == C, !.
by_key(_).

enumerate(Rounds) :- between(1, Rounds, I), entry(Key, _), Key > I + 3, !.
enumerate(_).

refill(Rounds) :-
    between(1, Rounds, _),
    abolish(entry, 2),
    assertz(entry(1, a)), assertz(entry(2, a)), assertz(entry(3, a)), assertz(entry(4, a)),
    fail.
refill(_).
