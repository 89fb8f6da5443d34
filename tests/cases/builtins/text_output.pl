% Writing terms, and format/2.

:- include('outcomes.inc').

:- op(9, fy, fy), op(9, yf, yf), op(9, yfx, yfx), op(9, xfy, xfy), op(100, fx, ' op'), op(100, xf, '').

portray(secret(_)) :- write('<hidden>').

case(all(Text, with_output_to(atom(Text), Goal), [Wanted])) :- writes(Goal, Wanted).
case(raises(write(_, a), instantiation_error)).
case(raises(write(nowhere, a), existence_error(stream, nowhere))).
case(raises(write(1, a), domain_error(stream_or_alias, 1))).
case(raises(write(user_input, a), permission_error(output, stream, user_input))).
case(raises(write_term(a, [quoted(true)|_]), instantiation_error)).
case(raises(write_term(a, [quoted(_)]), instantiation_error)).
case(raises(write_term(a, 2), type_error(list, 2))).
case(raises(write_term(a, [foo]), domain_error(write_option, foo))).
case(raises(write_term(a, [quoted(yes)]), domain_error(write_option, quoted(yes)))).
case(raises(write_term(a, [variable_names([_ = _])]), instantiation_error)).
case(raises(write_term(a, [variable_names([1 = _])]), domain_error(write_option, _))).
case(raises(format(atom(_), '~w', []), format('not enough arguments'))).
case(raises(format(atom(_), a, [b]), format('too many arguments'))).
case(raises(format(atom(_), '~z', [b]), format(_))).
case(raises(format(atom(_), '~', []), format(_))).
case(raises(format(atom(_), '~r', [1]), format(_))).
case(raises(format(atom(_), '~d', [1.5]), type_error(integer, 1.5))).
case(raises(format(atom(_), '~99999999999999999999999|', []), resource_error(_))).
case(raises(format(atom(_), '~*c', [1000000000000, 0'x]), resource_error(_))).
case(raises(format(atom(_), '~1000000000000f', [1.0]), resource_error(_))).
case(raises(format(_, []), instantiation_error)).
case(all(C, format(codes(C, [end]), '~w', [a]), [[0'a, end]])).
case(all(C, format(chars(C), '~w', [ab]), [[a, b]])).
case(raises(with_output_to(nothing, true), domain_error(output_sink, nothing))).
case(yes(( current_output(S), \+ with_output_to(atom(_), fail), catch(with_output_to(atom(_), throw(up)), up, true),
           current_output(S) ))).

writes(writeq(Term), Text) :- quoted(Term, Text).
writes(format(Format, Arguments), Text) :- formatted(Format, Arguments, Text).
writes(write(['A b'|'$VAR'(27)]), '[A b|B1]').
writes(write_term('$VAR'(1), [quoted(true)]), '''$VAR''(1)').
writes(write_canonical([1, {a}, 1+2]), '''.''(1,''.''({}(a),''.''(+(1,2),[])))').
writes(write_term(f(X, Y, X), [variable_names(['X'=X, 'Y'=Y, 'Z'=X])]), 'f(X,Y,X)').
writes(write_term([a, b, c, d], [max_depth(3)]), '[a,b|...]').
writes(write_term(f(g(h(i(j)))), [max_depth(3)]), 'f(g(h(...)))').
writes(write_term(f(a, [b, c], (d, e)), [spacing(next_argument)]), 'f(a, [b, c], (d, e))').
writes(write_term((a, b), [priority(999)]), '(a,b)').
writes(write_term(+, [fullstop(true), nl(true)]), '+ .\n').
writes(print([secret(1), 'A']), '[<hidden>,''A'']').
writes((X = f(X), writeq(X)), '@(_S1,[_S1=f(_S1)])').
writes((X = [a|X], writeq([b|X])), '@([b|_S1],[_S1=[a|_S1]])').
writes((X = X+1, writeq(-X)), '@(-_S1,[_S1=_S1+1])').
writes((X = [a|X], write_term(X, [max_depth(3)])), '[a,a|...]').
writes((tab(1+1), put(0'a), put_char(b), put_code(233), writeln(c)), '  abéc\n').
writes((write(abc), format('~t~w~6|~N~N', [x])), 'abc  x\n').

quoted((a :- b, c ; d -> e), 'a:-b,c;d->e').
quoted(1-(2-3)-4, '1-(2-3)-4').
quoted(1*(2+3), '1*(2+3)').
quoted(f(x) is [a] mod -1, 'f(x)is [a]mod -1').
quoted(a = \b, 'a= \\b').
quoted(1 - -1, '1- -1').
quoted(-(1), '- (1)').
quoted(-(-(1)), '- - (1)').
quoted(-(-1), '- -1').
quoted(-(1^2), '- (1^2)').
quoted(-(1)^2, '(- (1))^2').
quoted(-1^2, '-1^2').
quoted(-a, '-a').
quoted(-(a*b), '- (a*b)').
quoted(-(-), '- (-)').
quoted(-[1], '-[1]').
quoted(\+ (a, b), '\\+ (a,b)').
quoted((-)-(-), '(-)-(-)').
quoted(f(:-, -, [-], (a :- b), ',', '|'), 'f(:-,-,[-],(a:-b),'','',''|'')').
quoted({a, b}, '{a,b}').
quoted('{}'(a, b), '{}(a,b)').
quoted('|'(a, b), 'a|b').
quoted(['', 'it''s', '\n', '/*', '.', [], é, 'É'], '['''',''it''''s'',''\\n'',''/*'',''.'',[],é,''É'']').
quoted(['$VAR'(0), '$VAR'(-1), '$VAR'(a)], '[A,''$VAR''(-1),''$VAR''(a)]').
quoted(yf(fy(1)), '(fy 1)yf').
quoted(fy(yf(1)), 'fy 1 yf').
quoted(yfx(fy(1), 2), '(fy 1)yfx 2').
quoted(yfx(xfy(1, 2), 3), '(1 xfy 2)yfx 3').
quoted(' op'('1 '), ''' op'' ''1 ''').
quoted(''(0), '0 ''''').
quoted([1.0, -0.0, 0.1, 1.0e10, 1.0e15, 1.0e100, 1.5e-7], '[1.0,-0.0,0.1,10000000000.0,1.0e+15,1.0e+100,1.5e-7]').
quoted(1 - -99999999999999999999, '1- -99999999999999999999').

formatted("", [], '').
formatted("~w and ~q~i~~~2n", ['A', 'B', c], 'A and ''B''~\n\n').
formatted('~w', hello, hello).
formatted('~a ~a ~s ~s', [a, [], "bc", []], 'a [] bc ').
formatted('~p ~k ~W', [secret(1), 1+'A', 'B', [quoted(true)]], '<hidden> +(1,''A'') ''B''').
formatted('~c~3c~*c', [0'a, 0'b, 2, 233], 'abbbéé').
formatted('~d ~2d ~D ~2D ~I', [-7, -5, -123456, 123456789, 1000000], '-7 -0.05 -123,456 1,234,567.89 1_000_000').
formatted('~8r ~16r ~16R', [8, -255, 255], '10 -ff FF').
formatted('~f ~2f ~0f ~1f', [1.5, 2, 2.6, 1/4.0], '1.500000 2.00 3 0.2').
formatted('~2f', [123456789012345678901234567890], '123456789012345678901234567890.00').
formatted('~e ~2e ~g ~g ~3g', [1.5, 12345, 0.1, 1.0e10, 1234.5], '1.500000e+00 1.23e+04 0.1 1e+10 1.23e+03').
formatted('~w~6|~w~t~4+~t~w~4+', [a, b, c], 'a     b      c').
formatted('~ta~t~6|~`-t~9|', [], '  a   ---').
formatted('~w~3|~w~4+|', [abcde, f], 'abcdef   |').
formatted('ab~tc~n~t~w~3+', [é], 'abc\n  é').
formatted('<~@>', [write(x)], '<x>').
