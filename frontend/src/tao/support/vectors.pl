% Vectors. A plain one is a mutable whose items follow its serial number. One with a fill pointer is a mutable that holds
% its length, a plain one, and whether it serves as a string. An array of several dimensions is a vector of arrays.

function(vector, Items, _, Vector) :- Template =.. ['$mutable vector'|Items], '$new_mutable'(Template, Vector).
function('make-array', [Sizes], At, Array) :- new_array(Sizes, [], At, Array).
function('make-array', [Sizes|Options], At, Array) :-
    keys(Options, [':initial-element'-Item, ':initial-contents'-Contents, ':element-type'-Type, ':adjustable'-_, ':fill-pointer'-Used], '$ missing', At),
    made_array(Sizes, Item, Contents, Type, Used, At, Array).
function('make-vector', [Size], At, Vector) :- new_array(Size, [], At, Vector).
function('make-vector', [Size, Item], At, Vector) :- new_array(Size, Item, At, Vector).
function(aref, [Vector, Index], At, Item) :-
    (   '$item'('$mutable vector', Vector, Index, Own) -> Item = Own
    ;   in_room(Vector, Index, _, Own) -> Item = Own
    ;   '$rarely', '$string_at'(Vector, Index, Char) -> Item = Char
    ;   no_index(Vector, Index, At)
    ).
function(aref, [Array, Row|Indexes], At, Item) :-
    Indexes = [_|_], function(aref, [Array, Row], At, Inner), function(aref, [Inner|Indexes], At, Item).
function('$ element', [Sequence, Index], At, Item) :-
    ( '$ascii'(Sequence, Index, Code) -> ascii_char(Code, Item) ; function(aref, [Sequence, Index], At, Item) ).
function(svref, [Vector, Index], At, Item) :- function(aref, [Vector, Index], At, Item).
function('! aref', [Vector, Index, Item], At, Item) :-
    (   '$item'('$mutable vector', Vector, Index, _) -> '$set_item'(Vector, Index, Item)
    ;   in_room(Vector, Index, Room, _) -> '$set_item'(Room, Index, Item)
    ;   no_index(Vector, Index, At)
    ).
function('! aref', [Array, Row, Index, Next|More], At, Item) :-
    function(aref, [Array, Row], At, Inner), function('! aref', [Inner, Index, Next|More], At, Item).
function('vector-list', [Vector], At, Items) :- function('$ vector-length', [Vector], At, _), items(Vector, At, Items).
function('$ vector-length', [Vector], At, Length) :- ( indexed_length(Vector, Own) -> Length = Own ; expected(vector, Vector, At) ).
function('array-dimension', [Array, Axis], At, Size) :- is_count(Axis, At), dimension(Axis, Array, At, Size).
function('array-dimensions', [Array], At, Sizes) :- dimensions(Array, At, Found), copied(Found, Sizes).
function('fill-pointer', [Vector], At, Length) :- growing(Vector, At, Length, _).
function('! fill-pointer', [Vector, Length], At, Length) :-
    growing(Vector, At, _, Room), bounds(Room, 0, Length, At, _, Used), '$set_item'(Vector, 0, Used).
function('vector-push', [Item, Vector], At, Index) :-
    growing(Vector, At, Length, Room), ( '$item'('$mutable vector', Room, Length, _) -> pushed(Vector, Item, At, Index) ; Index = [] ).
function('vector-push-extend', [Item, Vector], At, Index) :- pushed(Vector, Item, At, Index).
function('vector-push-extend', [Item, Vector, _], At, Index) :- pushed(Vector, Item, At, Index).
function('vector-pop', [Vector], At, Item) :-
    growing(Vector, At, Length, Room), Last is Length - 1,
    ( '$item'('$mutable vector', Room, Last, Own) -> Item = Own, '$set_item'(Vector, 0, Last) ; complain(At, ['the vector is empty']) ).

test(vectorp, [Value], _) :- ( is_vector(Value, _) -> true ; may_grow, '$item'('$mutable growing', Value, 1, _) ).
test(arrayp, [Value], At) :- ( string(Value) -> true ; test(vectorp, [Value], At) ).

inline(is_vector(Value, Arity)) :- nonvar(Value), functor(Value, '$mutable vector', Arity), Arity > 0.
inline(no_index(Sequence, Index, At)) :- '$rarely', throw(error(index_error(Sequence, Index), context(_, At))).
inline(is_text_vector(Value)) :- may_grow, '$item'('$mutable growing', Value, 2, IsText), IsText == t.
inline(may_grow) :- mentions([':fill-pointer']).
inline(in_room(Vector, Index, Room, Item)) :-
    may_grow, '$item'('$mutable growing', Vector, 1, Room), '$item'('$mutable vector', Room, Index, Item).
inline(growing(Vector, At, Length, Room)) :-
    (   '$item'('$mutable growing', Vector, 0, Count), '$item'('$mutable growing', Vector, 1, Own), integer(Count)
    ->  Length = Count, Room = Own
    ;   expected('vector with a fill pointer', Vector, At)
    ).

is_vector_type(Name) :- ( Name == vector ; Name == 'simple-vector' ; Name == array ; Name == 'simple-array' ), !.

% The plain vector that has the items, and how many they are.
vector_parts(Value, Vector, Length) :-
    (   is_vector(Value, Arity) -> Vector = Value, Length is Arity - 1
    ;   '$item'('$mutable growing', Value, 0, Length), '$item'('$mutable growing', Value, 1, Vector)
    ).

vector_items(End, Start, Vector, Back, Items) :-
    (   End > Start, Last is End - 1, '$item'('$mutable vector', Vector, Last, Item)
    ->  vector_items(Last, Start, Vector, [Item|Back], Items)
    ;   Items = Back
    ).

pushed(Vector, Item, At, Length) :-
    growing(Vector, At, Length, Room),
    (   '$item'('$mutable vector', Room, Length, _) -> '$set_item'(Room, Length, Item)
    ;   Size is 2 * Length + 4, new_array(Size, [], At, Larger), vector_items(Length, 0, Room, [Item], Items),
        stored_from(Items, 0, Size, Larger, At), '$set_item'(Vector, 1, Larger)
    ),
    Longer is Length + 1, '$set_item'(Vector, 0, Longer).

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

made_array(Sizes, Given, Contents, Type, Used, At, Array) :-
    ( Given == '$ missing' -> zero_of(Type, Item) ; Item = Given ), new_array(Sizes, Item, At, Plain),
    (   Contents == '$ missing' -> true
    ;   is_cons(Sizes, _, Inner) -> with_contents(Plain, Inner, Contents, At)
    ;   with_contents(Plain, [], Contents, At)
    ),
    (   ( Used == '$ missing' ; Used == [] ) -> Array = Plain
    ;   ( Used == t -> End = [] ; End = Used ), bounds(Plain, 0, End, At, _, Length),
        ( ( Type == character ; Type == 'base-char' ) -> IsText = t ; IsText = [] ),
        '$new_mutable'('$mutable growing'(Length, Plain, IsText), Array)
    ).

zero_of(Type, Zero) :-
    ( is_cons(Type, Name, _) -> true ; Name = Type ),
    (   ( Name == 'double-float' ; Name == 'single-float' ; Name == float ) -> Zero = 0.0
    ;   ( Name == '$ missing' ; Name == t ; Name == boolean ) -> Zero = []
    ;   Zero = 0
    ).

with_contents(Vector, Inner, Contents, At) :-
    items(Contents, At, Items), list_length(Items, 0, At, Count), sequence_length(Vector, At, Size),
    (   Count =\= Size -> complain(At, ['the contents ', value(Contents), ' do not have the length ', Size])
    ;   is_cons(Inner, _, Deeper) -> items(Vector, At, Rows), with_rows(Rows, Items, Deeper, At)
    ;   stored_from(Items, 0, Size, Vector, At)
    ).

with_rows([], _, _, _).
with_rows([Row|Rows], [Contents|More], Inner, At) :- with_contents(Row, Inner, Contents, At), with_rows(Rows, More, Inner, At).

dimension(Axis, Array, At, Size) :-
    (   Axis =:= 0 -> ( '$item'('$mutable growing', Array, 1, Room) -> true ; Room = Array ), function('$ vector-length', [Room], At, Size)
    ;   function(aref, [Array, 0], At, Row), Next is Axis - 1, dimension(Next, Row, At, Size)
    ).

dimensions(Array, At, [Size|Sizes]) :-
    dimension(0, Array, At, Size),
    ( '$item'('$mutable vector', Array, 0, Row), is_vector(Row, _), \+ same_term(Row, Array) -> dimensions(Row, At, Sizes) ; Sizes = [] ).
