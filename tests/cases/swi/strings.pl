% Strings are terms of their own: in clauses, tables, the database and across collections.
:- expects_dialect(swi).
:- dynamic kept/2.
:- table prefix/2.

show(Goal) :- forall(catch(Goal, error(Formal, _), (print(Formal), nl, fail)), (print(Goal), nl)).

kind(Term, Kind) :-
    (   string(Term) -> Kind = string
    ;   integer(Term) -> Kind = integer
    ;   number(Term) -> Kind = float
    ;   atom(Term) -> Kind = atom
    ;   atomic(Term) -> Kind = reserved
    ;   Kind = other
    ).

colour("red", 1).
colour("green", 2).
colour(red, 3).
colour(1.5, 4).
colour("", 5).

prefix(Text, Text).
prefix(Text, Prefix) :- prefix(Text, Longer), sub_string(Longer, 0, _, 1, Prefix).

repeated(Count, Part, Text) :- length(Parts, Count), maplist(=(Part), Parts), atomics_to_string(Parts, Text).

main :-
    forall(member(Term, ["a", 100000000000000000000, 1.5, a, [], '[]', f("a")]), (kind(Term, Kind), writeq(Term-Kind), nl)),
    string_concat(gr, "een", Built), show(colour(Built, _)), show(colour(red, _)), show(colour("", _)),
    forall(between(1, 40, N), (number_string(N, Key), assertz(kept(Key, N)))), show(kept("17", _)), show(kept('17', _)),
    findall(Prefix, prefix("añb", Prefix), Prefixes), msort(Prefixes, Sorted), print(Sorted), nl,
    repeated(100, "aλ€", Long), string_length(Long, Length), string_code(299, Long, Code), sub_string(Long, 296, 3, After, Part),
    print([Length, Code, After, Part]), nl,
    nb_setval(text, Long), nb_getval(text, Copy), ( Copy == Long -> writeln(same) ; writeln(other) ),
    show(string_concat(_, _, "ab")), show(sub_atom("abab", _, _, _, "ab")), show(atom_length(1234, _)),
    show(split_string(" a, b ,,c", ",", " ", _)), show(atom_string(_, "12")), show(number_string(_, "0x1f")),
    show(atom_codes(_, "[]")), show(term_string(_, "f(\"s\", 'a b')")), show(string_upper("straße é", _)),
    show(with_output_to(string(_), write("a"-'B'))), show(format(atom(_), "~s|~w|~q|~a", ["a", "b", "c\n", "d"])),
    show((open_string("one, two\nthree", In), read_string(In, ",", " ", End, First), peek_string(In, 4, Next),
          read_line_to_string(In, Line), close(In), print([End, First, Next, Line]), nl, fail)),
    show(_ is "a" + 1), show(call("a")), show(string_length(_, _)).
