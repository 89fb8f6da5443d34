% More for text: library(ctypes), library(charsio), library(codesio), library(readln), encodings and digests.

:- meta_predicate
    with_output_to_chars(0, -), with_output_to_chars(0, -, ?), with_output_to_codes(0, -), with_output_to_codes(0, -, ?),
    with_output_to_chars(0, -, -, ?), with_output_to_codes(0, -, -, ?).

%! is_alnum(Code): As code_type/2. Likewise for `alpha`, `ascii`, `cntrl`, `csym`, `csymf`, `digit`, `endfile`, `endline`, `graph`, `lower`, `newline`, `newpage`, `period`, `print`, `punct`, `quote`, `space`, `upper` and `white`.
is_alnum(Code) :- code_type(Code, alnum).
is_alpha(Code) :- code_type(Code, alpha).
is_ascii(Code) :- code_type(Code, ascii).
is_cntrl(Code) :- code_type(Code, cntrl).
is_csym(Code) :- code_type(Code, csym).
is_csymf(Code) :- code_type(Code, csymf).
is_digit(Code) :- code_type(Code, digit).
is_endline(Code) :- code_type(Code, end_of_line).
is_graph(Code) :- code_type(Code, graph).
is_lower(Code) :- code_type(Code, lower).
is_newline(Code) :- code_type(Code, newline).
is_period(Code) :- code_type(Code, period).
is_print(Code) :- code_type(Code, print).
is_punct(Code) :- code_type(Code, punct).
is_quote(Code) :- code_type(Code, quote).
is_space(Code) :- code_type(Code, space).
is_upper(Code) :- code_type(Code, upper).
is_white(Code) :- code_type(Code, white).
is_endfile(-1).
is_newpage(12).

%! is_digit(Code, Base, Weight): Code is the digit of this weight.
is_digit(Code, Base, Weight) :-
    ( nonvar(Code) -> '$case_of_code'(downcase_atom, Code, Lower) ; Lower = Code ),
    ( nonvar(Lower) -> once(nth0(Weight, `0123456789abcdefghijklmnopqrstuvwxyz`, Lower)) ; nth0(Weight, `0123456789abcdefghijklmnopqrstuvwxyz`, Lower) ),
    between(2, 36, Base), Weight < Base.

%! is_paren(Open, Close): The codes of a pair of brackets.
is_paren(Open, Close) :- member([Open, Close], [`()`, `[]`, `{}`]).

%! to_lower(Code, Lower): The code in lower case.
to_lower(Code, Lower) :- '$case_of_code'(downcase_atom, Code, Lower).

%! to_upper(Code, Upper): The code in upper case.
to_upper(Code, Upper) :- '$case_of_code'(upcase_atom, Code, Upper).

%! upper_lower(Upper, Lower): The codes of the two cases of a letter.
upper_lower(Upper, Lower) :-
    (   nonvar(Lower) -> '$case_of_code'(upcase_atom, Lower, Upper)
    ;   ( var(Upper) -> between(0'A, 0'Z, Upper) ; true ), '$case_of_code'(downcase_atom, Upper, Lower)
    ),
    Upper \== Lower.

'$case_of_code'(Case, Given, Changed) :-
    ( atom(Given) -> Char = Given ; char_code(Char, Given) ),
    ( Case == upcase_atom -> upcase_atom(Char, Other) ; downcase_atom(Char, Other) ),
    ( atom_codes(Other, [Code]) -> Changed = Code ; char_code(Char, Changed) ).

%! with_output_to_codes(Goal, Codes, Tail): As with_output_to/2. The tail may be left out, or a stream may come before Codes. Likewise with_output_to_chars/2,3,4, which also give codes.
with_output_to_codes(Goal, Codes) :- with_output_to(codes(Codes), Goal).
with_output_to_codes(Goal, Codes, Tail) :- with_output_to(codes(Codes, Tail), Goal).
with_output_to_codes(Goal, Stream, Codes, Tail) :- with_output_to(codes(Codes, Tail), ( current_output(Stream), Goal )).
with_output_to_chars(Goal, Codes) :- with_output_to_codes(Goal, Codes).
with_output_to_chars(Goal, Codes, Tail) :- with_output_to_codes(Goal, Codes, Tail).
with_output_to_chars(Goal, Stream, Codes, Tail) :- with_output_to_codes(Goal, Stream, Codes, Tail).

%! format_to_codes(Format, Arguments, Codes, Tail): As format/3. Likewise format_to_chars/4, and for a term write_to_codes/3, write_to_chars/3, atom_to_chars/2,3 and number_to_chars/2,3. In the `swi` dialect, the forms without a tail take this order too.
format_to_codes(Format, Arguments, Codes, Tail) :- format(codes(Codes, Tail), Format, Arguments).
format_to_chars(Format, Arguments, Codes, Tail) :- format(codes(Codes, Tail), Format, Arguments).
write_to_codes(Term, Codes, Tail) :- format(codes(Codes, Tail), '~w', [Term]).
write_to_chars(Term, Codes, Tail) :- write_to_codes(Term, Codes, Tail).
atom_to_chars(Term, Codes) :- write_to_codes(Term, Codes, []).
atom_to_chars(Term, Codes, Tail) :- write_to_codes(Term, Codes, Tail).
number_to_chars(Number, Codes) :- number_to_chars(Number, Codes, []).
number_to_chars(Number, Codes, Tail) :- must_be(number, Number), write_to_codes(Number, Codes, Tail).

%! write_term_to_codes(Term, Codes, Tail, Options): As write_term/2. The tail may be left out.
write_term_to_codes(Term, Codes, Options) :- write_term_to_codes(Term, Codes, [], Options).
write_term_to_codes(Term, Codes, Tail, Options) :- format(codes(Codes, Tail), '~W', [Term, Options]).

%! read_term_from_codes(Codes, Term, Options): As read_term/2. So is read_term_from_chars/3.
read_term_from_codes(Codes, Term, Options) :- atom_codes(Text, Codes), read_term_from_atom(Text, Term, Options).
read_term_from_chars(Codes, Term, Options) :- read_term_from_codes(Codes, Term, Options).

%! open_codes_stream(Codes, Stream): As open_string/2. So is open_chars_stream/2.
open_codes_stream(Codes, Stream) :- open_string(Codes, Stream).
open_chars_stream(Codes, Stream) :- open_string(Codes, Stream).

%! swritef(String, Format, Arguments): What writef/2 would write. swritef/2 takes no arguments.
swritef(String, Format) :- swritef(String, Format, []).
swritef(String, Format, Arguments) :-
    '$begin_capture'(string(String), Out),
    catch(writef(Format, Arguments), Ball, ( '$end_capture'(Out), throw(Ball) )),
    '$end_capture'(Out, string(String)).

%! atom_prefix(Text, Prefix): Text starts with Prefix.
atom_prefix(Text, Prefix) :- sub_atom(Text, 0, _, _, Prefix), !.

%! readln(Words): The words, numbers and other characters of a line of input. readln/2 also gives the code that ended it, or `end_of_file`.
readln(Words) :- readln(Words, _).
readln(Words, Last) :- readln(Words, Last, _, _, uppercase).

%! readln(Words, Last, Stops, WordCodes, Case): The same up to one of Stops, with more codes for words, and perhaps in `lowercase`. An unbound argument takes its default.
readln(Words, Last, Stops, WordCodes, Case) :-
    ( var(Stops) -> Ends = [10] ; string_codes(Stops, Ends) ),
    ( var(WordCodes) -> Extra = `_0123456789` ; string_codes(WordCodes, Extra) ),
    '$codes_through'(Ends, Given, Last),
    ( Case \= lowercase -> Codes = Given ; maplist('$case_of_code'(downcase_atom), Given, Codes) ),
    '$line_words'(Extra, Found, Codes, []), !,
    Words = Found.

'$codes_through'(Ends, Codes, Last) :-
    get_code(Code),
    (   Code < 0 -> Codes = [], Last = end_of_file
    ;   Code =:= 0'\\, get_code(Escaped), Escaped >= 0 -> Codes = [Escaped|Rest], '$codes_through'(Ends, Rest, Last)
    ;   memberchk(Code, Ends) -> Codes = [Code], Last = Code
    ;   Codes = [Code|Rest], '$codes_through'(Ends, Rest, Last)
    ).

'$line_words'(Extra, Words) -->
    blanks,
    (   ( '$decimal_text'(Codes) -> [] ; '$word_codes'(Extra, Codes), { Codes \== [] } -> [] ; [Code], { Codes = [Code] } )
    ->  { name(Word, Codes), Words = [Word|Others] }, '$line_words'(Extra, Others)
    ;   { Words = [] }
    ).

'$decimal_text'(Codes) -->
    digits(Whole), ( ".", digit(First) -> digits(Rest), { append([0'0|Whole], [0'., First|Rest], Codes) } ; { Whole \== [], Codes = Whole } ).

'$word_codes'(Extra, Codes) -->
    (   [Code], { code_type(Code, csymf), Code =\= 0'_ -> true ; memberchk(Code, Extra) }
    ->  { Codes = [Code|Rest] }, '$word_codes'(Extra, Rest)
    ;   { Codes = [] }
    ).

%! tokenize_atom(Text, Tokens): The numbers, words and other visible characters of a text.
tokenize_atom(Text, Tokens) :- string_codes(Text, Codes), '$text_tokens'(Found, Codes, []), !, Tokens = Found.

'$text_tokens'(Tokens) -->
    blanks,
    (   (   \+ "+", number(Token) -> []
        ;   \+ "+", integer(Token) -> []
        ;   '$word_codes'(`0123456789`, [First|Rest]) -> { atom_codes(Token, [First|Rest]) }
        ;   [Code], { char_code(Token, Code) }
        )
    ->  { Tokens = [Token|Others] }, '$text_tokens'(Others)
    ;   { Tokens = [] }
    ).

%! utf8_codes(Codes)//: The bytes of these characters in UTF-8, in either direction.
utf8_codes([Code|Codes]) --> ( { nonvar(Code) } -> '$utf8_bytes'(Code) ; '$utf8_code'(Code) ), !, utf8_codes(Codes).
utf8_codes([]) --> [].

'$utf8_bytes'(Code) -->
    (   { Code < 0x80 } -> [Code]
    ;   { More is (msb(Code) - 1) // 5, First is (0xff80 >> More) /\ 0xff \/ (Code >> (6 * More)) }, [First], '$utf8_later_bytes'(More, Code)
    ).

'$utf8_later_bytes'(More, Code) -->
    ( { succ(Fewer, More) } -> { Byte is 0x80 \/ ((Code >> (6 * Fewer)) /\ 0x3f) }, [Byte], '$utf8_later_bytes'(Fewer, Code) ; [] ).

'$utf8_code'(Code) -->
    [First],
    (   { First < 0x80 } -> { Code = First }
    ;   { First >= 0xc0, First < 0xfe, More is 6 - msb(0xff - First), High is First /\ (0x3f >> More) }, '$utf8_later_bits'(More, High, Code)
    ).

'$utf8_later_bits'(More, High, Code) -->
    (   { succ(Fewer, More) } -> [Byte], { Byte >> 6 =:= 2, Next is High << 6 \/ (Byte /\ 0x3f) }, '$utf8_later_bits'(Fewer, Next, Code)
    ;   { Code = High }
    ).

%! base64_encoded(Plain, Encoded, Options): Encodes Plain if it is bound, and else decodes. Options: `charset(classic|url)`, `padding(Bool)`, `encoding(utf8|iso_latin_1)` and `as(string|atom)`.
base64_encoded(Plain, Encoded, Options) :-
    option(charset(Set), Options, classic), option(encoding(Encoding), Options, utf8), option(as(Form), Options, string),
    ( Set == url -> Last = '-_' ; Last = '+/' ),
    atom_concat('ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789', Last, Letters),
    atom_codes(Letters, Digits),
    (   nonvar(Plain)
    ->  string_codes(Plain, Codes), ( Encoding == utf8 -> utf8_codes(Codes, Bytes, []) ; must_be(list(between(0, 255)), Codes), Bytes = Codes ),
        '$regroup_bits'(Bytes, 8, 6, 0, 0, Weights), Table =.. [digits|Digits], maplist('$base64_digit'(Table), Weights, Bare),
        length(Bare, Length), ( option(padding(false), Options) -> Missing = 0 ; Missing is -Length mod 4 ),
        findall(0'=, between(1, Missing, _), Padding), append(Bare, Padding, Result), Text = Encoded
    ;   string_codes(Encoded, Codes), delete(Codes, 0'=, Bare), maplist('$base64_weight'(Digits), Bare, Weights),
        length(Weights, Length), Length mod 4 =\= 1, '$regroup_bits'(Weights, 6, 8, 0, 0, Bytes),
        ( Encoding == utf8 -> utf8_codes(Result, Bytes, []) ; Result = Bytes ), Text = Plain
    ), !,
    ( Form == atom -> atom_codes(Made, Result) ; string_codes(Made, Result) ),
    Text = Made.

'$base64_digit'(Table, Weight, Code) :- Position is Weight + 1, arg(Position, Table, Code).

'$base64_weight'(Digits, Code, Weight) :- ( nth0(Weight, Digits, Code) -> true ; char_code(Char, Code), syntax_error(base64_char(_, Char)) ).

% Held has Count bits that are not yet given out. When encoding, the last ones are filled up with zeros.
'$regroup_bits'(Units, From, To, Held, Count, Groups) :-
    (   Count >= To
    ->  Left is Count - To, Group is Held >> Left, Rest is Held /\ ((1 << Left) - 1), Groups = [Group|Others],
        '$regroup_bits'(Units, From, To, Rest, Left, Others)
    ;   Units = [Unit|Later] -> More is Held << From \/ Unit, Total is Count + From, '$regroup_bits'(Later, From, To, More, Total, Groups)
    ;   Count > 0, From > To -> Group is Held << (To - Count), Groups = [Group]
    ;   Groups = []
    ).

%! base64(Plain, Encoded): The same for atoms of bytes. base64url/2 is for URLs, in UTF-8 and without padding.
base64(Plain, Encoded) :- base64_encoded(Plain, Encoded, [as(atom), encoding(iso_latin_1)]).
base64url(Plain, Encoded) :- base64_encoded(Plain, Encoded, [as(atom), charset(url), padding(false)]).

%! md5_hash(Text, Hash, Options): The MD5 digest of Text in UTF-8, in hexadecimal.
md5_hash(Text, Hash, Options) :- '$typed_option'(encoding(_), Options, utf8, oneof([utf8])), '$digest'(md5, Text, Hash).

%! crypto_data_hash(Text, Hash, Options): The same with `algorithm(md5)` or `algorithm(sha1)`.
crypto_data_hash(Text, Hash, Options) :-
    option(algorithm(Algorithm), Options, sha256), '$typed_option'(encoding(_), Options, utf8, oneof([utf8])), '$digest'(Algorithm, Text, Hash).

%! www_form_encode(Text, Encoded): Writes all but letters, digits and `-._~` as `%XX`, or reads that.
www_form_encode(Text, Encoded) :-
    (   nonvar(Text)
    ->  string_codes(Text, Codes), utf8_codes(Codes, Bytes, []), foldl('$percent_encoded', Bytes, Result, []), atom_codes(Encoded, Result)
    ;   string_codes(Encoded, Codes), '$percent_decoded'(Bytes, Codes, []), utf8_codes(Result, Bytes, []), atom_codes(Text, Result)
    ), !.

'$percent_encoded'(Byte, Codes, Rest) :-
    (   Byte < 128, ( code_type(Byte, csym) ; memberchk(Byte, `-.~`) ) -> Codes = [Byte|Rest]
    ;   High is Byte >> 4, Low is Byte /\ 15, format(codes(Codes, Rest), '%~16r~16r', [High, Low])
    ).

'$percent_decoded'(Bytes) -->
    (   ( "%", xdigit(High), xdigit(Low) -> { Byte is 16 * High + Low } ; "+" -> { Byte = 32 } ; [Byte] )
    ->  { Bytes = [Byte|Others] }, '$percent_decoded'(Others)
    ;   { Bytes = [] }
    ).

%! read_pending_codes(Stream, Codes, Tail): Reads what input there is, up to the end of a line. At the end of the stream both lists are empty.
read_pending_codes(Stream, Codes, Tail) :-
    get_code(Stream, Code),
    (   Code < 0 -> Codes = [], Tail = []
    ;   Codes = [Code|Rest], ( ( Code =:= 10 ; at_end_of_stream(Stream) ) -> Rest = Tail ; read_pending_codes(Stream, Rest, Tail) )
    ).
