% stdin: first line
% stdin: second
% stdin: third
% Lazy lists of codes. A stressed run has very short pieces, and keeps only a few in memory.

:- include('outcomes.inc').

with_file(Format, File) :-
    tmp_file(lazy, File), open(File, write, S, [encoding(iso_latin_1)]), format(S, Format, []), close(S).

parses(Format, Body) :- with_file(Format, File), call_cleanup(phrase_from_file(Body, File), delete_file(File)).

text([]) --> [].
text([C|Cs]) --> [C], text(Cs).

rest(Rest, Rest, []).

skip_to(C) --> [C], !.
skip_to(C) --> [_], skip_to(C).

length_of(N, N) --> \+ [_], !.
length_of(N0, N) --> [_], { N1 is N0 + 1 }, length_of(N1, N).

case(once(parses('', []))).
case(once(parses('abc', "abc"))).
case(no(parses('abc', "ab"))).
case(all(L, parses('abc', (text(Front), text(_), { length(Front, L) })), [0, 1, 2, 3])).
case(yes(parses('\xef\\xbb\\xbf\a\r\nb\r\xc3\\xa9\', [0'a, 10, 0'b, 13, 0'é]))).
case(yes(( with_file('\xe9\', File), phrase_from_file([0'é], File, [encoding(iso_latin_1)]), delete_file(File) ))).
case(yes(parses('~`at~200|b', (skip_to(0'c) ; length_of(0, 201))))).
% What is left outlives the call, the file and many other lists.
case(yes(( parses('key=~`vt~60|', (skip_to(0'=), rest(Rest))), forall(between(1, 20, _), parses('~`xt~40|', rest(_))),
           format(codes(Rest), '~`vt~56|', []) ))).
case(yes(parses('ab\ncdefghijkl!m', (skip_to(0'!), lazy_list_character_count(14), lazy_list_location(file(_, 2, 11, 14)), "m")))).
case(yes(catch(parses('a\nb!c', (skip_to(0'!), syntax_error(odd))), error(syntax_error(odd), file(_, 2, 2, 4)), true))).
case(yes(phrase(lazy_list_character_count(end_of_file-2), "ab", _))).
case(yes(catch(( parses('one\ntwo\nth\xff\ree', length_of(0, _)), fail ), error(representation_error(_), context(_, Why)),
               sub_atom(Why, _, _, _, ':3:3: byte 0xFF')))).
case(raises(parses('one\ntwo\nth\xff\ree', "one\ntwo\nthree"), representation_error(character))).
case(raises(( parses('one\ntwo\nth\xff\ree', rest(Rest)), atom_codes(_, Rest) ), representation_error(character))).
case(yes(( open_string("skipped\nkept", S), read_line_to_codes(S, _), phrase_from_stream("kept", S), get_char(S, end_of_file) ))).
case(yes(( read_line_to_codes(user_input, "first line"), stream_to_lazy_list(user_input, Codes),
           phrase((skip_to(0'h), lazy_list_location(stream(_, 3, 2, 20))), Codes, _), Codes == "second\nthird\n" ))).
case(raises(phrase_from_file([], '/no/such/file'), existence_error(source_sink, _))).
case(raises(phrase_from_stream([], user_output), permission_error(input, stream, _))).
