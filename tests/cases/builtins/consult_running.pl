% What only a running program's consult/1 does. The cases under `loading` have what it shares with the compiler.
% compiled-only: the files that it consults add to its compiled predicates.
:- dynamic(shared/1).
:- multifile(shared/1).
shared(compiled).

license(Name) :- write(own(Name)), nl.

main :-
    forall(member(Files, [_, [m|_], f(x), a/_, a/f(x), 12, library(_), m:absent]), show(consult(Files))),
    save(m, ':- module(m, [p/1, q/1]). p(1). q(1).'),
    forall(member(Imports, [p, _, [p], [p/x], except(p), [p/1], all]), (show(use_module(m, Imports)), show(q(_)))),
    % Loading goes on after a bad clause or directive, but not within the directive.
    load('[a(1), a(2)]. X. 1. atom(x). b :- 1. :- throw(b). :- [absent], write(no). a(3).'), show(a(_)),
    load(':- fail, initialization(write(no)). :- license(mit). :- if(throw(b)). a(1). :- else. a(2). :- endif.'),
    show(a(_)),
    load(':- multifile shared/1. shared(a). shared(b) :- true, true.'), show(shared(_)),
    load('shared(c).'), show(shared(_)),
    save(other, 'a(other).'), load('a(own).'), consult(other), load(''), show(a(_)),
    load('early(1). :- module(late, [l/1]). l(1). k(1).'), maplist(show, [early(_), l(_), k(_)]),
    load(':- source(S), read(S, T), write(T), nl. data(1). code(1).'), maplist(show, [data(_), code(_)]),
    show(load(':- source(S), close(S). code(2).')),
    load(':- set_prolog_flag(double_quotes, atom). :- op(700, xfx, ===). text("a").'),
    maplist(show, [text(_), current_prolog_flag(double_quotes, _), current_op(_, _, ===), source(_)]),
    % What a hook binds holds for the whole clause.
    load('goal_expansion(one(1), true). goal_expansion(later(G), initialization(G)). h(X) :- one(X). :- later(nl).'),
    show(h(_)), show(expand_goal((one(X), \+ m:one(X)), _)),
    load('goal_expansion(G, _) :- write(G), nl, fail. h :- a, findall(x, (b ; c), []).'),
    load('term_expansion(Term, wrapped(Term)). a. b(1).'), show(wrapped(_)),
    load(':- initialization(write(first)). :- initialization((nl, halt(0))). :- initialization(write(no)).').

source(Stream) :- stream_property(Stream, file_name(Path)), sub_atom(Path, _, _, 0, 'loaded.pl').

save(Name, Text) :-
    atom_concat(Name, '.pl', File), open(File, write, Stream), write(Stream, Text), nl(Stream), close(Stream).

load(Text) :- save(loaded, Text), consult(loaded).

show(Goal) :-
    catch(findall(Goal, Goal, Result), error(Error, _), summary(Error, Result)),
    \+ \+ (numbervars(Result, 0, _), print(Result)), nl.

summary(Error, Summary) :- Error = existence_error(stream, _) -> Summary = closed ; Summary = Error.
