% Ways to use much memory. The arguments are one's name and, for those that take a size in words, a percentage of the limit.
main :-
    current_prolog_flag(argv, [_, Name, Text]), atom_number(Text, Percent), statistics(stack_limit, Bytes),
    open('/proc/self/status', read, Status),
    Words is Bytes // 8 * Percent // 100,
    catch(( ignore(hog(Name, Words)), Outcome = done ), error(resource_error(_), _), Outcome = refused),
    write(Outcome), nl, repeat, read_line_to_codes(Status, Line), append("VmHWM", _, Line), !,
    format('~s', [Line]).

hog(strings, _) :- repeat, open_string("abc", _), fail.
hog(files, _) :- repeat, null(S), format(S, '~*c', [60000, 0'a]), fail.
hog(infiles, _) :- repeat, open('/dev/zero', read, S), forall(between(1, 70000, _), get_char(S, _)), fail.
hog(preds, _) :- forever(I), named(I, A), assertz(A), fail.
hog(dynamics, _) :- forever(I), named(I, A), between(0, 200, N), dynamic(A/N), fail.
hog(modules, _) :- forever(I), named(I, A), assertz(A:p), fail.
hog(abolished, _) :- forever(I), named(I, A), between(0, 20, N), functor(H, A, N), assertz(H), abolish(A/N), fail.
hog(retractalls, _) :- forever(I), named(I, A), between(0, 20, N), functor(H, A, N), retractall(H), fail.
hog(ops, _) :- forever(I), named(I, A), op(200, xfy, A), op(200, fy, A), fail.
hog(globals, _) :- forever(I), named(I, A), nb_setval(A, 1), fail.
hog(flags, _) :- forever(I), flag(I, _, 1.5), fail.
hog(gensyms, _) :- forever(I), named(I, A), gensym(A, _), fail.
hog(records, _) :- forever(I), recordz(I, f(I)), fail.
hog(atoms, _) :- findall(A, ( forever(I), named(I, A) ), L), keep(L).
hog(facts, _) :- fill_db.
hog(rules, _) :- forever(I), assertz((g(I, X) :- f(X), f(I))), I mod 1000 =:= 0, g(I, _), fail.
hog(indexed, _) :- forever(I), assertz(g(I, I)), g(_, I), fail.
hog(environment, _) :- rep(100000, x, Value), forever(I), named(I, Name), setenv(Name, Value), fail.
hog(conversions, _) :- between(57344, 1114111, C), char_code(Ch, C), char_conversion(Ch, a), fail.
hog(findall, W) :- N is W // 2, findall(I, between(1, N, I), L), keep(L).
hog(findall_vars, W) :- N is W // 2, findall(_, between(1, N, _), L), keep(L).
hog(table, _) :- t(_), fail.
hog(tables, _) :- forever(I), u(I, _), fail.
hog(stack, _) :- grow([]).
hog(heap, _) :- wide([]).
hog(choices, _) :- choices(1000000000).
hog(captures, _) :- capture.
hog(capture, _) :- with_output_to(atom(_), (repeat, write(abcdefghij), fail)).
hog(heap_db, W) :- ( ints(W, L), keep(L), fail ; fill_db ).
hog(heap_atoms, W) :- ( ints(W, L), keep(L), fail ; hog(atoms, W) ).
hog(heap_stack, W) :- ( ints(W, L), keep(L), fail ; deep(1000000000) ).
hog(stack_heap, W) :- N is W // 3, deep(N), vars(W, L), keep(L).
hog(trail_heap, W) :- H is W // 2, ( vars(H, L), ( true ; true ), maplist(=(a), L), fail ; fill_db ).
hog(db_heap, _) :- swallow(fill_db), retractall(f(_)), wide([]).
hog(strings_heap, _) :-
    swallow((repeat, open_string("abc", S), nb_setval(s, S), fail)), nb_getval(s, '$stream'(N)), M is N - 4,
    forall(between(0, M, I), (J is N - I, close('$stream'(J)))), wide([]).
hog(garbage_big, W) :-
    T is W // 3, ints(T, K), garbage_collect, ints(T, _), ints(T, _), H is W - T, vars(H, L),
    keep(K-L).
hog(sort, W) :- ints(W, L), sort(L, S), keep(L-S).
hog(msort, W) :- atoms(W, L), msort(L, S), keep(L-S).
hog(keysort, W) :- N is W // 5, pairs(N, L), keysort(L, S), keep(L-S).
hog(copy, W) :- vars(W, L), copy_term(L, C), keep(L-C).
hog(duplicate, W) :- ints(W, L), duplicate_term(L, C), keep(L-C).
hog(copy_left, W) :- nests(W, L), duplicate_term(L, C), keep(L-C).
hog(copy_shared, W) :- N is W // 7, dag(N, a, L), duplicate_term(L, C), keep(L-C).
hog(throw, W) :- ints(W, L), catch(throw(L), [_|_], true), keep(L).
hog(assert, W) :- ints(W, L), assertz(f(L)), f(M), keep(L-M).
hog(setval, W) :- ints(W, L), nb_setval(k, L), keep(L).
hog(term_variables, W) :- vars(W, L), term_variables(L, V), keep(L-V).
hog(functor_vars, W) :- functor(T, f, W), term_variables(T, V), keep(T-V).
hog(functor_copy, W) :- functor(T, f, W), copy_term(T, V), keep(T-V).
hog(numbervars, W) :- functor(T, f, W), ( true ; true ), numbervars(T, 0, _), keep(T).
hog(variant, W) :- H is W // 2, vars(H, T), vars(H, U), T =@= U, keep(T-U).
hog(subsumes, W) :- H is W // 2, vars(H, T), vars(H, U), subsumes_term(T, U), keep(T-U).
hog(eq_left, W) :- H is W // 2, nests(H, T), nests(H, U), T == U, T = U, compare(_, T, U), keep(T-U).
hog(ground, W) :- nests(W, T), ground(T), keep(T).
hog(acyclic, W) :- nests(W, T), acyclic_term(T), keep(T).
hog(write_nest, W) :- nests(W, T), null(S), write(S, T), keep(T).
hog(write_left, W) :- lefts(W, T), null(S), writeq(S, T), keep(T).
hog(write_cyclic, W) :- ints(W, L), T = f(L, T), null(S), write(S, T), keep(T).
hog(eval, W) :- lefts(W, T), _ is T, keep(T).
hog(to_atom, W) :- ints(W, T), term_to_atom(T, A), keep(T-A).
hog(read, W) :- N is W, format(atom(A), '~*c1~*c', [N, 0'[, N, 0']]), term_to_atom(T, A), keep(T).
hog(read_list, W) :-
    N is W // 2, with_output_to(atom(A), (write('[1'), forall(between(1, N, _), write(',1')), write(']'))),
    term_to_atom(T, A), keep(T).
hog(read_zero, _) :- open('/dev/zero', read, S), read_line_to_codes(S, _).
hog(doubling, _) :- double(a).
hog(concat, W) :- atoms(W, L), atomic_list_concat(L, abcdefgh, A), keep(L-A).
hog(split, W) :-
    N is W // 2, format(atom(A), '~*c', [N, 0',]), split_string(A, ",", "", L), atomic_list_concat(M, ',', A),
    keep(L-M).
hog(big, _) :- square(3).
hog(call_conj, W) :- N is W // 3, conj(N, true, G), call(G), keep(G).
hog(assert_conj, W) :- N is W // 3, conj(N, f(1), G), assertz((g(a,b) :- G)), keep(G).
hog(flag_value, W) :- ints(W, L), create_prolog_flag(a, L, []), create_prolog_flag(b, L, []), keep(L).
hog(gc_wide, W) :- N is W // 3, functor(T, f, N), fill(N, T), garbage_collect, keep(T).
hog(retract_all, _) :- swallow(fill_db), findall(x, (retract(f(I)), I < 10), _), fill_db.
hog(current_pred, _) :- swallow(hog(dynamics, _)), findall(x, current_predicate(_/_), _).
hog(stream_props, _) :- swallow(hog(strings, _)), findall(x, stream_property(_, _), _).
hog(current_ops, _) :- swallow(hog(ops, _)), findall(x, current_op(_, _, _), _).
hog(occurs, W) :- H is W // 2, nests(H, T), nests(H, U), unify_with_occurs_check(T, U), keep(T-U).
hog(consulted_predicates, _) :- written('p~d(1).~n', File), consult(File).
hog(consulted_goals, _) :- written(':- initialization(keep(f(~d, g(a)))).~n', File), consult(File).

:- dynamic k/1.
% The term stays alive up to here.
keep(X) :- ( k(X) -> true ; true ).
:- dynamic f/1, g/2.
forever(I) :- between(1, inf, I).
named(I, A) :- atomic_list_concat([a, I], A).
ints(W, L) :- N is W // 2, numlist(1, N, L).
atoms(W, L) :- N is W // 2, rep(N, x, L).
rep(0, _, []) :- !.
rep(N, X, [X|T]) :- M is N - 1, rep(M, X, T).
pairs(0, []) :- !.
pairs(N, [K-N|T]) :- K is N * 7919 mod 1000003, M is N - 1, pairs(M, T).
left(0, T, T) :- !.
left(N, A, T) :- M is N - 1, left(M, A+1, T).
lefts(W, T) :- N is W // 3, left(N, 1, T).
nest(0, T, T) :- !.
nest(N, A, T) :- M is N - 1, nest(M, [A], T).
nests(W, T) :- N is W // 2, nest(N, 1, T).
vars(W, L) :- N is W // 2, length(L, N).
deep(0) :- !.
deep(N) :- M is N - 1, deep(M), keep(N), atom_length(a, _).
choices(0) :- !.
choices(N) :- M is N - 1, ( true ; true ), choices(M).
null(S) :- open('/dev/null', write, S).
fill_db :- forever(I), assertz(f(I)), fail.
grow(L) :- grow([x|L]), keep(L).
wide(L) :- wide([x|L]).
swallow(G) :- catch(G, error(resource_error(_), _), true).
:- table t/1, u/2.
t(X) :- forever(X).
u(X, f(X)).
capture :- with_output_to(atom(_), capture).
dag(0, T, T) :- !.
dag(N, A, T) :- M is N - 1, dag(M, f(A, A), T).
double(A) :- atom_concat(A, A, B), double(B).
square(X) :- Y is X << (msb(X) + 1), square(Y).
conj(0, G, G) :- !.
conj(N, A, G) :- M is N - 1, conj(M, (A, true), G).
fill(0, _) :- !.
fill(N, T) :- arg(N, T, g(N)), M is N - 1, fill(M, T).
written(Format, 'many.pl') :- open('many.pl', write, S), forall(between(1, 150000, I), format(S, Format, [I])), close(S).
