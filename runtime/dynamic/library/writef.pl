% Formatted output in the Edinburgh style.

%! writef(Format): As writef/2, with no arguments.
writef(Format) :- writef(Format, []).

%! writef(Format, Arguments): Writes a text with directives: `%w` `%d` `%p` `%q` terms, `%s` text, `%n` a code, `%r` a term and how often, `%8L` `%8R` `%8C` a term in 8 columns, `%f` to flush. The escapes are `\n` `\l` `\r` `\t` `\\` `\%` and a code such as `\65`.
writef(Format, Arguments) :- string_chars(Format, Chars), '$writef'(Chars, Arguments).

'$writef'([], _).
'$writef'([Char|Chars], Arguments) :-
    (   Char == '%', '$writef_directive'(Chars, Rest, Arguments, Others) -> '$writef'(Rest, Others)
    ;   Char == (\), '$writef_escape'(Chars, Rest, Meant) -> put_char(Meant), '$writef'(Rest, Arguments)
    ;   put_char(Char), '$writef'(Chars, Arguments)
    ).

% Fails, having written nothing, if there is no such directive or no argument for it.
'$writef_directive'([w|Rest], Rest, [Term|Others], Others) :- write(Term).
'$writef_directive'([d|Rest], Rest, [Term|Others], Others) :- ( '$is_swi' -> write_canonical(Term) ; write(Term) ).
'$writef_directive'([t|Rest], Rest, [Term|Others], Others) :- ( '$is_swi' -> print(Term) ).
'$writef_directive'([p|Rest], Rest, [Term|Others], Others) :- print(Term).
'$writef_directive'([q|Rest], Rest, [Term|Others], Others) :- writeq(Term).
'$writef_directive'([s|Rest], Rest, [Text|Others], Others) :- format('~s', [Text]).
'$writef_directive'([n|Rest], Rest, [Code|Others], Others) :- put_code(Code).
'$writef_directive'([r|Rest], Rest, [Term, Count|Others], Others) :- forall(between(1, Count, _), write(Term)).
'$writef_directive'([f|Rest], Rest, Others, Others) :- flush_output.
'$writef_directive'([First|Chars], Rest, [Term|Others], Others) :-
    '$decimal_digit'(First, Digit),
    '$writef_number'(Chars, Digit, inf, Width, [Letter|Rest]),
    ( ( '$is_swi' -> is_of_type(codes, Term) ) -> atom_codes(Text, Term) ; format(atom(Text), '~w', [Term]) ),
    atom_length(Text, Length),
    downcase_atom(Letter, Side),
    Room is Width - Length,
    '$writef_padding'(Side, Room, Before, After),
    tab(Before), write(Text), tab(After).

% A space stays beside a term that fills its columns.
'$writef_padding'(l, Room, 0, After) :- After is max(Room, 1).
'$writef_padding'(r, Room, Before, 0) :- Before is max(Room, 1).
'$writef_padding'(c, Room, Before, After) :- Before is max((Room + 1) // 2, 1), After is max(Room // 2, 1).

'$writef_escape'([Letter|Chars], Rest, Meant) :-
    (   '$decimal_digit'(Letter, Digit) -> '$writef_number'(Chars, Digit, 2, Code, Rest), char_code(Meant, Code)
    ;   Letter == r, ( '$is_swi' -> true ) -> Meant = '\n', Rest = Chars
    ;   memberchk(Letter-Meant, [n-'\n', l-'\n', r-'\r', t-'\t', (\)-(\), '%'-'%']), Rest = Chars
    ).

'$writef_number'(Chars, SoFar, MostDigits, Number, Rest) :-
    (   MostDigits > 0, Chars = [Char|Later], '$decimal_digit'(Char, Digit)
    ->  Next is SoFar * 10 + Digit, Fewer is MostDigits - 1, '$writef_number'(Later, Next, Fewer, Number, Rest)
    ;   Number = SoFar, Rest = Chars
    ).

'$decimal_digit'(Char, Digit) :- char_code(Char, Code), Digit is Code - 0'0, Digit >= 0, Digit =< 9.
