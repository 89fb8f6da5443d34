% Hash tables. One is a mutable with its test, its count, how many items of its entries are used, the entries, an index and
% an epoch. An entry is a hash or nil, a key and a value.

function('make-hash-table', Options, At, Table) :-
    keys(Options, [':test'-Test, ':size'-_, ':rehash-size'-_, ':rehash-threshold'-_], At),
    ( Test == [] -> Name = eql ; hash_test(Test, Own) -> Name = Own ; expected('test among eq, eql, equal and equalp', Test, At) ),
    new_hash_table(Name, Table).
function(gethash, [Key, Table], At, Value) :- '$hash_get'(Table, Key, [], At, Value).
function(gethash, [Key, Table, Default], At, Value) :- '$hash_get'(Table, Key, Default, At, Value).
function('$ values gethash', [Key, Table], At, Values) :- function('$ values gethash', [Key, Table, []], At, Values).
function('$ values gethash', [Key, Table, Default], At, '$values'([Value, IsThere])) :-
    '$hash_get'(Table, Key, '$ missing', At, Found), ( Found == '$ missing' -> Value = Default, IsThere = [] ; Value = Found, IsThere = t ).
function('! gethash', [Key, Table, Value], At, Value) :- '$hash_put'(Table, Key, Value, At).
function('! gethash', [Key, Table, _, Value], At, Value) :- '$hash_put'(Table, Key, Value, At).
function(remhash, [Key, Table], At, WasThere) :- ( '$hash_remove'(Table, Key, At) -> WasThere = t ; WasThere = [] ).
function(clrhash, [Table], At, Table) :-
    hash_field(Table, 4, At, _), '$set_item'(Table, 1, 0), '$set_item'(Table, 2, 0), '$set_item'(Table, 3, []), '$set_item'(Table, 4, []).
function('hash-table-count', [Table], At, Count) :- hash_field(Table, 1, At, Count).
function(maphash, [Function, Table], At, []) :- each_entry(Table, -1, Function, At).
function('$ next-entry', [Table, Entry], At, Next) :- next_entry(Table, Entry, At, Next).
function('$ entry-key', [Table, Entry], At, Key) :- entry_item(Table, Entry, 1, At, Key).
function('$ entry-value', [Table, Entry], At, Value) :- entry_item(Table, Entry, 2, At, Value).
function(get, [Symbol, Name], At, Value) :- function(get, [Symbol, Name, []], At, Value).
function(get, [Symbol, Name, Default], At, Value) :- properties(Table), '$hash_get'(Table, [Symbol|Name], Default, At, Value).
function('! get', [Symbol, Name, Value], At, Value) :- properties(Table), '$hash_put'(Table, [Symbol|Name], Value, At).
function('! get', [Symbol, Name, _, Value], At, Value) :- function('! get', [Symbol, Name, Value], At, _).
function(remprop, [Symbol, Name], At, WasThere) :- properties(Table), function(remhash, [[Symbol|Name], Table], At, WasThere).

test('hash-table-p', [Value], _) :- '$item'('$mutable hash', Value, 4, _).

inline(hash_field(Table, Index, At, Value)) :-
    ( '$item'('$mutable hash', Table, Index, Own) -> Value = Own ; expected('hash-table', Table, At) ).
inline(entry_item(Table, Entry, Offset, At, Item)) :-
    hash_field(Table, 3, At, Entries), Index is 3 * Entry + Offset,
    ( '$item'('$mutable vector', Entries, Index, Own) -> Item = Own ; Item = [] ).

new_hash_table(Test, Table) :- '$new_mutable'('$mutable hash'(Test, 0, 0, [], [], []), Table).

hash_test(Test, Name) :-
    ( has_code(Test, Code), '$symbol'(Code) -> atom_concat('builtin ', Name, Code) ; Name = Test ),
    ( Name == eq ; Name == eql ; Name == equal ; Name == equalp ), !.

% Entries count from 0, and -1 stands before the first and after the last.
next_entry(Table, Entry, At, Found) :-
    Next is Entry + 1, hash_field(Table, 2, At, Used), entry_item(Table, Next, 0, At, Hash),
    ( 3 * Next >= Used -> Found = -1 ; Hash == [] -> next_entry(Table, Next, At, Found) ; Found = Next ).

each_entry(Table, Previous, Function, At) :-
    next_entry(Table, Previous, At, Entry),
    (   Entry < 0 -> true
    ;   entry_item(Table, Entry, 1, At, Key), entry_item(Table, Entry, 2, At, Value), funcall(Function, Key, Value, At, _),
        each_entry(Table, Entry, Function, At)
    ).

% Those of all symbols.
properties(Table) :-
    stored('$tao properties', Known),
    ( Known == '$ unbound' -> new_hash_table(equal, Table), function('! global', ['$tao properties', Table], [], _) ; Table = Known ).
