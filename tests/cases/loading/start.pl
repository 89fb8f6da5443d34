% When initialization goals run, and that the main one is given the arguments and ends the program.
:- initialization(say(after_load)).
:- initialization(say(named), after_load).
say(What) :- write(What), nl.
:- say(first), initialization(say(now), now), initialization(say(behind_a_goal)).
:- initialization(say(program), program), say(second).
:- member(X, [1, 2]), dynamic(seen/1), say(X), X == 2.
:- Name = computed, dynamic(Name/0), \+ call(Name).
:- initialization(main, main).

main(Arguments) :- is_list(Arguments), say(main).
