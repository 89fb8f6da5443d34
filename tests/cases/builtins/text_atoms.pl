% Atoms, numbers as text, the string predicates and classes of characters.

:- include('outcomes.inc').

case(yes(atom_length('enchanted evening', 17))).
case(yes(atom_length('', 0))).
case(yes(atom_length([], 2))).
case(yes(atom_length('Żółw', 4))).
case(no(atom_length(scarlet, 5))).
case(raises(atom_length(_, 4), instantiation_error)).
case(raises(atom_length(1.23, _), type_error(atom, 1.23))).
case(raises(atom_length(atom, '4'), type_error(integer, '4'))).
case(raises(atom_length(atom, -4), domain_error(not_less_than_zero, -4))).

case(once(atom_concat(hello, ' world', 'hello world'))).
case(all(T, atom_concat(T, ' world', 'small world'), [small])).
case(all(T, atom_concat(small, T, 'small world'), [' world'])).
case(no(atom_concat(hello, ' world', 'small world'))).
case(all(A+B, atom_concat(A, B, 'éa'), [''+'éa', 'é'+a, 'éa'+''])).
case(all(A, atom_concat(A, A, abab), [ab])).
case(raises(atom_concat(small, _, _), instantiation_error)).
case(raises(atom_concat(f(a), iso, _), type_error(atom, f(a)))).
case(raises(atom_concat(_, _, 12), type_error(atom, 12))).

case(all(S, sub_atom(abracadabra, 0, 5, _, S), [abrac])).
case(all(S, sub_atom(abracadabra, _, 5, 0, S), [dabra])).
case(all(L-S, sub_atom(abracadabra, 3, L, 3, S), [5-acada])).
case(all(B-A, sub_atom(abracadabra, B, 2, A, ab), [0-9, 7-2])).
case(all(S, sub_atom(charity, _, 3, _, S), [cha, har, ari, rit, ity])).
case(all(B-L-S, sub_atom(ab, B, L, _, S), [0-0-'', 0-1-a, 0-2-ab, 1-0-'', 1-1-b, 2-0-''])).
case(all(S, sub_atom(abc, 1, _, _, S), ['', b, bc])).
case(all(S, sub_atom(abc, _, _, 1, S), [ab, b, ''])).
case(all(B, sub_atom(aaa, B, _, _, aa), [0, 1])).
case(all(B, sub_atom(ab, B, _, _, ''), [0, 1, 2])).
case(all(B-A, sub_atom('Bartók Béla ó', B, _, A, 'ó'), [4-8, 12-0])).
case(once(sub_atom(abc, _, _, _, b))).
case(once(sub_atom(abc, _, _, 0, bc))).
case(no(sub_atom('Banana', 2, 3, 2, _))).
case(no(sub_atom('Banana', _, 2, _, ana))).
case(no(sub_atom('Banana', 7, 0, _, _))).
case(no(sub_atom('Banana', 99999999999999999999, _, 99999999999999999999, _))).
case(raises(sub_atom(_, 3, 2, _, _), instantiation_error)).
case(raises(sub_atom(f(a), 2, 2, _, _), type_error(atom, f(a)))).
case(raises(sub_atom('Banana', 2, 2, _, 2), type_error(atom, 2))).
case(raises(sub_atom('Banana', -1, a, _, _), type_error(integer, a))).
case(raises(sub_atom('Banana', 2, 3, -4, _), domain_error(not_less_than_zero, -4))).
case(yes(( findall(C, (between(1, 64, I), C is 0x390 + I mod 16 + 1), Cs), atom_codes(Long, Cs),
           findall(C, (sub_atom(Long, _, 1, _, S), char_code(S, C)), Cs), sub_atom(Long, 64, 0, 0, '') ))).

case(all(L, atom_chars([], L), [['[', ']']])).
case(all(A, atom_chars(A, [s, o, p]), [sop])).
case(all(X, atom_chars('North', ['N'|X]), [[o, r, t, h]])).
case(all(A, atom_chars(A, ['1']), ['1'])).
case(no(atom_chars(soap, [s, o, p]))).
case(raises(atom_chars(_, [a|_]), instantiation_error)).
case(raises(atom_chars(_, [a, _]), instantiation_error)).
case(raises(atom_chars(f(a), _), type_error(atom, f(a)))).
case(raises(atom_chars(_, iso), type_error(list, iso))).
case(raises(atom_chars(_, [a, f(b)]), type_error(character, f(b)))).
case(all(L, atom_codes('é', L), [[233]])).
case(raises(atom_codes(_, [0'i, -1]), representation_error(character_code))).
case(raises(atom_codes(_, [0xD800]), representation_error(character_code))).
case(raises(atom_codes(_, [a]), type_error(integer, a))).
case(all(C, char_code(C, 0'c), [c])).
case(no(char_code(b, 84))).
case(raises(char_code(ab, _), type_error(character, ab))).
case(raises(char_code(_, _), instantiation_error)).
case(raises(char_code(a, x), type_error(integer, x))).
case(raises(char_code(_, -2), representation_error(character_code))).

case(all(L, number_chars(33.0, L), [['3', '3', '.', '0']])).
case(yes(number_chars(3.3, ['3', '.', '3', 'E', +, '0']))).
case(all(N, number_codes(N, "-25"), [-25])).
case(all(N, number_codes(N, "\n /* c */ 3"), [3])).
case(all(N, number_codes(N, "0xf"), [15])).
case(all(N, number_codes(N, "0'a"), [97])).
case(all(N, number_codes(N, "-9223372036854775809"), [-9223372036854775809])).
case(all(X, number_chars(12, [X, '2']), ['1'])).
case(raises(number_codes(_, "3 "), syntax_error(_))).
case(raises(number_codes(_, "1e5"), syntax_error(_))).
case(raises(number_codes(1, []), syntax_error(_))).
case(raises(number_chars(_, _), instantiation_error)).
case(raises(number_chars(a, _), type_error(number, a))).
case(raises(number_chars(_, 4), type_error(list, 4))).
case(raises(number_chars(_, ['4', 2]), type_error(character, 2))).
case(all(N, atom_number('1e3', N), [1000.0])).
case(all(A, atom_number(A, -1), ['-1'])).
case(no(atom_number(' 1', _))).
case(no(atom_number('1x', _))).
case(all(N, number_atom(N, '12'), [12])).
case(all(X, (member(T, ["12", "1a", "-", ""]), name(X, T)), [12, '1a', -, ''])).
case(yes(name(1.5, "1.5"))).

case(all(A, atomic_list_concat([a, 1, 2.5, []], A), ['a12.5[]'])).
case(all(A, atomic_list_concat([a, b], ", ", A), ['a, b'])).
case(all(L, atomic_list_concat(L, ', ', 'a, , 1'), [[a, '', '1']])).
case(all(X, atomic_list_concat([a, X], -, 'a-b'), [b])).
case(all(L, atomic_list_concat(L, -, ''), [['']])).
case(raises(atomic_list_concat([a, _], _), instantiation_error)).
case(raises(atomic_list_concat([f(x)], _), type_error(atomic, f(x)))).
case(raises(atomic_list_concat(_, '', abc), domain_error(non_empty_atom, ''))).
case(all(L, split_string("a,b,,c", ",", "", L), [[a, b, '', c]])).
case(all(L, split_string(" a , b ", ",", " ", L), [[a, b]])).
case(all(L, split_string("a  b", " ", " ", L), [[a, b]])).
case(all(L, split_string("  a b ", "", " ", L), [['a b']])).
case(all(V, split_string("key=1", "=", "", ["key", V]), ['1'])).
case(all(U, upcase_atom('żółw ß1', U), ['ŻÓŁW ß1'])).
case(yes(string_lower("AB", "ab"))).
case(all(A, normalize_space(atom(A), '  a \n b '), ['a b'])).
case(all(A, string_concat("n", 1, A), [n1])).
case(all(A, string_concat("ab", A, abc), [c])).
case(all(B, sub_string("hello", B, _, _, "l"), [2, 3])).
case(yes(string_length("", 0))).
case(all(C, (between(0, 3, I), string_code(I, 'éa', C)), [233, 97])).
case(all(S, string_chars(S, [a, b]), [ab])).
case(all(S, atom_string(12, S), ['12'])).
case(all(N, number_string(N, " 42 "), [42])).
case(no(number_string(_, "x"))).
case(no(string(_))).
case(raises((L = [0'a|L], string_length(L, _)), type_error(text, _))).

case(once(char_type('é', alpha))).
case(no(char_type('1', alpha))).
case(all(W, code_type(0'7, digit(W)), [7])).
case(all(C, char_type(C, xdigit(10)), ['A', a])).
case(once(char_type(_, digit(5)))).
case(all(C, char_type(C, white), ['\t', ' '])).
case(all(L, char_type('A', upper(L)), [a])).
case(all(U, code_type(U, upper(0'a)), [0'A])).
case(all(U, char_type(U, to_upper(a)), ['A'])).
case(all(L, char_type(L, to_lower('A')), [a])).
case(yes((char_type(x, T), T == csymf))).
case(no(code_type(-1, space))).
case(yes(code_type(-1, end_of_file))).
case(raises(char_type(a, vowel), domain_error(char_type, vowel))).
