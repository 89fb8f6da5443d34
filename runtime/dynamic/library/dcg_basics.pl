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
    (   { string(Stops) } -> { string_codes(Stops, List) }, string_without(List, Codes)
    ;   '$given_codes'(Codes) -> { \+ ( member(Given, Codes), memberchk(Given, Stops) ) }
    ;   [Code], { \+ memberchk(Code, Stops) } -> { Codes = [Code|Rest] }, string_without(Stops, Rest)
    ;   { Codes = [] }
    ).

% Where there is no input to read, a rule writes the codes that it is given.
'$given_codes'(Codes, Before, After) :- var(Before), ground(Codes), append(Codes, After, Before).

'$code_of_type'(Type, Code) --> [Code], { nonvar(Code), code_type(Code, Type) }.

'$codes_of_type'(Type, Codes) -->
    (   '$given_codes'(Codes) -> { \+ ( member(Given, Codes), \+ code_type(Given, Type) ) }
    ;   '$code_of_type'(Type, Code) -> { Codes = [Code|Rest] }, '$codes_of_type'(Type, Rest)
    ;   { Codes = [] }
    ).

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

%! alpha_to_lower(Lower)//: A letter, given in lower case.
alpha_to_lower(Lower) -->
    [Code],
    {   ( var(Code) -> nonvar(Lower), Code = Lower ; true ),
        code_type(Code, csymf), Code =\= 0'_,
        ( Code == Lower -> true ; char_code(Char, Code), downcase_atom(Char, LowerChar), char_code(LowerChar, Lower) )
    }.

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
xdigit(Weight) -->
    [Code],
    { nonvar(Code) -> code_type(Code, xdigit(Weight)) ; integer(Weight), Weight >= 0, nth0(Weight, "0123456789abcdef", Code) }.

%! xdigits(Weights)//: All the hexadecimal digits that come next, by their values.
xdigits(Weights) -->
    ( '$given_weight'(Weights, Weight), xdigit(Weight) -> { Weights = [Weight|Rest] }, xdigits(Rest) ; { Weights = [] } ).

'$given_weight'(Weights, Weight, Codes, Codes) :- ( var(Codes) -> nonvar(Weights), Weights = [Weight|_] ; true ).

%! xinteger(Integer)//: Reads or writes a hexadecimal integer, with an optional sign.
xinteger(Integer) --> { integer(Integer) }, !, { format(codes(Codes), '~16r', [Integer]) }, string(Codes).
xinteger(Integer) -->
    ( "-" -> { Sign = -1 } ; ( "+" -> [] ; [] ), { Sign = 1 } ),
    xdigit(First), xdigits(Weights),
    { '$hexadecimal_value'(Weights, First, Size), Integer is Sign * Size }.

'$hexadecimal_value'([], Value, Value).
'$hexadecimal_value'([Weight|Weights], SoFar, Value) :-
    Next is SoFar * 16 + Weight,
    '$hexadecimal_value'(Weights, Next, Value).

%! atom(Atom)//: Writes the text of an atom, or of any term.
atom(Atom) --> { nonvar(Atom), format(codes(Codes), '~w', [Atom]) }, string(Codes).

%! integer(Integer)//: Reads or writes a decimal integer, with an optional sign.
integer(Integer) --> { integer(Integer) }, !, { number_codes(Integer, Codes) }, string(Codes).
integer(Integer) --> '$signed_digits'(Codes), { number_codes(Integer, Codes) }.

%! number(Number)//: Reads or writes an integer or a float.
number(Number) --> { nonvar(Number) }, !, { number_codes(Number, Codes) }, string(Codes).
number(Number) -->
    '$signed_digits'(Whole),
    ( ".", digit(First) -> digits(Rest), { Fraction = [0'., First|Rest] } ; { Fraction = [] } ),
    (   ( "e" ; "E" ), '$signed_digits'(Power) -> { Exponent = [0'e|Power] }
    ;   { '$is_swi' } -> \+ "e", \+ "E", { Exponent = [] }
    ;   { Exponent = [] }
    ),
    {   Fraction == [], Exponent \== [] -> append(Whole, [0'., 0'0|Exponent], Codes)
    ;   append([Whole, Fraction, Exponent], Codes)
    },
    { number_codes(Number, Codes) }.

%! float(Float)//: Reads or writes a number that has a fraction or an exponent.
float(Float) --> number(Float), { float(Float) }.

'$signed_digits'(Codes) -->
    ( "-" -> { Codes = [0'-, First|Rest] } ; ( "+" -> [] ; [] ), { Codes = [First|Rest] } ),
    digit(First),
    digits(Rest).
