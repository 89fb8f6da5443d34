% Types: the classes, the types of conditions, and Common Lisp's names for some others.

function('class-of', [Value], _, Class) :- class_of(Value, Class).
function('type-of', [Value], _, Class) :- class_of(Value, Class).
function(coerce, [Value, Type], At, Converted) :- coerced(Value, Type, At, Converted).

test(typep, [Value, integer], _) :- integer(Value).
test(typep, [Value, number], _) :- number(Value).
test(typep, [Value, symbol], _) :- '$symbol'(Value).
test(typep, [Value, string], _) :- string(Value).
test(typep, [Value, cons], _) :- is_cons(Value, _, _).
test(typep, [Value, list], At) :- test(listp, [Value], At).
test(typep, [Value, null], _) :- Value == [].
test(typep, [Value, Type], At) :- is_of_type(Value, Type, At).
test('$ instance-of', [Value, Functor, Arity], _) :- compound(Value), functor(Value, Functor, Arity).

class_of(Value, Class) :-
    (   is_instance(Value, Own) -> Class = Own
    ;   integer(Value) -> Class = integer
    ;   float(Value) -> Class = float
    ;   Value == [] -> Class = null
    ;   '$symbol'(Value) -> Class = symbol
    ;   is_cons(Value, _, _) -> Class = cons
    ;   string(Value) -> Class = string
    ;   test(vectorp, [Value], []) -> Class = vector
    ;   test(functionp, [Value], []) -> Class = function
    ;   test('hash-table-p', [Value], []) -> Class = 'hash-table'
    ;   '$item'('$mutable condition', Value, 0, Type) -> Class = Type
    ;   Class = t
    ).

% The classes of a value, from the nearest up.
precedence_of(Value, Precedence) :-
    class_of(Value, Class), ( known_class(Class, class(_, _, Own, _, _)) -> Precedence = Own ; Precedence = [t] ).

is_of_type(Value, Type, At) :-
    (   is_cons(Type, Head, Parts) -> is_of_compound_type(Head, Parts, Value, At)
    ;   is_condition(Value, Types), among(Type, Types) -> true
    ;   '$symbol'(Type), known_class(Type, class(_, _, [Class|_], _, _)) -> precedence_of(Value, Precedence), among(Class, Precedence)
    ;   '$symbol'(Type), same_type(Type, Other) -> is_of_type(Value, Other, At)
    ;   Type == character -> test(characterp, [Value], At)
    ;   Type == keyword -> test(keywordp, [Value], At)
    ;   Type == 'hash-table' -> test('hash-table-p', [Value], At)
    ;   Type \== [], \+ is_condition(Value, _), \+ condition_type(Type, _), find_class(Type, At, _), fail
    ).

same_type(fixnum, integer).  same_type(rational, integer).  same_type(real, number).  same_type(bit, [integer, 0, 1]).
same_type('single-float', float).  same_type('double-float', float).  same_type('simple-string', string).
same_type('simple-vector', vector).  same_type('simple-array', array).  same_type(array, [or, vector, string]).
same_type(sequence, [or, list, vector, string]).  same_type(atom, [not, cons]).  same_type(boolean, [member, [], t]).

is_of_compound_type(Head, Parts, Value, At) :-
    (   Head == or -> is_cons(Parts, Type, Others), ( is_of_type(Value, Type, At) -> true ; is_of_compound_type(or, Others, Value, At) )
    ;   Head == and -> ( is_cons(Parts, Type, Others) -> is_of_type(Value, Type, At), is_of_compound_type(and, Others, Value, At) ; true )
    ;   Head == not -> \+ is_of_compound_type(or, Parts, Value, At)
    ;   ( Head == member ; Head == eql ) -> tail_from_equal(Parts, Value, At, Found), Found \== []
    ;   Head == satisfies -> function(car, [Parts], At, Test), funcall(Test, Value, At, Verdict), Verdict \== []
    ;   is_of_type(Value, Head, At),
        ( number(Value) -> function(first, [Parts], At, Low), function(second, [Parts], At, High), is_within(Low, Value, High, At) ; true )
    ).

% A bound in a list is left out.
is_within(Low, Value, High, At) :-
    ( number(Low) -> Low =< Value ; is_cons(Low, Below, _) -> test(<, [Below, Value], At) ; true ),
    ( number(High) -> Value =< High ; is_cons(High, Above, _) -> test(<, [Value, Above], At) ; true ).

coerced(Value, Type, At, Converted) :-
    (   ( Type == float ; Type == 'double-float' ; Type == 'single-float' ) -> function(float, [Value], At, Converted)
    ;   Type == character -> function(character, [Value], At, Converted)
    ;   Type == function -> ( test(functionp, [Value], At) -> Converted = Value ; designated(Value, At, Converted) )
    ;   is_of_type(Value, Type, At), \+ ( string(Value), is_vector_type(Type) ) -> Converted = Value
    ;   items(Value, At, Items), of_type(Type, Items, At, Converted)
    ).
