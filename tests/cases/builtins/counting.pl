% between/3 at the edges of small integers, and in a loop whose garbage outlasts backtracking.
% env: TLLP_MEMORY_LIMIT=16M
% no-gc-stress
range(Low, High) :- findall(X, between(Low, High, X), Xs), write(Xs), nl.

main :-
    range(1, 3), range(2, 2), range(3, 2), Top is 2 ** 60 - 1, Before is Top - 1, After is Top + 1,
    range(Before, Top), range(Top, After),
    findall(X-Y, (between(1, 2, X), between(X, 3, Y)), Pairs), write(Pairs), nl,
    call_cleanup(between(1, 2, Last), write(exhausted)), Last == 2, nl,
    ( between(1, 2000000, I), nb_setval(latest, f(I, I)), fail ; nb_getval(latest, Latest) ), write(Latest), nl.
