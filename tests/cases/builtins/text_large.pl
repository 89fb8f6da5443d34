% no-gc-stress
% env: TLLP_MEMORY_LIMIT=128M
% Long and deep text takes linear time, and endless text meets the memory limit.

:- include('outcomes.inc').

nest(0, _, a) :- !.
nest(N, Shape, Term) :- copy_term(Shape, Inner-Term), M is N - 1, nest(M, Shape, Inner).

doubled(0, a) :- !.
doubled(N, f(T, T)) :- M is N - 1, doubled(M, T).

grow(Atom) :- atom_concat(Atom, Atom, Longer), grow(Longer).

case(yes(( nest(200000, Shape, T), term_to_atom(T, A), term_to_atom(U, A), T == U ))) :-
    member(Shape, [X-f(X), X-[X], X-(X+1), X-(1^X), X-(-X)]).
case(yes(( format(atom(A), '~*c', [300000, 0'é]), forall(between(1, 299999, I), sub_atom(A, I, 1, _, é)),
           aggregate_all(count, sub_atom(A, _, _, _, éé), 299999) ))).
case(raises(( format(atom(A), '"~*c"', [12000000, 0'a]), term_to_atom(_, A) ), resource_error(memory))).
case(raises(( format(atom(A), '~*c', [6000000, 0'(]), term_to_atom(_, A) ), resource_error(memory))).
case(raises(with_output_to(atom(_), ( repeat, tab(100000), fail )), resource_error(memory))).
case(raises(grow(a), resource_error(memory))).
case(raises(( doubled(100, T), term_to_atom(T, _) ), resource_error(memory))).
case(raises(findall(A, ( between(1, inf, I), format(atom(A), '~d~1000|', [I]) ), _), resource_error(memory))).
case(yes(( length(L, 4000000), atom_concat(still, running, _), L = [_|_] ))).
