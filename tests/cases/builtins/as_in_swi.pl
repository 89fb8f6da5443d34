% Corners in which programs for SWI-Prolog expect its answers.

:- include('outcomes.inc').

prints(Goal, Text) :- with_output_to(atom(Printed), Goal), same(Printed, Text).
values(Name, Goal, Values) :- findall(Value, ( Goal, nb_getval(Name, Value) ), Found), same(Found, Values).

case(yes(prints(( write('Name: '), format("~w~t~10+|", [c]) ), 'Name: c   |'))).
case(yes(prints(( write(abcdef), format("~w~t~4+~w~t~4+|", [a, b]) ), 'abcdefab   |'))).
case(yes(prints(( write(ab), format("~|~w~t~4+|", [c]) ), 'abc   |'))).
case(all(A, term_to_atom(f('$VAR'(1)), A), ['f(''$VAR''(1))'])).
case(all(T, ( term_string('$VAR'(1), Text), term_string(T, Text) ), ['$VAR'(1)])).

case(yes(values(a, ( nb_setval(a, 1), ( b_setval(a, 2), nb_setval(a, f(3)), fail ; true ) ), [f(3)]))).
case(yes(values(b, ( b_setval(b, 0), nb_setval(b, 3), fail ; true ), [3]))).
case(yes(values(c, ( b_setval(c, 1), nb_setval(c, 2), ( b_setval(c, 3), ( b_setval(c, 4) ; true ) ; true ) ), [4, 3, 2]))).
case(yes(values(d, ( b_setval(d, 1), ( b_setval(d, 2), nb_setval(d, 3), b_setval(d, 4) ; true ; b_setval(d, 5) ) ), [4, 3, 5]))).
case(no(( nb_setval(e, 1), ( b_setval(e, 2), nb_delete(e), fail ; nb_current(e, _) ) ))).

case(yes(prints(writef('%5L|%5R|%5C|%4c|%2l|', [a, f(x), c, d, long]), 'a    | f(x)|  c  |  d |long |'))).
case(yes(prints(writef('%q %s %n %r%f %w %5x 9%', ['A', "ab", 65, x, 3]), '''A'' ab A xxx %w %5x 9%'))).
case(yes(prints(writef('a\\tb\\\\\\%w\\0659\\l\\z', [c]), 'a\tb\\%wA9\n\\z'))).

case(all(C, ( member(Text, ["1", "_", "A", "É", "b"]), phrase(alpha_to_lower(C), Text) ), "aéb")).
case(all(N, ( member(Text, ["-f", "+f", "-"]), phrase(xinteger(N), Text) ), [-15, 15])).
case(all(N, ( phrase(xinteger(-15), Text), phrase(xinteger(N), Text) ), [-15])).
case(all(F, ( member(Text, ["12", "1.5", "1e3"]), phrase(float(F), Text) ), [1.5, 1000.0])).
case(all(L, phrase(( alpha_to_lower(0'a), nonblanks("bc"), string_without(",", "d"), xdigits([14, 15]), atom(g(h)) ), L),
         ["abcdefg(h)"])).
case(no(phrase(string_without(",", "a,"), _))).
case(all(L-R, ( member(Text, ["1,2", "1,2,", "a"]), phrase(sequence(digit, ",", L), Text, R) ), ["12"-[], []-"a"])).
case(all(L, phrase(sequence(digit, ",", "12"), L), ["1,2"])).
case(all(A, downcase_atom('İ', A), [i])).
case(all(Name, ( member(Path, ['/', '//', '/a/', '']), file_base_name(Path, Name) ), [/, /, a, ''])).
