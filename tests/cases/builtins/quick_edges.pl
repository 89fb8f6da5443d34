% Where the quick ways through text, lists and aggregates end.
:- include('outcomes.inc').

repeated(Count, Item, Tail, List) :- length(Front, Count), maplist(=(Item), Front), append(Front, Tail, List).

ring(Count, Ring) :- repeated(Count, 0'a, Ring, Ring).

lines(Text, Lines, Line-Column) :-
    open_string(Text, In), get_char(In, _), read_line_to_codes(In, First), read_stream_to_codes(In, Rest),
    line_count(In, Line), line_position(In, Column), close(In), maplist(atom_codes, Lines, [First, Rest]).

column_after(Text, Column) :- with_output_to(atom(_), ( write(Text), current_output(Out), line_position(Out, Column) )).

case(all(B, sub_atom(aaaaaaaaaaaaabaab, B, _, _, ab), [12, 15])).
case(all(B, sub_atom('éééééééééèéè', B, _, _, 'è'), [9, 11])).
case(all(B, sub_atom(ab, B, _, _, ''), [0, 1, 2])).
case(all(X, sub_atom(abcd, X, X, _, _), [0, 1, 2])).
case(no(sub_atom(abc, _, 1, _, ab))).
case(no(sub_atom(abc, 100000000000000000000, _, _, _))).
case(raises(sub_atom(abc, -1, _, _, _), domain_error(not_less_than_zero, -1))).
case(all(C, ( repeated(70, 0'é, [0'x], Codes), atom_codes(A, Codes), sub_atom(A, 69, 2, 0, C) ), ['éx'])).
case(all(N, ( member(A, [abcdefghijklmnop, 'abcdefghijklmné', abcdefghijklmnopq]), atom_length(A, N) ), [16, 15, 17])).
case(raises(atom_concat(a, 1, _), type_error(atom, 1))).
case(all(P, atomic_list_concat(P, ',', ',é,,abcdefghij,'), [['', 'é', '', abcdefghij, '']])).
case(all(P, split_string('→ a →é→', '→', ' é', P), [['', a, '', '']])).
case(all(U, ( member(A, [aZ1, 'aé']), upcase_atom(A, U) ), ['AZ1', 'AÉ'])).
case(all(X, ( member(A, ['-0.50', '1.', '.5', '1.5e2', '1.5.1']), atom_number(A, X) ), [-0.5, 150.0])).
case(all(N, ( member(Last, [0'b, 0'é]), repeated(300, 0'a, [Last], Codes), atom_codes(A, Codes), atom_length(A, N) ), [301, 301])).
case(raises(( repeated(300, 0'a, _, Codes), atom_codes(_, Codes) ), instantiation_error)).
case(no(( member(Count, [1, 2, 3, 300]), ring(Count, Ring), is_list(Ring) ))).
case(yes(( ring(300, Ring), catch(atom_codes(_, Ring), error(Formal, _), functor(Formal, Name, _)), Name == type_error ))).
case(all(N, ( numlist(1, 9, A), findall(f(X), member(X, A), B), append(A, B, C), length([x, y|C], N) ), [20])).
case(all(X, memberchk(p(1, [a, X, 2.5]), [p(1, [a, b]), q(1, [a, c, 2.5]), p(1, [a, d, 3.5]), p(_, [a, e|_])]), [e])).
case(no(memberchk(18446744073709551617, [18446744073709551618, 1.0, a]))).
case(all(W, ( member(Kind, [digit(W), digit, xdigit(W), digit(W)]), char_type('7', Kind), nonvar(W) ), [7, 7, 7])).
case(raises(( char_type(a, alpha), char_type(a, alpha(_, _)) ), domain_error(char_type, _))).
case(all(L-P, lines('abcdefghijk\r\nl\tmé', L, P), [[bcdefghijk, 'l\tmé']-(2-10)])).
case(all(C, ( member(T, [abcdefghi, 'abcdefghi\nj', 'abcdefgé\tk']), column_after(T, C) ), [9, 1, 17])).
case(all(S, aggregate_all(sum(X), member(X, [1152921504606846975, 1, -2, 1 + 1]), S), [1152921504606846976])).
case(all(S, aggregate_all(sum(X), member(X, [1, 0.5, 2]), S), [3.5])).
case(all(M, aggregate_all(max(X, W), member(X-W, [1-a, 3-b, 2-c, 3-d, 2.5-e]), M), [max(3, b)])).
case(all(M, aggregate_all(min(X, W), member(X-W, [2-a, 3-b, 1.5-c, 2-d, 1-e, 1-f]), M), [min(1, e)])).
case(all(X, catch(catch(throw(f(1, 2)), f(Y, Y), X = inner), f(_, _), X = outer), [outer])).
case(all(A, format(atom(A), "~2f ~0f ~1f ~3f", [0.125, 2.5, -0.04, 1.0e20]), ['0.12 2 -0.0 100000000000000000000.000'])).
