% An atom that only one store has lasts through a collection, and goes once that store has dropped it.

property(cell/1, [dynamic, unit_clause, max=1]).
property(array(in(n, integer(1, 50), excl), out(value, atom)), [dynamic, unit_clause]).
property(hashed(in(key, atom, excl), out(value, atom)), [dynamic, unit_clause]).
property(queued/1, [dynamic, order=queue, unit_clause]).
:- dynamic((cell/1, array/2, hashed/2, queued/1, general/1)).
:- table tabled/2, path/1.

made(Kind, N, Atom) :- atomic_list_concat([Kind, ' number ', N], Atom).
is_made(Kind, N, Atom) :- atom_codes(Atom, Codes), made(Kind, N, Again), atom_codes(Again, Codes), Again == Atom.

% New atoms take the numbers of any that were freed.
collect :- garbage_collect_atoms, findall(A, ( between(1, 70, N), made(filler, N, A) ), _).
count(Count) :- garbage_collect_atoms, atom_count(Count).
atom_count(Count) :- statistics(atoms, Count).

keep(cell, _, A) :- retractall(cell(_)), assertz(cell(A)).
keep(array, N, A) :- assertz(array(N, A)).
keep(hashed, N, A) :- made(key, N, Key), assertz(hashed(Key, A)).
keep(queued, _, A) :- assertz(queued(A)).
keep(general, N, A) :- T =.. [A, N, 1.5], assertz(general(T)).
keep(recorded, N, A) :- recordz(N, A).
keep(flag, N, A) :- flag(N, _, A).
keep(global, _, A) :- nb_setval(global, f(A)).
keep(alias, _, A) :- open_string("", S), set_stream(S, alias(A)).

take(cell, _, A) :- retract(cell(A)).
take(array, N, A) :- retract(array(N, A)).
take(hashed, N, A) :- made(key, N, Key), retract(hashed(Key, A)).
take(queued, _, A) :- retract(queued(A)).
take(general, N, A) :- retract(general(T)), T =.. [A, N, _].
take(recorded, N, A) :- recorded(N, A, Reference), erase(Reference).
take(flag, N, A) :- flag(N, A, 0).
take(global, _, A) :- nb_getval(global, f(A)), nb_setval(global, none).
take(alias, N, A) :- made(alias, N, A), close(A).

store(Kind, Size) :-
    forall(between(1, Size, N), ( made(Kind, N, A), keep(Kind, N, A) )),
    collect, count(Full),
    forall(between(1, Size, N), ( once(take(Kind, N, A)), is_made(Kind, N, A) )),
    count(Empty), Empty < Full - Size // 2.

tabled(N, A) :- made(answer, N, A).

path(A) :- path(B), collect, between(1, 4, N), is_made(step, N, B), Next is N + 1, made(step, Next, A).
path(A) :- made(waiting, 1, W), path(_), collect, is_made(waiting, 1, W), made(step, 1, A).
path(A) :- made(step, 1, A).

held_by_frames(0) :- !, collect.
held_by_frames(N) :- made(frame, N, A), M is N - 1, held_by_frames(M), is_made(frame, N, A).

case(Kind, store(Kind, 1)) :- member(Kind, [cell, global]).
case(Kind, store(Kind, 20)) :- member(Kind, [array, hashed, queued, general, recorded, flag, alias]).
case(frames, held_by_frames(5)).
case(choice, ( made(choice, 1, A), ( collect, fail ; is_made(choice, 1, A) ) )).
case(trail, ( \+ \+ ( made(trail, 1, A), nb_setval(v, none), b_setval(v, A), \+ ( b_setval(v, other), collect, fail ),
                      b_getval(v, B), is_made(trail, 1, B) ) )).
case(bag, ( findall(N-A, ( between(1, 3, N), collect, made(bag, N, A) ), L), forall(member(N-A, L), is_made(bag, N, A)) )).
case(ball, catch(call_cleanup(( made(ball, 1, A), throw(A) ), collect), B, is_made(ball, 1, B))).
case(erased, ( forall(between(1, 3, N), ( made(erased, N, A), assertz(general(N-A)) )),
               forall(general(N-A), ( retractall(general(_)), collect, is_made(erased, N, A) )) )).
case(table, ( \+ \+ tabled(1, _), collect, tabled(1, A), is_made(answer, 1, A) )).
case(consumers, ( findall(A, path(A), L), sort(L, Sorted), length(Sorted, 5), forall(nth1(N, Sorted, A), is_made(step, N, A)) )).
case(names, ( \+ \+ ( made(name, 1, A), op(200, xfy, A), made(name, 2, B), assertz(B), made(name, 3, C), nb_setval(C, 3) ),
              collect, made(name, 1, D), current_op(200, xfy, D), made(name, 2, E), call(E), made(name, 3, F), nb_getval(F, 3) )).
case(long, forall(between(1, 3, N), ( format(atom(A), '~*c~*c', [N, 0'é, 100, 0'a]), L is N + 100, atom_length(A, L), collect ))).

main :- forall(case(Name, Goal), ( call(Goal) -> true ; write(lost(Name)), nl )), write(done), nl.
