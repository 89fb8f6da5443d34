% What the standard asks of the end of a file and of character conversion.

:- include('outcomes.inc').

past_end(Iso, Options, Action-Char) :-
    set_prolog_flag(iso, Iso), open('/dev/null', read, Stream, Options), set_prolog_flag(iso, false),
    once(stream_property(Stream, eof_action(Action))), get_char(Stream, end_of_file),
    catch(get_char(Stream, Char), error(permission_error(input, Char, _), _), true),
    close(Stream).

reads(Conversions, Text, Terms) :-
    open_string(Text, Stream), same_length(Terms, Read),
    setup_call_cleanup(forall(member(From-To, Conversions), char_conversion(From, To)),
                       maplist(read(Stream), Read),
                       forall(member(From-_, Conversions), char_conversion(From, From))),
    close(Stream), same(Read, Terms).

case(all(End, past_end(true, [], End), [error-past_end_of_stream])).
case(all(End, past_end(true, [eof_action(eof_code)], End), [eof_code-end_of_file])).
case(all(End, past_end(false, [], End), [eof_code-end_of_file])).
case(yes(reads([(&)-(',')], 'a&b. ', [(a, b)]))).
case(yes(reads([(^)-''''], '^b+c^. ', ['b+c']))).
case(yes(reads([(^)-''''], '^it^^s^. ', ['it''s']))).
case(yes(reads(['A'-a], '''A+c''+A. ', ['A+c'+a]))).
case(yes(reads(['A'-a, (&)-(','), (^)-''''], 'A&A. ''AAA''. ^A&A^. ', [(a, a), 'AAA', 'a,a']))).
case(yes(reads([(^)-''''], '^aa''+''bb^''. ', [aa+'bb^']))).
case(yes(reads([(&)-(','), (&)-(&)], '& . ', [&]))).
case(yes(reads(['%'-(+)], '0''%%1. ''%''%1. "%"%1. ', [0'% + 1, '%'+1, "%"+1]))).
case(yes(reads(['’'-'''', 'ａ'-a], '’ａ b’. ', ['a b']))).
