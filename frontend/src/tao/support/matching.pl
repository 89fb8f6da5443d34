% Looking for items: in lists, association lists, property lists, sets and trees.
%
% A match is match(Item, Test, Key, Wanted). Test is nil for `equal`, and Item is '$ missing' if Test takes one argument.

function(memq, [Item, List], At, Tail) :-
    ( atomic(Item) -> tail_from_equal(List, Item, At, Tail) ; tail_from_same(List, Item, At, Tail) ).
function(member, [Item, List], At, Tail) :- tail_from_equal(List, Item, At, Tail).
function(member, [Item, List|Options], At, Tail) :- item_match(Options, Item, At, Match), tail_from(List, Match, At, Tail).
function('member-if', [Test, List|Options], At, Tail) :- test_match(Options, Test, t, At, Match), tail_from(List, Match, At, Tail).
function('member-if-not', [Test, List|Options], At, Tail) :- test_match(Options, Test, [], At, Match), tail_from(List, Match, At, Tail).
function(assq, [Key, Pairs], At, Pair) :- pair_of_same(Pairs, Key, At, Pair).
function(assoc, [Key, Pairs], At, Pair) :- pair_of_equal(Pairs, Key, At, Pair).
function(assoc, [Key, Pairs|Options], At, Pair) :- item_match(Options, Key, At, Match), pair_from(Pairs, car, Match, At, Pair).
function(rassoc, [Value, Pairs|Options], At, Pair) :- item_match(Options, Value, At, Match), pair_from(Pairs, cdr, Match, At, Pair).
function('assoc-if', [Test, Pairs|Options], At, Pair) :- test_match(Options, Test, t, At, Match), pair_from(Pairs, car, Match, At, Pair).
function('rassoc-if', [Test, Pairs|Options], At, Pair) :- test_match(Options, Test, t, At, Match), pair_from(Pairs, cdr, Match, At, Pair).
function(subst, [New, Old, Tree|Options], At, Copy) :- item_match(Options, Old, At, Match), substituted(Tree, Match, New, At, Copy).
function(sublis, [Pairs, Tree], At, Copy) :- with_pairs(Tree, Pairs, At, Copy).

function(adjoin, [Item, List|Options], At, Set) :-
    item_match(Options, _, At, Match), has_like(List, Item, Match, At, Tail),
    ( Tail == [] -> function(cons, [Item, List], At, Set) ; Set = List ).
function(union, [Ours, Theirs|Options], At, Set) :- item_match(Options, _, At, Match), sifted(Ours, Theirs, Match, [], Theirs, At, Set).
function(intersection, [Ours, Theirs|Options], At, Set) :- item_match(Options, _, At, Match), sifted(Ours, Theirs, Match, t, [], At, Set).
function('set-difference', [Ours, Theirs|Options], At, Set) :-
    item_match(Options, _, At, Match), sifted(Ours, Theirs, Match, [], [], At, Set).
function(subsetp, [Ours, Theirs|Options], At, Truth) :-
    item_match(Options, _, At, Match), sifted(Ours, Theirs, Match, [], [], At, Others), ( Others == [] -> Truth = t ; Truth = [] ).

function(getf, [List, Key], At, Value) :- function(getf, [List, Key, []], At, Value).
function(getf, [List, Key, Default], At, Value) :- from_key(List, Key, At, Tail), ( Tail = [_, Own|_] -> Value = Own ; Value = Default ).
function('$ from-key', [List, Key], At, Tail) :- from_key(List, Key, At, Tail).
function('$ with-key', [List, Key, Value], At, Longer) :-
    from_key(List, Key, At, Tail),
    ( Tail = [_|Own] -> replace_in_cons(1, Own, Value, At), Longer = List ; function('list*', [Key, Value, List], At, Longer) ).
function('$ without-key', [List, Key], At, Shorter) :-
    from_key(List, Key, At, Tail),
    (   Tail = [_, _|Rest]
    ->  list_length(Tail, 0, At, Count), function(butlast, [List, Count], At, Front), appended(Front, Rest, At, Shorter)
    ;   Shorter = List
    ).

inline(item_match(Options, Item, At, Match)) :-
    keys(Options, [':test'-Test, ':test-not'-Opposite, ':key'-Key], At), match_of(Item, Test, Opposite, Key, Match).
inline(match_of(Item, Test, Opposite, Key, Match)) :-
    ( Opposite == [] -> Match = match(Item, Test, Key, t) ; Match = match(Item, Opposite, Key, []) ).
inline(test_match(Options, Test, Wanted, At, Match)) :- keys(Options, [':key'-Key], At), Match = match('$ missing', Test, Key, Wanted).
inline(is_wanted(Result, Wanted)) :- ( Result == [] -> Wanted == [] ; Wanted == t ).
inline(keyed(Key, Item, At, Part)) :- ( Key == [] -> Part = Item ; funcall(Key, Item, At, Part) ).

% Verdict is t or nil.
passes(match(Item, Test, Key, Wanted), Candidate, At, Verdict) :-
    keyed(Key, Candidate, At, Part),
    (   Item == '$ missing' -> funcall(Test, Part, At, Result)
    ;   Test == [] -> ( Item == Part -> Result = t ; Result = [] )
    ;   funcall(Test, Item, Part, At, Result)
    ),
    ( is_wanted(Result, Wanted) -> Verdict = t ; Verdict = [] ).

tail_from(List, Match, At, Tail) :-
    (   is_cons(List, Item, Items) -> passes(Match, Item, At, Verdict), ( Verdict == t -> Tail = List ; tail_from(Items, Match, At, Tail) )
    ;   is_end(List, At), Tail = []
    ).

tail_from_equal(List, Wanted, At, Tail) :-
    (   is_cons(List, Item, Items) -> ( Item == Wanted -> Tail = List ; tail_from_equal(Items, Wanted, At, Tail) )
    ;   is_end(List, At), Tail = []
    ).

tail_from_same(List, Wanted, At, Tail) :-
    (   is_cons(List, Item, Items) -> ( same_term(Item, Wanted) -> Tail = List ; tail_from_same(Items, Wanted, At, Tail) )
    ;   is_end(List, At), Tail = []
    ).

pair_from(List, Side, Match, At, Found) :-
    (   is_cons(List, Pair, Pairs)
    ->  ( is_cons(Pair, Key, Value) -> ( Side == car -> Part = Key ; Part = Value ), passes(Match, Part, At, Verdict) ; Verdict = [] ),
        ( Verdict == t -> Found = Pair ; pair_from(Pairs, Side, Match, At, Found) )
    ;   is_end(List, At), Found = []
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

from_key(List, Key, At, Tail) :-
    (   is_cons(List, Own, Rest), is_cons(Rest, _, Later) -> ( is_same(Own, Key) -> Tail = List ; from_key(Later, Key, At, Tail) )
    ;   List == [] -> Tail = []
    ;   expected('list of keys and values', List, At)
    ).

% The key is applied to the item too.
has_like(List, Item, match(_, Test, Key, Wanted), At, Tail) :-
    keyed(Key, Item, At, Part),
    ( Test == [], Key == [] -> tail_from_equal(List, Item, At, Tail) ; tail_from(List, match(Part, Test, Key, Wanted), At, Tail) ).

% A hash table with this test, or nil.
table_for(Test, Table) :-
    ( Test == [] -> new_hash_table(equal, Table) ; hash_test(Test, Name) -> new_hash_table(Name, Table) ; Table = [] ).

% Puts in front of Before the items that are among the others, or with Wanted nil those that are not.
sifted(List, Others, Match, Wanted, Before, At, Set) :-
    Match = match(_, Test, Key, Sense), dropped(30, List, At, Many), dropped(30, Others, At, More),
    ( Many \== [], More \== [], Sense == t -> table_for(Test, Table) ; Table = [] ),
    ( Table == [] -> Among = Others ; entered(Others, Key, Table, At), Among = Table ),
    sifted_by(List, Among, Match, Wanted, Before, At, Set).

entered(List, Key, Table, At) :-
    (   is_cons(List, Item, Items) -> keyed(Key, Item, At, Part), '$hash_put'(Table, Part, t, At), entered(Items, Key, Table, At)
    ;   is_end(List, At)
    ).

sifted_by(List, Among, Match, Wanted, Before, At, Set) :-
    (   is_cons(List, Item, Items)
    ->  (   test('hash-table-p', [Among], At) -> arg(3, Match, Key), keyed(Key, Item, At, Part), '$hash_get'(Among, Part, [], At, Found)
        ;   has_like(Among, Item, Match, At, Found)
        ),
        ( is_wanted(Found, Wanted) -> Kept = [Item|Before] ; Kept = Before ),
        sifted_by(Items, Among, Match, Wanted, Kept, At, Set)
    ;   is_end(List, At), Set = Before
    ).

substituted(Tree, Match, New, At, Copy) :-
    passes(Match, Tree, At, Verdict),
    (   Verdict == t -> Copy = New
    ;   is_cons(Tree, Left, Right)
    ->  substituted(Left, Match, New, At, A), substituted(Right, Match, New, At, B), function(cons, [A, B], At, Copy)
    ;   Copy = Tree
    ).

with_pairs(Tree, Pairs, At, Copy) :-
    pair_of_equal(Pairs, Tree, At, Pair),
    (   Pair = [_|New] -> Copy = New
    ;   is_cons(Tree, Left, Right) -> with_pairs(Left, Pairs, At, A), with_pairs(Right, Pairs, At, B), function(cons, [A, B], At, Copy)
    ;   Copy = Tree
    ).
