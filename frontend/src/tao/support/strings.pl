% Strings, and symbols by their names.

function(string, [Value], At, String) :- ( string(Value) -> String = Value ; '$lisp_format'('~a', [Value], [], At, String) ).
function('string-append', Parts, At, String) :-
    ( '$string_join'(Parts, Own) -> String = Own ; strings_of(Parts, At, Strings), '$string_join'(Strings, String) ).
function('string-length', [String], At, Length) :- string_of(String, At, Own), '$length'(Own, Length).
function(substring, [String|Range], At, Part) :- string_of(String, At, Own), function(subseq, [Own|Range], At, Part).
function(char, [String, Index], At, Char) :-
    ( '$ascii'(String, Index, Code) -> ascii_char(Code, Char) ; '$rarely', other_char(String, Index, At, Char) ).
function(schar, [String, Index], At, Char) :- function(char, [String, Index], At, Char).
function('string-upcase', [String], At, Upper) :- string_of(String, At, Own), '$lisp_format'('~:@(~a~)', [Own], [], At, Upper).
function('string-downcase', [String], At, Lower) :- string_of(String, At, Own), '$lisp_format'('~(~a~)', [Own], [], At, Lower).
function('string-capitalize', [String], At, Words) :- string_of(String, At, Own), '$lisp_format'('~:(~a~)', [Own], [], At, Words).
function('string-trim', [Bag, String], At, Part) :- trimmed(String, Bag, t, t, At, Part).
function('string-left-trim', [Bag, String], At, Part) :- trimmed(String, Bag, t, [], At, Part).
function('string-right-trim', [Bag, String], At, Part) :- trimmed(String, Bag, [], t, At, Part).
function('make-string', [Size|Options], At, String) :-
    keys(Options, [':initial-element'-Char, ':element-type'-_], At), is_count(Size, At),
    ( Char == [] -> true ; code_of(Char, At, _) ), '$lisp_format'('~v,,,va', [Size, Char, ''], [], At, String).
function('parse-number', [String], At, Number) :-
    string_of(String, At, Own), string_codes(Own, Codes), catch(number_codes(Number, Codes), error(syntax_error(_), _), Number = []).
function('parse-integer', [String|Options], At, Integer) :- parsed_integer(Options, String, At, Integer, _).
function('$ values parse-integer', [String|Options], At, '$values'([Integer, End])) :- parsed_integer(Options, String, At, Integer, End).

function('symbol-name', [Symbol], At, String) :- ( '$symbol'(Symbol) -> '$string_join'([Symbol], String) ; expected(symbol, Symbol, At) ).
function(intern, [String], At, Symbol) :- string_of(String, At, Own), symbol_of(Own, Symbol).
function(intern, [String, Package], At, Keyword) :-
    function('string-downcase', [Package], At, Lower), symbol_of(Lower, Name), string_of(String, At, Own),
    (   ( Name == ':keyword' ; Name == keyword )
    ->  ( '$ascii'(Own, 0, 0':) -> symbol_of(Own, Keyword) ; atomic_list_concat([:, Own], Keyword) )
    ;   complain(At, ['the only package is :keyword'])
    ).
function(gensym, [], At, Symbol) :- function(gensym, [g], At, Symbol).
function(gensym, [Prefix], At, Symbol) :-
    string_of(Prefix, At, Own), flag('$tao symbols', Count, Count + 1), Number is Count + 1,
    atomic_list_concat(['#:', Own, Number], Symbol).
function('make-symbol', [Name], At, Symbol) :- function(gensym, [Name], At, Symbol).

test(stringp, [Value], _) :- ( string(Value) -> true ; is_text_vector(Value) ).
test('string=', [A, B], At) :- string_of(A, At, Left), string_of(B, At, Right), Left == Right.
test('string=', [A, B|Options], At) :- compared_parts(Options, A, B, At, Left, Right), Left == Right.
test('string/=', [A, B], At) :- \+ test('string=', [A, B], At).
test('string-equal', [A, B|Options], At) :- compared_parts(Options, A, B, At, Left, Right), '$alike'(Left, Right).
test('string<', [A, B], At) :- string_of(A, At, Left), string_of(B, At, Right), Left @< Right.
test('string>', [A, B], At) :- test('string<', [B, A], At).
test('string<=', [A, B], At) :- \+ test('string<', [B, A], At).
test('string>=', [A, B], At) :- \+ test('string<', [A, B], At).
test('string-lessp', [A, B], At) :- function('string-downcase', [A], At, Left), function('string-downcase', [B], At, Right), Left @< Right.
test('string-greaterp', [A, B], At) :- test('string-lessp', [B, A], At).

% A symbol stands for its name.
inline(string_of(Value, At, String)) :-
    (   string(Value) -> String = Value
    ;   '$symbol'(Value) -> '$string_join'([Value], String)
    ;   is_text_vector(Value) -> items(Value, At, Chars), string_of_items(Chars, At, String)
    ;   expected(string, Value, At)
    ).
inline(compared_parts(Options, A, B, At, Left, Right)) :-
    keys(Options, [':start1'-Start, ':end1'-End, ':start2'-First, ':end2'-Last], At),
    function(substring, [A, Start, End], At, Left), function(substring, [B, First, Last], At, Right).
inline(parsed_integer(Options, String, At, Integer, Stop)) :-
    keys(Options, [':start'-Start, ':end'-End, ':radix'-Radix, ':junk-allowed'-Lenient], At),
    parsed_integer(String, Start, End, Radix, Lenient, At, Integer, Stop).

symbol_of(String, Symbol) :- atomic_list_concat([String], Name), ( Name == nil -> Symbol = [] ; Symbol = Name ).

strings_of([], _, []).
strings_of([Part|Parts], At, [String|Strings]) :- string_of(Part, At, String), strings_of(Parts, At, Strings).

string_of_items(Items, At, String) :- each_char(Items, At), '$string_join'(Items, String).

each_char(List, At) :- ( is_cons(List, Item, Items) -> code_of(Item, At, _), each_char(Items, At) ; is_end(List, At) ).

other_char(String, Index, At, Char) :-
    string_of(String, At, Text), ( '$string_at'(Text, Index, Own) -> Char = Own ; no_index(Text, Index, At) ).

trimmed(String, Bag, Front, Back, At, Part) :-
    string_of(String, At, Own), items(Bag, At, Chars), '$length'(Own, Length),
    ( Front == t -> past_bag(0, Length, 1, Own, Chars, From) ; From = 0 ), Last is Length - 1, Stop is From - 1,
    ( Back == t -> past_bag(Last, Stop, -1, Own, Chars, Kept) ; Kept = Last ), To is Kept + 1, '$string_part'(Own, From, To, Part).

past_bag(Index, Stop, Step, String, Chars, Found) :-
    (   Index =\= Stop, '$string_at'(String, Index, Char), tail_from_equal(Chars, Char, [], [_|_])
    ->  Next is Index + Step, past_bag(Next, Stop, Step, String, Chars, Found)
    ;   Found = Index
    ).

parsed_integer(Text, Start, End, Given, Lenient, At, Integer, Stop) :-
    string_of(Text, At, String), bounds(String, Start, End, At, From, To), radix_of(Given, At, Radix),
    past_blanks(From, To, String, Signed),
    (   code_at(Signed, To, String, Sign), ( Sign =:= 0'- -> Factor = -1 ; Sign =:= 0'+, Factor = 1 ) -> First is Signed + 1
    ;   Factor = 1, First = Signed
    ),
    digits(First, To, String, Radix, 0, Magnitude, After), ( After > First -> Value is Factor * Magnitude ; Value = [] ),
    (   Lenient \== [] -> Integer = Value, Stop = After
    ;   Value \== [], past_blanks(After, To, String, Last), Last =:= To -> Integer = Value, Stop = To
    ;   throw(error(tao_parse(String), context(_, At)))
    ).

inline(code_at(Index, End, String, Code)) :-
    Index < End, ( '$ascii'(String, Index, Own) -> Code = Own ; '$rarely', Position is Index + 1, string_code(Position, String, Code) ).

past_blanks(Index, End, String, Found) :-
    ( code_at(Index, End, String, Code), Code =< 32 -> Next is Index + 1, past_blanks(Next, End, String, Found) ; Found = Index ).

digits(Index, End, String, Radix, Before, Value, After) :-
    (   code_at(Index, End, String, Code), weight(Code, Radix, Weight)
    ->  More is Before * Radix + Weight, Next is Index + 1, digits(Next, End, String, Radix, More, Value, After)
    ;   Value = Before, After = Index
    ).

explanation(tao_parse(String), [value(String), ' is no integer']).
