:- expects_dialect(swi).
% From the first directive that reaches outside, the effects of loading happen at start-up, in their order.
:- use_module(library(arithmetic)).
:- dynamic item/1, log/1.
item(1).
:- assertz(item(2)), nb_setval(count, 1).
:- assertz(item(3)), op(700, xfx, is_in), forall(item(X), write(X)), nl.
item(a is_in b).
:- retract(item(1)), forall(item(X), (print(X), nl)).
item(5).
item(X) :- X = 6.
:- X is random(1), assertz(item(X)).
:- nb_getval(count, Old), New is Old + 1, nb_setval(count, New).
:- assertz(log(before)), ( item(5) -> consult(parts/talking) ; true ), assertz(log(after)).
term_expansion(remember(X), []) :- assertz(log(X)), writeln(expanding(X)).
remember(this).
:- writeln(failing), fail.
:- writeln(throwing), atom_length(_, _).
count(N) :- N =:= 0 -> true ; M is N - 1, count(M).
:- assertz(log(long)), count(1000000).
step(1).
:- forall(step(X), writeln(X)).
step(2).
:- arithmetic_function(twice/1).
twice(X, Y) :- Y is 2 * X.
:- forall(step(X), ( Y is 1 + twice(twice(X + 1)), writeln(Y) )).
load :- writeln(loading), ensure_loaded(parts/colours).
:- load, prolog_load_context(file, File), file_base_name(File, Base), writeln(Base).
:- initialization(main).

main :-
    findall(X, item(X), Items), print(Items), nl, findall(X, log(X), Log), print(Log), nl,
    nb_getval(count, Count), writeln(Count), spoken(Word), colour(Colour), writeln(Word-Colour).
