% compiled-only: it needs module_transparent, and a build's warnings differ from those of consult/1
:- expects_dialect(swi).
% Search paths, computed loads, expansion with state, and what directives leave behind.
:- prolog_load_context(directory, Here), atom_concat(Here, '/parts', Parts),
   asserta(user:file_search_path(parts, Parts)), assertz(library_directory(Parts)).
file_search_path(same, parts('.')).
:- use_module(same(shapes), [area/2 as size, op(_, _, _), note/1, where/1]).
:- use_module(library(counting)).
:- use_module(library(no_such_library)).
:- use_module(library(lists), except([last/2 as final])).
:- catch(consult(parts(absent)), error(existence_error(source_sink, Name), _), assertz(missed(Name))).
:- forall(member(Part, [colours]), load_files(parts(Part), [if(not_loaded)])).
:- if(setting(fancy)). style(fancy). :- else. style(plain). :- endif.
:- if(exists_source(parts(colours))). found(yes). :- endif.
:- forall(member(Op, [likes, knows]), op(700, xfx, Op)).
ann likes bob.
rule(a). rule(b).
shade(replaced).
length(_, never).
broken( :- .
(a, b) :- true.
?- nb_setval(total, [1, "two"]), flag(hits, _, 5), recordz(key, value), gensym(g, _).
:- dynamic((seen/1, heard/1) as incremental).
:- thread_local local/1.
:- volatile seen/1.
:- table fib/2 as subsumptive.
fib(N, F) :- N < 2 -> F = N ; A is N - 1, B is N - 2, fib(A, X), fib(B, Y), F is X + Y.
:- fib(80, F), assertz(big(F)), assertz((twice(X, Y) :- Y is 2 * X)), compile_predicates([twice/2]).
:- assertz(seen(1)), fail.
:- assertz(seen(2)), atom_length(_, _).
seen(3).
doubled(X, Y) :- scale(X, Y).
:- source_location(_, Line), assertz(line(Line)).
:- set_prolog_flag(double_quotes, codes).
codes("ab").
:- begin_tests(unit).
test(one) :- fail.
:- end_tests(unit).

show(Goal) :- forall(Goal, (print(Goal), nl)).

main :-
    maplist(show, [
        size(square by 3, _), final([1, 2], _), missed(_), colour(_), shade(_), style(_), found(_), _ likes _,
        numbered(_, _), rule_count(_), length([a], _), nb_getval(total, _), flag(hits, H, H), recorded(key, _),
        gensym(g, _), big(_), twice(4, _), seen(_), doubled(2, _), line(_), codes(_), where(_), shapes:inner(_),
        module_property(counting, exports(_)), current_prolog_flag(double_quotes, _), initialised(_)]),
    note(remark(1)), show(remark(_)),
    source_file(colour(_), File), file_base_name(File, Base), print(Base), nl,
    ( current_module(counting), \+ current_module(absent) -> writeln(modules) ; true ),
    @(context_module(Module), elsewhere), writeln(Module).
