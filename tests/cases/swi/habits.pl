% What older and larger programs lean on.
:- expects_dialect(swi).
:- use_module(library(operators)).
:- use_module(library(broadcast)).

:- op(400, xfy, \).
:- op(500, fy, #).

:- meta_predicate named(0).
named(Module:Goal) :- writeln(Module-Goal).

:- multifile error:has_type/2.
error:has_type(even, N) :- N mod 2 =:= 0.

:- dynamic either/0, count/2.
either :- ( a | b ), c.

greeting --> [hello].

holds(Goal) :- ( catch(Goal, error(Formal, context(_, _)), ( writeq(Formal), nl )) -> true ; writeln(no) ).

syntax :-
    forall(member(Term, [s\np/np, a\b\c/d, #a+b]), ( write_canonical(Term), write(' '), writeq(Term), nl )),
    clause(either, ((_ ; _), c)),
    push_operators([op(200, xfy, likes)], Undo), writeq(likes(a, b)), pop_operators(Undo), writeq(likes(a, b)), nl,
    display(f('A b', [1], {x}, a+b)), nl.

streams :-
    write(user, written), nl(user),
    tmp_file(habits, File), tell(File), telling(Out), write(Out, 'kept.\n'), told,
    see(File), seeing(In), read(In, Term), seen, writeln(Term),
    tell(File), write('a,"b\r\nc"\r\nd,e\r\n'), told,
    read_file_to_string(File, Whole, []), read_file_to_string(File, Dos, [newline(dos)]), writeq(Whole-Dos), nl,
    open(File, read, Lines), read_line_to_string(Lines, First), read_line_to_codes(Lines, Second), close(Lines), writeq(First-Second), nl,
    csv_read_file(File, [_, Row]), delete_file(File), writeq(Row), nl,
    holds(char_type('\xA0\', space)).

goals :-
    named(a), Closure = named, call(Closure, b),
    holds(must_be(even, 2)), holds(is_of_type(even, 3)), functor(Missing, missing, 1), holds(Missing),
    catch(atom_length(_, _), error(_, context(Raiser, _)), writeln(Raiser)),
    listen(ping(N), writeln(N)), broadcast(ping(1)), unlisten(user), broadcast(ping(2)),
    gensym(g, _), reset_gensym, gensym(g, Symbol), Up is ceil(1.5), writeln(Symbol-Up),
    holds(name(abc, "abc")), holds(current_predicate(greeting//0)), holds(current_predicate(greeting//1)).

% Each new clause goes before the erased ones, and a call that is open still sees what it saw.
counting :-
    forall(between(1, 300, I), assertz(count(item, I))), asserta(count(total, 0)), asserta(count(total, 0)),
    findall(Seen, ( count(total, Seen), forall(between(1, 2000, _), increase) ), All),
    findall(Total, count(total, Total), Totals), writeln(All-Totals).

increase :- once(retract(count(total, Old))), New is Old + 1, asserta(count(total, New)).

main :- syntax, streams, goals, counting.
