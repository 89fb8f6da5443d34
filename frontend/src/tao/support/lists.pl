% Conses and lists.
%
% A cons that refers to a variable has to be copied when it is stored, and would lose its identity. So its parts are
% `direct`, and no list is left unfinished while a function of the program runs.

function(cons, [Head, Tail], _, [A|B]) :- direct([Head, Tail], [A, B]).
function(list, Items, _, List) :- direct(Items, List).
function('list*', [Last], _, Last).
function('list*', [Item|More], At, List) :- function('list*', More, At, Tail), function(cons, [Item, Tail], At, List).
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
function(caaar, [List], At, Part) :- function(caar, [List], At, Inner), function(car, [Inner], At, Part).
function(cdaar, [List], At, Part) :- function(caar, [List], At, Inner), function(cdr, [Inner], At, Part).
function(cdadr, [List], At, Part) :- function(cadr, [List], At, Inner), function(cdr, [Inner], At, Part).
function(cddar, [List], At, Part) :- function(cdar, [List], At, Inner), function(cdr, [Inner], At, Part).
function(cddddr, [List], At, Part) :- function(nthcdr, [4, List], At, Part).
function(cadddr, [List], At, Part) :- function(nth, [3, List], At, Part).
function(first, [List], At, Part) :- function(car, [List], At, Part).
function(second, [List], At, Part) :- function(cadr, [List], At, Part).
function(third, [List], At, Part) :- function(caddr, [List], At, Part).
function(fourth, [List], At, Part) :- function(nth, [3, List], At, Part).
function(fifth, [List], At, Part) :- function(nth, [4, List], At, Part).
function(sixth, [List], At, Part) :- function(nth, [5, List], At, Part).
function(seventh, [List], At, Part) :- function(nth, [6, List], At, Part).
function(eighth, [List], At, Part) :- function(nth, [7, List], At, Part).
function(ninth, [List], At, Part) :- function(nth, [8, List], At, Part).
function(tenth, [List], At, Part) :- function(nth, [9, List], At, Part).
function(rest, [List], At, Part) :- function(cdr, [List], At, Part).
function(nthcdr, [Index, List], At, Tail) :- is_count(Index, At), dropped(Index, List, At, Tail).
function(nth, [Index, List], At, Item) :- function(nthcdr, [Index, List], At, Tail), function(car, [Tail], At, Item).
function(last, [List], At, Last) :- last_cons(List, At, Last).
function(last, [List, Count], At, Last) :- all_but(List, Count, At, Length), dropped(Length, List, At, Last).
function(butlast, [List], At, Front) :- function(butlast, [List, 1], At, Front).
function(butlast, [List, Count], At, Front) :- all_but(List, Count, At, Length), taken(Length, List, Front, _).
function('list-length', [List], At, Length) :- list_length(List, 0, At, Length).
function(append, [], _, []).
function(append, [List], _, List).
function(append, [List|More], At, Whole) :- function(append, More, At, Back), appended(List, Back, At, Whole).
function(nconc, [], _, []).
function(nconc, [List], _, List).
function(nconc, [List|More], At, Whole) :- function(nconc, More, At, Back), spliced(List, Back, At, Whole).
function(revappend, [List, Back], At, Whole) :- direct([Back], [Tail]), reversed(List, Tail, At, Whole).
function('copy-list', [List], _, Copy) :- copied(List, Copy).
function('copy-tree', [Tree], _, Copy) :- copied_tree(Tree, Copy).
function('copy-alist', [Pairs], At, Copy) :- copied_pairs(Pairs, At, Copy).
function(acons, [Key, Value, Pairs], _, [[A|B]|Rest]) :- direct([Key, Value, Pairs], [A, B, Rest]).
function(pairlis, [Keys, Values], At, Pairs) :- paired(Keys, Values, [], At, Pairs).
function(pairlis, [Keys, Values, Others], At, Pairs) :- paired(Keys, Values, Others, At, Pairs).
function(identity, [Value], _, Value).
function('make-list', [Size|Options], At, List) :-
    keys(Options, [':initial-element'-Item], At), is_count(Size, At), '$direct'(Item, Own), copies(Size, Own, List).
function(index, [From, To], At, List) :- function(index, [From, To, 1], At, List).
function(index, [From, To, Step], At, List) :-
    numbers(From, To, At), '$must_be_number'(Step, At),
    ( Step =:= 0 -> expected('step other than zero', Step, At) ; '$direct'(From, First), steps(First, To, Step, List) ).
function('! car', [Cons, Value], At, Value) :- replace_in_cons(1, Cons, Value, At).
function('! cdr', [Cons, Value], At, Value) :- replace_in_cons(2, Cons, Value, At).
function(rplaca, [Cons, Value], At, Cons) :- replace_in_cons(1, Cons, Value, At).
function(rplacd, [Cons, Value], At, Cons) :- replace_in_cons(2, Cons, Value, At).

test(null, [Value], _) :- Value == [].
test(endp, [Value], At) :- ( is_cons(Value, _, _) -> fail ; is_end(Value, At) ).
test(not, [Value], _) :- Value == [].
test(consp, [Value], _) :- is_cons(Value, _, _).
test(atom, [Value], _) :- \+ is_cons(Value, _, _).
test(listp, [Value], _) :- ( Value == [] -> true ; is_cons(Value, _, _) ).
test(symbolp, [Value], _) :- '$symbol'(Value).
test(keywordp, [Value], _) :- '$symbol'(Value), string_code(1, Value, 0':).
test(undefp, [Value], _) :- var(Value).
test(eq, [A, B], _) :- is_same(A, B).
test(eql, [A, B], _) :- is_same(A, B).
test(equal, [A, B], _) :- A == B.
test(equalp, [A, B], _) :- '$alike'(A, B).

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
    (   is_cons(List, Item, Items) -> Whole = [Item|Rest], appended(Items, Back, At, Rest)
    ;   is_end(List, At), '$direct'(Back, Own), Whole = Own
    ).

reversed(List, Back, At, Whole) :-
    ( is_cons(List, Item, Items) -> reversed(Items, [Item|Back], At, Whole) ; is_end(List, At), Whole = Back ).

taken(Count, List, Front, Back) :-
    (   Count =:= 0 -> Front = [], Back = List
    ;   is_cons(List, Item, Items), Front = [Item|More], Fewer is Count - 1, taken(Fewer, Items, More, Back)
    ).

all_but(List, Count, At, Length) :- is_count(Count, At), '$skip_list'(All, List, _), Length is max(0, All - Count).

copied(List, Copy) :- ( is_cons(List, Item, Items) -> '$direct'(Item, Own), Copy = [Own|Rest], copied(Items, Rest) ; Copy = List ).

copied_tree(Tree, Copy) :-
    ( is_cons(Tree, Left, Right) -> copied_tree(Left, Own), Copy = [Own|Rest], copied_tree(Right, Rest) ; Copy = Tree ).

copied_pairs(Pairs, At, Copy) :-
    (   is_cons(Pairs, Pair, Later)
    ->  ( is_cons(Pair, Key, Value) -> Copy = [[Key|Value]|Rest] ; Copy = [Pair|Rest] ), copied_pairs(Later, At, Rest)
    ;   is_end(Pairs, At), Copy = []
    ).

paired(Keys, Values, Before, At, Pairs) :-
    (   is_cons(Keys, Key, MoreKeys), is_cons(Values, Value, MoreValues) -> paired(MoreKeys, MoreValues, [[Key|Value]|Before], At, Pairs)
    ;   is_end(Keys, At), is_end(Values, At), Pairs = Before
    ).

steps(From, To, Step, List) :-
    (   ( Step > 0 -> From > To ; From < To ) -> List = []
    ;   List = [From|Rest], Next is From + Step, steps(Next, To, Step, Rest)
    ).

inline(replace_in_cons(Position, Cons, Value, At)) :-
    ( is_cons(Cons, _, _), '$set_in_cons'(Position, Cons, Value) -> true ; '$rarely', refuse_change(Cons, At) ).

refuse_change(Cons, At) :-
    (   is_cons(Cons, _, _) -> complain(At, ['a long quoted list cannot be changed; change a copy made by copy-list'])
    ;   expected(cons, Cons, At)
    ).

% A constant of the program is copied.
spliced(List, Back, At, Whole) :-
    (   List == [] -> Whole = Back
    ;   last_cons(List, At, Last), ( '$set_in_cons'(2, Last, Back) -> Whole = List ; appended(List, Back, At, Whole) )
    ).
