% An error names the predicate that the program has called, wherever in the library it arises.

named(Number) :- catch(goal(Number), error(_, context(Raiser, _)), true), print(Raiser), nl.

goal(1) :- findall(_, true, a).
goal(2) :- bagof(_, true, a), fail.
goal(3) :- setof(_, true, a).
goal(4) :- aggregate_all(set(x), true, a).
goal(5) :- aggregate_all(sum(a), true, _).
goal(6) :- sum_list([a], _).
goal(7) :- sumlist([a], _), fail.
goal(8) :- Goal =.. [list_to_assoc, [a], _], call(Goal).
goal(9) :- findnsols(-1, _, true, _).
goal(10) :- gensym(f(x), _).
goal(11) :- dynamic(1).
goal(12) :- read_file_to_terms('no such file', _, []).
goal(13) :- consult('no such file').
goal(14) :- stored.
% The program's own goals keep their names.
goal(15) :- maplist(atom_length, [_], _).
goal(16) :- maplist(clause(_), [_]).
goal(17) :- with_output_to(atom(_), _ is a).
goal(18) :- foldl(total, [[a]], 0, _).
goal(19) :- once(throw(error(mine, context(me/0, _)))).

total(List, _, Sum) :- max_list([1|List], Sum).

:- dynamic(stored/0).
stored :- setof(_, true, a).

:- catch(min_list([1, a], _), error(_, context(Raiser, _)), true), print(Raiser), nl.
main :- forall(between(1, 19, Number), named(Number)).
