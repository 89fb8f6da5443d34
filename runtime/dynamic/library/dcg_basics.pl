% Grammar rules for common tokens in a list of character codes.

%! eos//: Matches at the end of the input.
eos([], []).

%! eol//: A line ending, or the end of the input.
eol --> ( "\n" -> [] ; "\r\n" -> [] ; eos ).

%! remainder(Codes)//: All that is left of the input.
remainder(Codes, Codes, []).

%! string(Codes)//: Any codes, the fewest first.
string([]) --> [].
string([Code|Codes]) --> [Code], string(Codes).

%! string_without(Stops, Codes)//: All codes up to the first that is in the list Stops.
string_without(Stops, Codes) -->
    ( [Code], { \+ memberchk(Code, Stops) } -> { Codes = [Code|Rest] }, string_without(Stops, Rest) ; { Codes = [] } ).

'$code_of_type'(Type, Code) --> [Code], { nonvar(Code), code_type(Code, Type) }.

'$codes_of_type'(Type, Codes) -->
    ( '$code_of_type'(Type, Code) -> { Codes = [Code|Rest] }, '$codes_of_type'(Type, Rest) ; { Codes = [] } ).

%! blank//: One layout character.
blank --> '$code_of_type'(space, _).

%! blanks//: All the layout that comes next.
blanks --> ( blank -> blanks ; [] ).

%! blanks_to_nl//: Layout up to the end of the line or of the input.
blanks_to_nl --> ( "\n" -> [] ; blank -> blanks_to_nl ; eos ).

%! white//: A space or a tab.
white --> '$code_of_type'(white, _).

%! whites//: All the spaces and tabs that come next.
whites --> ( white -> whites ; [] ).

%! nonblank(Code)//: One visible character.
nonblank(Code) --> '$code_of_type'(graph, Code).

%! nonblanks(Codes)//: All the visible characters that come next.
nonblanks(Codes) --> '$codes_of_type'(graph, Codes).

%! alpha_to_lower(Lower)//: A letter, a digit or an underscore, given in lower case.
alpha_to_lower(Lower) -->
    '$code_of_type'(csym, Code),
    { char_code(Char, Code), downcase_atom(Char, LowerChar), atom_codes(LowerChar, [Lower|_]) }.

%! csym(Code)//: A letter, a digit or an underscore.
csym(Code) --> '$code_of_type'(csym, Code).

%! csymf(Code)//: A letter or an underscore.
csymf(Code) --> '$code_of_type'(csymf, Code).

%! prolog_var_name(Name)//: The name of a variable, as an atom.
prolog_var_name(Name) -->
    ( "_" -> { First = 0'_ } ; '$code_of_type'(upper, First) ),
    '$codes_of_type'(csym, Rest),
    { atom_codes(Name, [First|Rest]) }.

%! digit(Code)//: One decimal digit.
digit(Code) --> [Code], { integer(Code) -> Code >= 0'0, Code =< 0'9 ; var(Code), between(0'0, 0'9, Code) }.

%! digits(Codes)//: All the decimal digits that come next.
digits(Codes) --> ( { Codes = [Code|Rest] }, digit(Code) -> digits(Rest) ; { Codes = [] } ).

%! xdigit(Weight)//: One hexadecimal digit, by its value.
xdigit(Weight) --> '$code_of_type'(xdigit(Weight), _).

%! xdigits(Weights)//: All the hexadecimal digits that come next, by their values.
xdigits(Weights) --> ( xdigit(Weight) -> { Weights = [Weight|Rest] }, xdigits(Rest) ; { Weights = [] } ).

%! xinteger(Integer)//: Reads or writes a hexadecimal integer.
xinteger(Integer) --> { integer(Integer) }, !, { format(codes(Codes), '~16r', [Integer]) }, string(Codes).
xinteger(Integer) --> xdigit(First), xdigits(Weights), { '$hexadecimal_value'(Weights, First, Integer) }.

'$hexadecimal_value'([], Value, Value).
'$hexadecimal_value'([Weight|Weights], SoFar, Value) :-
    Next is SoFar * 16 + Weight,
    '$hexadecimal_value'(Weights, Next, Value).

%! atom(Atom)//: Writes the text of an atom or a number.
atom(Atom) --> { number(Atom) -> number_codes(Atom, Codes) ; nonvar(Atom), atom_codes(Atom, Codes) }, string(Codes).

%! integer(Integer)//: Reads or writes a decimal integer, with an optional sign.
integer(Integer) --> { integer(Integer) }, !, atom(Integer).
integer(Integer) --> '$signed_digits'(Codes), { number_codes(Integer, Codes) }.

%! number(Number)//: Reads or writes an integer or a float.
number(Number) --> { nonvar(Number) }, !, { number_codes(Number, Codes) }, string(Codes).
number(Number) -->
    '$signed_digits'(Whole),
    ( ".", digit(First) -> digits(Rest), { Fraction = [0'., First|Rest] } ; { Fraction = [] } ),
    ( ( "e" ; "E" ), '$signed_digits'(Power) -> { Exponent = [0'e|Power] } ; { Exponent = [] } ),
    {   Fraction == [], Exponent \== [] -> append(Whole, [0'., 0'0|Exponent], Codes)
    ;   append([Whole, Fraction, Exponent], Codes)
    },
    { number_codes(Number, Codes) }.

%! float(Float)//: Reads any number as a float, or writes a float.
float(Float) --> { float(Float) }, !, number(Float).
float(Float) --> number(Number), { Float is float(Number) }.

'$signed_digits'(Codes) -->
    ( "-" -> { Codes = [0'-, First|Rest] } ; ( "+" -> [] ; [] ), { Codes = [First|Rest] } ),
    digit(First),
    digits(Rest).
