% Characters. Each is a string of length one.

function('char-code', [Char], At, Code) :- code_of(Char, At, Code).
function('code-char', [Code], At, Char) :-
    (   integer(Code), Code >= 0, Code < 128 -> ascii_char(Code, Char)
    ;   '$rarely', '$code_char'(Code, Own) -> Char = Own
    ;   expected('code of a character', Code, At)
    ).
function(character, [Value], At, Char) :- string_of(Value, At, Char), code_of(Char, At, _).
function('char-upcase', [Char], At, Upper) :-
    code_of(Char, At, Code),
    (   Code > 127 -> '$rarely', function('string-upcase', [Char], At, Upper)
    ;   Code >= 0'a, Code =< 0'z -> Other is Code - 32, ascii_char(Other, Upper)
    ;   Upper = Char
    ).
function('char-downcase', [Char], At, Lower) :-
    code_of(Char, At, Code),
    (   Code > 127 -> '$rarely', function('string-downcase', [Char], At, Lower)
    ;   Code >= 0'A, Code =< 0'Z -> Other is Code + 32, ascii_char(Other, Lower)
    ;   Lower = Char
    ).
function('digit-char-p', [Char], At, Weight) :- function('digit-char-p', [Char, 10], At, Weight).
function('digit-char-p', [Char, Given], At, Weight) :-
    code_of(Char, At, Code), radix_of(Given, At, Radix), ( weight(Code, Radix, Own) -> Weight = Own ; Weight = [] ).
function('digit-char', [Weight], At, Char) :- function('digit-char', [Weight, 10], At, Char).
function('digit-char', [Weight, Given], At, Char) :-
    is_count(Weight, At), radix_of(Given, At, Radix),
    ( Weight >= Radix -> Char = [] ; ( Weight < 10 -> Code is 0'0 + Weight ; Code is 0'A + Weight - 10 ), ascii_char(Code, Char) ).

test(characterp, [Value], _) :- '$length'(Value, 1).
test('$ is-char', [Value, Code], _) :- '$length'(Value, 1), '$ascii'(Value, 0, Code).
test('alpha-char-p', [Char], At) :- code_of(Char, At, Code), is_letter(Code).
test(alphanumericp, [Char], At) :- code_of(Char, At, Code), ( Code >= 0'0, Code =< 0'9 -> true ; is_letter(Code) ).
test('upper-case-p', [Char], At) :-
    code_of(Char, At, Code), ( Code > 127 -> '$rarely', is_of_class(Code, upper) ; Code >= 0'A, Code =< 0'Z ).
test('lower-case-p', [Char], At) :-
    code_of(Char, At, Code), ( Code > 127 -> '$rarely', is_of_class(Code, lower) ; Code >= 0'a, Code =< 0'z ).
test('char=', [A, B], At) :- code_of(A, At, Left), code_of(B, At, Right), Left == Right.
test('char=', [A, B, C|More], At) :- test('char=', [A, B], At), test('char=', [B, C|More], At).
test('char/=', [A, B], At) :- \+ test('char=', [A, B], At).
test('char-equal', [A, B], At) :- code_of(A, At, _), code_of(B, At, _), '$alike'(A, B).
test('char<', [A, B], At) :- code_of(A, At, Left), code_of(B, At, Right), Left < Right.
test('char<', [A, B, C|More], At) :- test('char<', [A, B], At), test('char<', [B, C|More], At).
test('char>', [A, B], At) :- code_of(A, At, Left), code_of(B, At, Right), Left > Right.
test('char>', [A, B, C|More], At) :- test('char>', [A, B], At), test('char>', [B, C|More], At).
test('char<=', [A, B], At) :- code_of(A, At, Left), code_of(B, At, Right), Left =< Right.
test('char<=', [A, B, C|More], At) :- test('char<=', [A, B], At), test('char<=', [B, C|More], At).
test('char>=', [A, B], At) :- code_of(A, At, Left), code_of(B, At, Right), Left >= Right.
test('char>=', [A, B, C|More], At) :- test('char>=', [A, B], At), test('char>=', [B, C|More], At).

inline(code_of(Char, At, Code)) :-
    (   '$length'(Char, 1)
    ->  ( '$ascii'(Char, 0, Own) -> Code = Own ; '$rarely', '$char_code'(Char, Wide), '$small_integer'(Wide), Code = Wide )
    ;   expected(character, Char, At)
    ).
inline(ascii_char(Code, Char)) :- Position is Code + 1, '$small_integer'(Position), ascii_cell(Position, Char).
inline(is_letter(Code)) :- ( Code > 127 -> '$rarely', is_of_class(Code, alpha) ; Code \/ 32 >= 0'a, Code \/ 32 =< 0'z ).
inline(radix_of(Given, At, Radix)) :-
    ( Given == [] -> Radix = 10 ; integer(Given), Given >= 2, Given =< 36 -> Radix = Given ; expected('radix from 2 to 36', Given, At) ).
inline(weight(Code, Radix, Weight)) :-
    ( Code =< 0'9 -> Code >= 0'0, Weight is Code - 0'0 ; Code \/ 32 >= 0'a, Weight is (Code \/ 32) - 0'a + 10 ), Weight < Radix.

is_of_class(Code, Class) :- code_type(Code, Class), !.
