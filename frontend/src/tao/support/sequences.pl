% Vectors and strings. A vector is a mutable whose items follow its serial number, and a string is string(Codes).

function(length, [Sequence], At, Length) :-
    (   is_vector(Sequence, Arity) -> Length is Arity - 1
    ;   is_string(Sequence, Codes) -> list_length(Codes, 0, At, Length)
    ;   list_length(Sequence, 0, At, Length)
    ).
function(subseq, [Sequence, Start], At, Part) :-
    function(length, [Sequence], At, End), subsequence(Sequence, Start, End, At, Part).
function(subseq, [Sequence, Start, End], At, Part) :- subsequence(Sequence, Start, End, At, Part).

function(vector, Items, _, Vector) :- Template =.. ['$mutable vector'|Items], '$new_mutable'(Template, Vector).
function('make-array', [Sizes], At, Array) :- new_array(Sizes, [], At, Array).
function('make-array', [Sizes, Keyword, Item], At, Array) :-
    keyword(Keyword, ':initial-element', At), new_array(Sizes, Item, At, Array).
function('make-vector', [Size], At, Vector) :- new_array(Size, [], At, Vector).
function('make-vector', [Size, Item], At, Vector) :- new_array(Size, Item, At, Vector).
function(aref, [Vector, Index], At, Item) :- position_in(Vector, Index, At, Position), '$mutable_arg'(Position, Vector, Item).
function(aref, [Array, Row, Index], At, Item) :-
    function(aref, [Array, Row], At, Vector), function(aref, [Vector, Index], At, Item).
function('! aref', [Vector, Index, Item], At, Item) :-
    position_in(Vector, Index, At, Position), '$set_mutable_arg'(Position, Vector, Item).
function('vector-list', [Vector], At, Items) :-
    ( is_vector(Vector, _) -> Vector =.. [_, _|Items] ; expected(vector, Vector, At) ).

function(string, [Value], _, string(Codes)) :- text(Value, plain, Codes, []).
function('string-append', Parts, At, string(Codes)) :- joined(Parts, At, Codes).
function('string-length', [String], At, Length) :- codes_of(String, At, Codes), list_length(Codes, 0, At, Length).
function(substring, [String|Range], At, Part) :- codes_of(String, At, Codes), function(subseq, [string(Codes)|Range], At, Part).
function(char, [String, Index], At, Character) :-
    is_count(Index, At), End is Index + 1, function(substring, [String, Index, End], At, Character).
function('string-upcase', [String], At, string(Upper)) :- codes_of(String, At, Codes), in_case(Codes, upper, Upper).
function('string-downcase', [String], At, string(Lower)) :- codes_of(String, At, Codes), in_case(Codes, lower, Lower).
function('symbol-name', [Symbol], At, string(Codes)) :-
    ( '$symbol'(Symbol) -> text(Symbol, plain, Codes, []) ; expected(symbol, Symbol, At) ).
function(intern, [String], At, Symbol) :-
    codes_of(String, At, Codes), atom_codes(Name, Codes), ( Name == nil -> Symbol = [] ; Symbol = Name ).
function('parse-number', [String], At, Number) :-
    codes_of(String, At, Codes), catch(number_codes(Number, Codes), error(syntax_error(_), _), Number = []).

test(vectorp, [Value], _) :- is_vector(Value, _).
test(stringp, [Value], _) :- is_string(Value, _).
test('string=', [A, B], At) :- codes_of(A, At, Left), codes_of(B, At, Right), Left == Right.
test('string<', [A, B], At) :- codes_of(A, At, Left), codes_of(B, At, Right), Left @< Right.

inline(is_vector(Value, Arity)) :- nonvar(Value), functor(Value, '$mutable vector', Arity), Arity > 0.
inline(is_string(Value, Codes)) :- nonvar(Value), Value = string(Codes).
inline(position_in(Vector, Index, At, Position)) :-
    (   is_vector(Vector, Arity), integer(Index), Index >= 0, Position is Index + 2, Position =< Arity -> true
    ;   throw(error(index_error(Vector, Index), context(_, At)))
    ).

% An array of several dimensions is a vector of arrays.
new_array(Sizes, Item, At, Array) :-
    (   is_cons(Sizes, Size, Inner)
    ->  new_array(Size, Item, At, Array), ( Inner == [] -> true ; add_rows(Size, Inner, Item, At, Array) )
    ;   is_count(Sizes, At), '$new_mutable'('$mutable vector', Sizes, Item, Array)
    ).

add_rows(Count, Sizes, Item, At, Array) :-
    (   Count =:= 0 -> true
    ;   Index is Count - 1, new_array(Sizes, Item, At, Row), function('! aref', [Array, Index, Row], At, _),
        add_rows(Index, Sizes, Item, At, Array)
    ).

subsequence(Sequence, Start, End, At, Part) :-
    (   is_string(Sequence, Codes) -> subsequence(Codes, Start, End, At, Some), Part = string(Some)
    ;   is_vector(Sequence, _)
    ->  Sequence =.. [_, _|Items], subsequence(Items, Start, End, At, Some), function(vector, Some, At, Part)
    ;   is_count(Start, At), is_count(End, At), Count is End - Start,
        (   Count >= 0, taken(Start, Sequence, _, Rest), taken(Count, Rest, Some, _) -> Part = Some
        ;   complain(At, ['the sequence has no part from ', Start, ' to ', End])
        )
    ).

taken(Count, List, Front, Back) :-
    (   Count =:= 0 -> Front = [], Back = List
    ;   is_cons(List, Item, Items), Front = [Item|More], Fewer is Count - 1, taken(Fewer, Items, More, Back)
    ).

% A symbol stands for its name.
codes_of(Value, At, Codes) :-
    ( is_string(Value, Own) -> Codes = Own ; '$symbol'(Value) -> text(Value, plain, Codes, []) ; expected(string, Value, At) ).

joined([], _, []).
joined([Part|Parts], At, Codes) :- codes_of(Part, At, Own), appended(Own, Rest, At, Codes), joined(Parts, At, Rest).

in_case([], _, []).
in_case([Code|Codes], Case, Changed) :-
    char_code(Character, Code),
    ( Case == upper -> upcase_atom(Character, Text) ; downcase_atom(Character, Text) ),
    name_text(Text, Changed, Rest), in_case(Codes, Case, Rest).
