% Keyword arguments, the parts that a pattern takes, and multiple values.
%
% Any number of values but one is '$values'(List). It is made only by the twin `$ values NAME` of a built-in, where the
% values are wanted. With uses(values), any function that is called as a value may give one.

function(values, [], _, []).
function(values, [First|_], _, First).
function('$ values values', [Only], _, Only).
function('$ values values', Values, _, '$values'(Values)).
function('values-list', [List], At, First) :- function(car, [List], At, First).
function('$ values values-list', [List], At, '$values'(List)) :- list_length(List, 0, At, _).
function('$ primary', [All], _, First) :-
    ( nonvar(All), All = '$values'(Values) -> ( Values = [Own|_] -> First = Own ; First = [] ) ; First = All ).
function('$ listed', [All], _, List) :- ( nonvar(All), All = '$values'(Values) -> List = Values ; List = [All] ).

function('$ part', [Rest, Whole], At, Part) :- ( is_cons(Rest, Own, _) -> Part = Own ; '$rarely', misfit(Whole, few, At), Part = [] ).
function('$ no-part', [Rest, Whole], At, []) :- ( Rest == [] -> true ; '$rarely', misfit(Whole, many, At) ).
function('$ only-keys', [Arguments, Keywords], At, []) :- only_keys(Arguments, Keywords, Arguments, At).

inline(giving_one(Goal, All, Value)) :- ( uses(values) -> Goal, function('$ primary', [All], [], Value) ; All = Value, Goal ).

misfit(Whole, How, At) :-
    ( is_list(Whole) -> complain(At, [value(Whole), ' has too ', How, ' items for the pattern']) ; expected(list, Whole, At) ).

% keys(Arguments, Pairs, Absent, At) gives each Keyword-Value of the pairs its argument, or else Absent. The pairs end in
% `any` if other keywords are allowed. The linker does this itself where the keywords are written out.
inline(keys(Arguments, Pairs, At)) :- keys(Arguments, Pairs, [], At).

keys(Arguments, Pairs, Absent, At) :-
    key_values(Pairs, Arguments, Absent, At, Keywords, End), ( End == any -> true ; only_keys(Arguments, Keywords, Arguments, At) ).

key_values(Pairs, Arguments, Absent, At, Keywords, End) :-
    (   Pairs = [Keyword-Value|Later]
    ->  Keywords = [Keyword|Others], key_values(Later, Arguments, Absent, At, Others, End),
        from_key(Arguments, Keyword, At, Found), ( Found = [_, Given|_] -> Value = Given ; Value = Absent )
    ;   Keywords = [], End = Pairs
    ).

only_keys(Arguments, Keywords, All, At) :-
    (   is_cons(Arguments, Key, Rest), is_cons(Rest, _, Later)
    ->  (   among(Key, [':allow-other-keys'|Keywords]) -> only_keys(Later, Keywords, All, At)
        ;   function(getf, [All, ':allow-other-keys'], At, Lenient), Lenient \== [] -> true
        ;   complain(At, ['the keyword ', value(Key), ' is not among ', value(Keywords)])
        )
    ;   Arguments == [] -> true
    ;   expected('list of keys and values', Arguments, At)
    ).
