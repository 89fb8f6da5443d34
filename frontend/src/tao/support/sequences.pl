% What lists, vectors and strings have in common.

function(length, [Sequence], At, Length) :- ( indexed_length(Sequence, Own) -> Length = Own ; list_length(Sequence, 0, At, Length) ).
function(elt, [Sequence, Index], At, Item) :-
    ( test(listp, [Sequence], At) -> cons_at(Sequence, Index, At, [Item|_]) ; function('$ element', [Sequence, Index], At, Item) ).
function('! elt', [Sequence, Index, Item], At, Item) :-
    (   test(listp, [Sequence], At) -> cons_at(Sequence, Index, At, Cons), replace_in_cons(1, Cons, Item, At)
    ;   function('! aref', [Sequence, Index, Item], At, _)
    ).
function(subseq, [Sequence, Start], At, Part) :- subsequence(Sequence, Start, [], At, Part).
function(subseq, [Sequence, Start, End], At, Part) :- subsequence(Sequence, Start, End, At, Part).
function('copy-seq', [Sequence], At, Copy) :- subsequence(Sequence, 0, [], At, Copy).
function(reverse, [Sequence], At, Reversed) :-
    (   test(listp, [Sequence], At) -> reversed(Sequence, [], At, Reversed)
    ;   backwards(Sequence, At, Items), like(Sequence, Items, At, Reversed)
    ).
function(nreverse, [Sequence], At, Reversed) :-
    (   test(listp, [Sequence], At) -> reversed(Sequence, [], At, Reversed)
    ;   backwards(Sequence, At, Items), in_place_of(Sequence, Items, At, Reversed)
    ).
function(concatenate, [Type|Sequences], At, Whole) :-
    (   Type == string, all_strings(Sequences) -> '$string_join'(Sequences, Whole)
    ;   all_items(Sequences, At, Lists), flattened(Lists, At, Items), of_type(Type, Items, At, Whole)
    ).
function(fill, [Sequence, Item|Options], At, Sequence) :-
    keys(Options, [':start'-Start, ':end'-End], At), bounds(Sequence, Start, End, At, From, To),
    (   test(listp, [Sequence], At) -> Count is To - From, copies(Count, Item, Items), stored_in_list(Items, From, To, Sequence, At)
    ;   filled(From, To, Sequence, Item, At)
    ).
function(replace, [Sequence, Source|Options], At, Sequence) :-
    keys(Options, [':start1'-Start, ':end1'-End, ':start2'-First, ':end2'-Last], At),
    bounds(Sequence, Start, End, At, From, To), items(Source, First, Last, At, Items),
    (   test(listp, [Sequence], At) -> copied(Items, Copy), stored_in_list(Copy, From, To, Sequence, At)
    ;   stored_from(Items, From, To, Sequence, At)
    ).

inline(indexed_length(Sequence, Length)) :-
    (   is_vector(Sequence, Arity) -> Length is Arity - 1
    ;   '$length'(Sequence, Own) -> Length = Own
    ;   may_grow, '$item'('$mutable growing', Sequence, 0, Length), '$small_integer'(Length)
    ).

sequence_length(Sequence, At, Length) :- function(length, [Sequence], At, Length).

cons_at(List, Index, At, Cons) :-
    function(nthcdr, [Index, List], At, Tail), ( is_cons(Tail, _, _) -> Cons = Tail ; no_index(List, Index, At) ).

% Nil stands for the start, and for the end.
bounds(Sequence, Start, End, At, From, To) :-
    sequence_length(Sequence, At, Length), ( Start == [] -> From = 0 ; is_count(Start, At), From = Start ),
    ( End == [] -> To = Length ; is_count(End, At), To = End ), ( From =< To, To =< Length -> true ; no_part(From, To, At) ).

no_part(From, To, At) :- complain(At, ['the sequence has no part from ', From, ' to ', To]).

% A list is its own items.
items(Sequence, At, Items) :-
    (   test(listp, [Sequence], At) -> Items = Sequence
    ;   string(Sequence) -> '$string_items'(Sequence, Items)
    ;   vector_parts(Sequence, Vector, Count) -> vector_items(Count, 0, Vector, [], Items)
    ;   expected(list, Sequence, At)
    ).

items(Sequence, Start, End, At, Items) :-
    ( Start == [], End == [] -> Part = Sequence ; subsequence(Sequence, Start, End, At, Part) ), items(Part, At, Items).

all_items([], _, []).
all_items([Sequence|Sequences], At, [Items|Lists]) :- items(Sequence, At, Items), all_items(Sequences, At, Lists).

all_strings([]).
all_strings([Item|Items]) :- string(Item), all_strings(Items).

flattened([], _, []).
flattened([List|Lists], At, Items) :- appended(List, Rest, At, Items), flattened(Lists, At, Rest).

backwards(Sequence, At, Backwards) :- items(Sequence, At, Items), reversed(Items, [], At, Backwards).

% A new sequence of the same kind.
like(Sequence, Items, At, New) :-
    (   test(stringp, [Sequence], At) -> string_of_items(Items, At, New)
    ;   test(listp, [Sequence], At) -> New = Items
    ;   function(vector, Items, At, New)
    ).

% The same, but a vector takes the items itself.
in_place_of(Sequence, Items, At, New) :-
    ( vector_parts(Sequence, _, Count) -> stored_from(Items, 0, Count, Sequence, At), New = Sequence ; like(Sequence, Items, At, New) ).

of_type(Type, Items, At, Sequence) :-
    ( is_cons(Type, Name, _) -> true ; Name = Type ),
    (   Name == list -> Sequence = Items
    ;   ( Name == string ; Name == 'simple-string' ) -> string_of_items(Items, At, Sequence)
    ;   is_vector_type(Name) -> function(vector, Items, At, Sequence)
    ;   expected('type of sequence', Type, At)
    ).

subsequence(Sequence, Start, End, At, Part) :-
    (   '$string_part'(Sequence, Start, End, Some) -> Part = Some
    ;   test(listp, [Sequence], At), integer(Start), integer(End)
    ->  Count is End - Start, is_count(Start, At),
        ( Count >= 0, taken(Start, Sequence, _, Rest), taken(Count, Rest, Some, _) -> copied(Some, Part) ; no_part(Start, End, At) )
    ;   bounds(Sequence, Start, End, At, From, To),
        (   vector_parts(Sequence, Vector, _) -> vector_items(To, From, Vector, [], Items), like(Sequence, Items, At, Part)
        ;   subsequence(Sequence, From, To, At, Part)
        )
    ).

filled(From, To, Vector, Item, At) :-
    ( From =:= To -> true ; function('! aref', [Vector, From, Item], At, _), Next is From + 1, filled(Next, To, Vector, Item, At) ).

stored_from(List, From, To, Vector, At) :-
    (   From < To, is_cons(List, Item, Items)
    ->  function('! aref', [Vector, From, Item], At, _), Next is From + 1, stored_from(Items, Next, To, Vector, At)
    ;   true
    ).

stored_in_list(Items, From, To, List, At) :-
    dropped(From, List, At, Conses), Count is To - From, stored_in_conses(Items, Count, Conses, At).

stored_in_conses(List, Count, Conses, At) :-
    (   Count > 0, is_cons(List, Item, Items), is_cons(Conses, _, Later)
    ->  replace_in_cons(1, Conses, Item, At), Fewer is Count - 1, stored_in_conses(Items, Fewer, Later, At)
    ;   true
    ).
