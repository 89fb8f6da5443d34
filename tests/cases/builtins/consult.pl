% Loading files while the program runs.
% compiled-only: the files that it consults meet its compiled predicates.
:- dynamic(shared/1).
shared(compiled).
compiled(1).

main :-
    tmp_file(consult, Base),
    atom_concat(Base, '_main.pl', Main), atom_concat(Base, '_part.pl', Part), atom_concat(Base, '_shapes.pl', Shapes),
    save(Part, ['included(yes).']),
    save(Shapes, [':- module(shapes, [area/2, apply_to/2, op(700, xfx, is_a)]).',
                  ':- meta_predicate apply_to(1, ?).', 'apply_to(G, X) :- call(G, X).', 'colour(hidden).',
                  'area(S, A) :- side(S, N), A is N * N.',
                  'side(unit, 2).']),
    format(atom(Include), ':- include(~q).', [Part]),
    format(atom(Use), ':- use_module(~q), use_module(library(lists)).', [Shapes]),
    save(Main, ['#!/usr/bin/env tllp', ':- initialization((write(initialized), nl)).', ':- write(directive), nl.',
                Include, Use, 'colour(red).', 'broken( .', 'colour(green).', 'compiled(2).', ':- fail.',
                ':- dynamic(count/1).', 'count(0).', 'shared(loaded).', 'unit is_a square.', 'pair --> [X, X].',
                ':- if(fail).', 'branch(1).', ':- if(true).', 'branch(2).', ':- endif.', ':- elif(true).',
                'branch(3).', ':- else.', 'branch(4).', ':- endif.',
                'term_expansion(both(X), [left(X), right(X)]).', 'both(1).',
                'goal_expansion(double(X, Y), Y is 2 * X).', 'four(Y) :- true, double(2, Y).']),
    consult(Main),
    forall(member(Goal, [colour(_), included(_), area(unit, _), side(_, _), compiled(_), count(_), shared(_), is_a(_, _),
                         phrase(pair, [a, _]), branch(_), left(_), right(_), four(_), apply_to(colour, _),
                         assertz(colour(blue))]),
           show(Goal)),
    save(Main, ['colour(black).']),
    ensure_loaded(Main), show(colour(_)),
    [Main], show(colour(_)), show(current_predicate(colour/_)), show(branch(_)), show(count(_)),
    show(consult(no_such_file)), show(use_module(library(no_such_library))),
    maplist(delete_file, [Main, Part, Shapes]).

save(File, Lines) :-
    open(File, write, Stream),
    forall(member(Line, Lines), ( write(Stream, Line), nl(Stream) )),
    close(Stream).

show(Goal) :- catch(findall(Goal, Goal, Result), error(Result, _), true), writeq(Result), nl.
