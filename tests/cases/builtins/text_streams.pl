% Streams, reading, operators, flags and files.

:- include('outcomes.inc').

% Runs Goal with Stream reading a file that holds the bytes.
reading(Bytes, Options, Stream, Goal) :-
    tmp_file(case, File),
    open(File, write, Out, [type(binary)]), forall(member(Byte, Bytes), put_byte(Out, Byte)), close(Out),
    setup_call_cleanup(open(File, read, Stream, Options), Goal, ( close(Stream), delete_file(File) )).

% The bytes that Goal writes to Stream.
written(Options, Stream, Goal, Bytes) :-
    tmp_file(case, File),
    setup_call_cleanup(open(File, write, Stream, Options), Goal, close(Stream)),
    read_file_to_codes(File, Bytes, [type(binary)]), delete_file(File).

lines(Stream, Lines) :-
    read_line_to_string(Stream, Line),
    ( Line == end_of_file -> Lines = [] ; Lines = [Line|More], lines(Stream, More) ).

same_text([0'a, 10, 0xC3, 0xA9, 10]).
same_text([0'a, 13, 10, 0xC3, 0xA9]).
same_text([0xEF, 0xBB, 0xBF, 0'a, 13, 10, 0xC3, 0xA9, 13, 10]).
same_text([0xFF, 0xFE, 0'a, 0, 13, 0, 10, 0, 0xE9, 0]).
same_text([0xFE, 0xFF, 0, 0'a, 0, 10, 0, 0xE9, 0, 10]).

case(all(L, reading(Bytes, [], S, lines(S, L)), [[a, é]])) :- same_text(Bytes).
case(all(L, reading([0xE9], [encoding(iso_latin_1)], S, lines(S, L)), [[é]])).
case(all(C, reading([0xFF, 0xFE, 0x3D, 0xD8, 0, 0xDE], [], S, get_code(S, C)), [0x1F600])).
case(yes(reading([0xEF, 0xBB, 0xBF], [], S, at_end_of_stream(S)))).
case(raises(reading([0'a, 0xE9, 0'b], [], S, lines(S, _)), representation_error(character))).
case(raises(reading([0'a, 0xC3], [], S, read(S, _)), representation_error(character))).
case(yes(reading([0xE9, 0'b], [], S, ( catch(get_char(S, _), _, true), get_char(S, b) )))).
case(all(B, written([encoding(utf16le)], S, put_char(S, é), B), [[0xFF, 0xFE, 0xE9, 0]])).
case(all(B, written([bom(true)], S, nl(S), B), [[0xEF, 0xBB, 0xBF, 10]])).
case(yes(written([encoding(ascii)], S, catch(put_char(S, é), error(representation_error(_), _), true), []))).
case(yes(written([], S, ( write(S, a), stream_property(S, position(P)), write(S, bc), set_stream_position(S, P),
                          write(S, x) ), "axc"))).

case(yes(reading("ab", [], S, ( peek_char(S, a), get_char(S, a), peek_code(S, 0'b), \+ get_code(S, 0'x),
                                stream_property(S, end_of_stream(at)), peek_char(S, end_of_file), get_code(S, -1),
                                stream_property(S, end_of_stream(past)), get_char(S, end_of_file) )))).
case(yes(reading([13, 10], [type(binary)], S, ( peek_byte(S, 13), get_byte(S, 13), get_byte(S, 10), get_byte(S, -1) )))).
case(yes(reading("a\nb\tc", [], S, ( skip(S, 9), line_count(S, 2), line_position(S, 8), character_count(S, 4) )))).
case(yes(reading("a. b. ", [], S, ( read(S, a), stream_property(S, position(P)), read(S, b), read(S, end_of_file),
                                    set_stream_position(S, P), read(S, b) )))).
case(yes(reading("a", [alias(in)], S, ( stream_property(T, alias(in)), T == S, set_input(in), get_char(a) )))).
case(yes(( current_input(S), stream_property(S, alias(user_input)), stream_property(S, eof_action(reset)) ))).
case(once(stream_property(_, alias(user_error)))).
case(yes(reading("a\nb", [], S, ( read_line_to_codes(S, A, B), read_line_to_codes(S, B, _), A == "a\nb" )))).
case(raises(reading("", [eof_action(error)], S, ( get_char(S, _), get_char(S, _) )),
            permission_error(input, past_end_of_stream, _))).
case(raises(reading("a", [], S, get_byte(S, _)), permission_error(input, text_stream, _))).
case(raises(reading("a", [type(binary)], S, read(S, _)), permission_error(input, binary_stream, _))).
case(raises(reading("a", [type(binary)], S, get_byte(S, 256)), type_error(in_byte, 256))).
case(raises(( reading("", [], S, true), get_char(S, _) ), existence_error(stream, _))).
case(raises(get_char(1), type_error(in_character, 1))).
case(raises(get_code(p), type_error(integer, p))).
case(raises(get_code(-2), representation_error(in_character_code))).
case(raises(get_char(user_output, _), permission_error(input, stream, user_output))).
case(raises(put_char(ab), type_error(character, ab))).
case(raises(put_code(-1), representation_error(character_code))).
case(raises(put_byte(_), instantiation_error)).
case(raises(put_byte(user_output, 1), permission_error(output, text_stream, user_output))).
case(raises(flush_output(user_input), permission_error(output, stream, user_input))).
case(raises(current_output(1), domain_error(stream, 1))).
case(raises(stream_property(foo, _), domain_error(stream, foo))).
case(raises(stream_property(_, foo), domain_error(stream_property, foo))).
case(raises(set_stream_position(user_input, foo), domain_error(stream_position, foo))).
case(raises(( stream_property(user_input, position(P)), set_stream_position(user_input, P) ),
            permission_error(reposition, stream, user_input))).
case(raises(close(user_input, [foo]), domain_error(close_option, foo))).
case(yes(( close(user_output), is_stream(user_output) ))).
case(raises(open(_, read, _), instantiation_error)).
case(raises(open(f, 1, _), type_error(atom, 1))).
case(raises(open(f, red, _), domain_error(io_mode, red))).
case(raises(open(f, read, s), uninstantiation_error(s))).
case(raises(open(f(1), read, _), domain_error(source_sink, f(1)))).
case(raises(open(f, read, _, [bar]), domain_error(stream_option, bar))).
case(raises(open(f, read, _, [_]), instantiation_error)).
case(raises(open('no such file', read, _), existence_error(source_sink, 'no such file'))).
case(raises(open('.', read, _), permission_error(open, source_sink, '.'))).
case(raises(open(f, write, _, [alias(user_input)]), permission_error(open, source_sink, alias(user_input)))).
case(raises(open(f, append, _, [reposition(true)]), permission_error(open, source_sink, reposition(true)))).
case(yes(( tmp_file(case, F), tell(F), write('a. '), tell(user), tell(F), telling(F), write('b. '), told,
           append(F), write('c.'), told, see(F), read(a), seen, seeing(user), size_file(F, 8),
           read_file_to_terms(F, [a, b, c], []), read_file_to_string(F, 'a. b. c.', []), delete_file(F),
           \+ exists_file(F) ))).

case(all(T-Vs-Ns-Ss, reading("f(A, _, _B, A).", [], S, read_term(S, T, [variables(Vs), variable_names(Ns), singletons(Ss)])),
         [f(A, X, B, A)-[A, X, B]-['A'=A, '_B'=B]-['_B'=B]])).
case(yes(reading("% c\n\n  a.", [], S, ( read_term(S, a, [line(3), term_position(P)]),
                                         stream_position_data(line_position, P, 2) )))).
case(yes(reading("\"a\". ", [], S, read_term(S, a, [double_quotes(atom)])))).
case(yes(reading("a b. c.", [], S, ( catch(read(S, _), error(syntax_error(_), _), true), read(S, c) )))).
case(no(reading("a b.", [], S, read_term(S, _, [syntax_errors(quiet)])))).
case(raises(reading("a", [], S, read(S, _)), syntax_error(_))).
case(raises(read_term(_, [foo]), domain_error(read_option, foo))).
case(all(T-B, atom_to_term('p(X, Y, X)', T, B), [p(X, Y, X)-['X'=X, 'Y'=Y]])).
case(all(A, term_to_atom('A'+[1], A), ['''A''+[1]'])).
case(all(T, term_string(T, "1 + 2."), [1+2])).
case(raises(term_to_atom(_, 'f('), syntax_error(_))).
case(yes(( open_string("a. b", S), read(S, a), read_string(S, 2, ' b'), close(S) ))).

case(yes(( op(30, xfy, [++, --]), current_op(30, xfy, --), term_to_atom(++(a, b), 'a ++ b'), op(0, xfy, [++, --]),
           \+ current_op(_, _, ++) ))).
case(all(P-T, current_op(P, T, -), [200-fy, 500-yfx])).
case(raises(op(max, xfy, ++), type_error(integer, max))).
case(raises(op(1201, xfy, ++), domain_error(operator_priority, 1201))).
case(raises(op(30, _, ++), instantiation_error)).
case(raises(op(30, xfy, [a|_]), instantiation_error)).
case(raises(op(30, yfy, ++), domain_error(operator_specifier, yfy))).
case(raises(op(30, xfy, 0), type_error(list, 0))).
case(raises(op(30, xfy, [a, a+b]), type_error(atom, a+b))).
case(raises(op(30, xf, +), permission_error(create, operator, +))).
case(raises(op(30, xfy, [a, ',']), permission_error(modify, operator, ','))).
case(no(current_op(_, _, a))).
case(raises(current_op(1201, _, _), domain_error(operator_priority, 1201))).
case(raises(current_op(_, 0, _), domain_error(operator_specifier, 0))).
case(raises(current_op(_, _, 5), type_error(atom, 5))).
case(yes(( char_conversion(&, ','), current_char_conversion(&, ','), current_prolog_flag(char_conversion, on),
           term_to_atom(T, 'a & ''&'''), char_conversion(&, &), T == (a, &) ))).
case(raises(char_conversion(ab, c), representation_error(character))).
case(raises(current_char_conversion(1, _), type_error(character, 1))).

case(once(current_prolog_flag(bounded, false))).
case(all(F, current_prolog_flag(F, toward_zero), [integer_rounding_function])).
case(raises(current_prolog_flag(5, _), type_error(atom, 5))).
case(raises(current_prolog_flag(warning, _), domain_error(prolog_flag, warning))).
case(raises(set_prolog_flag(_, off), instantiation_error)).
case(raises(set_prolog_flag(date, 'July 1988'), domain_error(prolog_flag, date))).
case(raises(set_prolog_flag(debug, trace), domain_error(flag_value, debug+trace))).
case(raises(set_prolog_flag(max_arity, 40), permission_error(modify, flag, max_arity))).
case(raises(set_prolog_flag(prefer_rationals, true), domain_error(flag_value, prefer_rationals+true))).
case(yes(( create_prolog_flag(own, 1, []), create_prolog_flag(own, 2, [keep(true)]), current_prolog_flag(own, 1),
           set_prolog_flag(own, f(x)), current_prolog_flag(own, f(x)) ))).

case(yes(( tmp_file(case, D), make_directory(D), exists_directory(D), working_directory(Old, D), tell(b), told,
           rename_file(b, a), directory_files('.', ['.', '..', a]), delete_file(a), working_directory(_, Old),
           delete_directory(D) ))).
case(raises(delete_file('no such file'), existence_error(file, 'no such file'))).
case(yes(absolute_file_name('/a/./b/../c', '/a/c'))).
case(all(D-B, ( member(P, ['/a/b', '/a', a, 'a/b/']), file_directory_name(P, D), file_base_name(P, B) ),
         ['/a'-b, (/)-a, '.'-a, a-b])).
case(all(B-E, ( member(N, ['a.b.c', 'a.b/c']), file_name_extension(B, E, N) ), ['a.b'-c, 'a.b/c'-''])).
case(all(N, file_name_extension(a, '.pl', N), ['a.pl'])).
case(yes(( setenv('TLLP_CASE', 3), getenv('TLLP_CASE', '3'), shell('exit $TLLP_CASE', 3), unsetenv('TLLP_CASE'),
           \+ getenv('TLLP_CASE', _) ))).
case(yes(( statistics(runtime, [T, _]), integer(T), statistics(cputime, C), float(C), real_time(A), sleep(0.01),
           real_time(B), B > A ))).
