% Conses, symbols and lists.

function(cons, [Head, Tail], _, [Head|Tail]).
function(list, Items, _, Items).
function('list*', [Last], _, Last).
function('list*', [Item|More], At, [Item|Tail]) :- function('list*', More, At, Tail).
function(car, [List], At, Head) :- ( is_cons(List, Item, _) -> Head = Item ; is_end(List, At), Head = [] ).
function(cdr, [List], At, Tail) :- ( is_cons(List, _, Items) -> Tail = Items ; is_end(List, At), Tail = [] ).
function(caar, [List], At, Part) :- function(car, [List], At, Inner), function(car, [Inner], At, Part).
function(cadr, [List], At, Part) :- function(cdr, [List], At, Inner), function(car, [Inner], At, Part).
function(cdar, [List], At, Part) :- function(car, [List], At, Inner), function(cdr, [Inner], At, Part).
function(cddr, [List], At, Part) :- function(cdr, [List], At, Inner), function(cdr, [Inner], At, Part).
function(cadar, [List], At, Part) :- function(cdar, [List], At, Inner), function(car, [Inner], At, Part).
function(caadr, [List], At, Part) :- function(cadr, [List], At, Inner), function(car, [Inner], At, Part).
function(caddr, [List], At, Part) :- function(cddr, [List], At, Inner), function(car, [Inner], At, Part).
function(cdddr, [List], At, Part) :- function(cddr, [List], At, Inner), function(cdr, [Inner], At, Part).
function(cadddr, [List], At, Part) :- function(nth, [3, List], At, Part).
function(first, [List], At, Part) :- function(car, [List], At, Part).
function(second, [List], At, Part) :- function(cadr, [List], At, Part).
function(third, [List], At, Part) :- function(caddr, [List], At, Part).
function(fourth, [List], At, Part) :- function(nth, [3, List], At, Part).
function(rest, [List], At, Part) :- function(cdr, [List], At, Part).
function(nthcdr, [Index, List], At, Tail) :- is_count(Index, At), dropped(Index, List, At, Tail).
function(nth, [Index, List], At, Item) :- function(nthcdr, [Index, List], At, Tail), function(car, [Tail], At, Item).
function(last, [List], At, Last) :- last_cons(List, At, Last).
function(butlast, [List], At, Front) :-
    reversed(List, [], At, Backwards), function(cdr, [Backwards], At, Rest), reversed(Rest, [], At, Front).
function(append, [], _, []).
function(append, [List], _, List).
function(append, [List|More], At, Whole) :- function(append, More, At, Back), appended(List, Back, At, Whole).
function('copy-list', [List], At, Copy) :- appended(List, [], At, Copy).
function(reverse, [List], At, Reversed) :- reversed(List, [], At, Reversed).
function(nreverse, [List], At, Reversed) :- reversed(List, [], At, Reversed).
function(memq, [Item, List], At, Tail) :-
    ( atomic(Item) -> tail_from_equal(List, Item, At, Tail) ; tail_from_same(List, Item, At, Tail) ).
function(member, [Item, List], At, Tail) :- tail_from_equal(List, Item, At, Tail).
function(assq, [Key, Pairs], At, Pair) :- pair_of_same(Pairs, Key, At, Pair).
function(assoc, [Key, Pairs], At, Pair) :- pair_of_equal(Pairs, Key, At, Pair).
function(position, [Item, List], At, Index) :- position_of(List, Item, 0, At, Index).
function(remove, [Item, List], At, Rest) :- without(List, Item, At, Rest).
function(nconc, Lists, At, Whole) :- function(append, Lists, At, Whole).
function(acons, [Key, Value, Pairs], _, [[Key|Value]|Pairs]).
function(identity, [Value], _, Value).
function(find, [Item, List], At, Found) :- tail_from_equal(List, Item, At, Tail), function(car, [Tail], At, Found).
function(count, [Item, List], At, Count) :-
    without(List, Item, At, Others), list_length(List, 0, At, All), list_length(Others, 0, At, Kept), Count is All - Kept.
function('make-list', [Size], At, List) :- function('make-list', [Size, ':initial-element', []], At, List).
function('make-list', [Size, Keyword, Item], At, List) :-
    keyword(Keyword, ':initial-element', At), is_count(Size, At), copies(Size, Item, List).
function(index, [From, To], At, List) :- function(index, [From, To, 1], At, List).
function(index, [From, To, Step], At, List) :-
    numbers(From, To, At), '$must_be_number'(Step, At),
    ( Step =:= 0 -> expected('step other than zero', Step, At) ; steps(From, To, Step, List) ).
function('! cons', [Position, Cons, Value], At, Value) :- replace_in_cons(Position, Cons, Value, At).
function(rplaca, [Cons, Value], At, Cons) :- replace_in_cons(1, Cons, Value, At).
function(rplacd, [Cons, Value], At, Cons) :- replace_in_cons(2, Cons, Value, At).

test(null, [Value], _) :- Value == [].
test(not, [Value], _) :- Value == [].
test(consp, [Value], _) :- is_cons(Value, _, _).
test(atom, [Value], _) :- \+ is_cons(Value, _, _).
test(listp, [Value], _) :- ( Value == [] -> true ; is_cons(Value, _, _) ).
test(symbolp, [Value], _) :- '$symbol'(Value).
test(undefp, [Value], _) :- var(Value).
test(eq, [A, B], _) :- is_same(A, B).
test(eql, [A, B], _) :- is_same(A, B).
test(equal, [A, B], _) :- A == B.

inline(is_cons(Value, Head, Tail)) :- nonvar(Value), Value = [Head|Tail].
inline(is_end(Value, At)) :- ( Value == [] -> true ; expected(list, Value, At) ).
inline(is_same(A, B)) :- ( compound(B) -> same_term(A, B) ; A == B ).
inline(is_count(Value, At)) :- ( integer(Value), Value >= 0 -> true ; expected('count', Value, At) ).

dropped(Count, List, At, Tail) :-
    (   Count =:= 0 -> Tail = List
    ;   is_cons(List, _, Items) -> Fewer is Count - 1, dropped(Fewer, Items, At, Tail)
    ;   is_end(List, At), Tail = []
    ).

copies(Count, Item, List) :- ( Count =:= 0 -> List = [] ; List = [Item|Rest], Fewer is Count - 1, copies(Fewer, Item, Rest) ).

last_cons(List, At, Last) :-
    function(cdr, [List], At, Items),
    ( is_cons(Items, _, _) -> last_cons(Items, At, Last) ; Last = List ).

list_length(List, Before, At, Length) :-
    (   is_cons(List, _, Items) -> Count is Before + 1, list_length(Items, Count, At, Length)
    ;   is_end(List, At), Length = Before
    ).

appended(List, Back, At, Whole) :-
    ( is_cons(List, Item, Items) -> Whole = [Item|Rest], appended(Items, Back, At, Rest) ; is_end(List, At), Whole = Back ).

reversed(List, Back, At, Whole) :-
    ( is_cons(List, Item, Items) -> reversed(Items, [Item|Back], At, Whole) ; is_end(List, At), Whole = Back ).

tail_from_equal(List, Wanted, At, Tail) :-
    (   is_cons(List, Item, Items) -> ( Item == Wanted -> Tail = List ; tail_from_equal(Items, Wanted, At, Tail) )
    ;   is_end(List, At), Tail = []
    ).

tail_from_same(List, Wanted, At, Tail) :-
    (   is_cons(List, Item, Items) -> ( same_term(Item, Wanted) -> Tail = List ; tail_from_same(Items, Wanted, At, Tail) )
    ;   is_end(List, At), Tail = []
    ).

pair_of_equal(List, Wanted, At, Found) :-
    (   is_cons(List, Pair, Pairs)
    ->  ( is_cons(Pair, Key, _), Key == Wanted -> Found = Pair ; pair_of_equal(Pairs, Wanted, At, Found) )
    ;   is_end(List, At), Found = []
    ).

pair_of_same(List, Wanted, At, Found) :-
    (   is_cons(List, Pair, Pairs)
    ->  ( is_cons(Pair, Key, _), is_same(Key, Wanted) -> Found = Pair ; pair_of_same(Pairs, Wanted, At, Found) )
    ;   is_end(List, At), Found = []
    ).

position_of(List, Wanted, Index, At, Found) :-
    (   is_cons(List, Item, Items)
    ->  ( Item == Wanted -> Found = Index ; Next is Index + 1, position_of(Items, Wanted, Next, At, Found) )
    ;   is_end(List, At), Found = []
    ).

without(List, Unwanted, At, Kept) :-
    (   is_cons(List, Item, Items)
    ->  ( Item == Unwanted -> Kept = Rest ; Kept = [Item|Rest] ), without(Items, Unwanted, At, Rest)
    ;   is_end(List, At), Kept = []
    ).

steps(From, To, Step, List) :-
    (   ( Step > 0 -> From > To ; From < To ) -> List = []
    ;   List = [From|Rest], Next is From + Step, steps(Next, To, Step, Rest)
    ).

% Naming nb_setarg/3 tells the optimiser that conses change. It also refuses a constant of the program.
replace_in_cons(Position, Cons, Value, At) :-
    ( is_cons(Cons, _, _) -> true ; expected(cons, Cons, At) ),
    '$new_mutable'('$mutable cell'(Value), Cell), '$mutable_arg'(2, Cell, Stored),
    catch(nb_setarg(Position, Cons, []), error(permission_error(_, _, _), _),
          complain(At, ['a long quoted list cannot be changed; change a copy made by copy-list'])),
    '$set_mutable_arg'(Position, Cons, Stored).
