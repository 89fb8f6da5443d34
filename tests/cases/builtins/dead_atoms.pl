% no-gc-stress
% env: TLLP_MEMORY_LIMIT=2M
% Each loop makes more atoms than fit, and keeps none.

:- dynamic(state/1).

grow(0, Text, Text) :- !.
grow(N, Text0, Text) :- atom_concat(Text0, 'ten chars.', Text1), M is N - 1, grow(M, Text1, Text).

loop(appending) :- grow(2000, '', Text), atom_length(Text, 20000).
loop(counting) :- \+ ( between(1, 50000, I), atomic_list_concat([a, I], _), fail ).
loop(parts) :- numlist(1, 150, L), atomic_list_concat(L, Whole), \+ ( sub_atom(Whole, _, _, _, Part), Part == none ).
loop(reading) :- forall(between(1, 20000, I), ( format(atom(A), 'f~d(X~d, \'a ~d\')', [I, I, I]), atom_to_term(A, _, _) )).
loop(errors) :- forall(between(1, 40000, I), ( number_codes(I, Digits), catch(number_codes(_, [0'a|Digits]), _, true) )).
loop(replacing) :- forall(between(1, 200, I), ( format(atom(A), '~d~50000|', [I]), retractall(state(_)), assertz(state(f(A))) )).
loop(grammar) :- forall(between(1, 10000, I), ( format(atom(A), '~d~200|', [I]), Body = ([A], []), call(phrase, Body, [_]) )).

main :- forall(loop(Name), ( write(Name), nl )).
