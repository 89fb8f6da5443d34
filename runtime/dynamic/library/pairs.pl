% Lists of Key-Value pairs, and lists of options.

%! pairs_keys_values(Pairs, Keys, Values): Pairs has these keys and these values.
pairs_keys_values(Pairs, Keys, Values) :-
    (   nonvar(Pairs) -> '$unzip'(Pairs, Keys, Values)
    ;   nonvar(Keys) -> '$zip'(Keys, Values, Pairs)
    ;   '$zip_values'(Values, Keys, Pairs)
    ).

% One loop for each argument that may be the known one, so that none leaves a choice point.
'$unzip'([], [], []).
'$unzip'([Key-Value|Pairs], [Key|Keys], [Value|Values]) :- '$unzip'(Pairs, Keys, Values).

'$zip'([], [], []).
'$zip'([Key|Keys], [Value|Values], [Key-Value|Pairs]) :- '$zip'(Keys, Values, Pairs).

'$zip_values'([], [], []).
'$zip_values'([Value|Values], [Key|Keys], [Key-Value|Pairs]) :- '$zip_values'(Values, Keys, Pairs).

%! pairs_keys(Pairs, Keys): Pairs has these keys.
pairs_keys([], []).
pairs_keys([Key-_|Pairs], [Key|Keys]) :- pairs_keys(Pairs, Keys).

%! pairs_values(Pairs, Values): Pairs has these values.
pairs_values([], []).
pairs_values([_-Value|Pairs], [Value|Values]) :- pairs_values(Pairs, Values).

%! group_pairs_by_key(Pairs, Groups): Groups has a Key-Values for each run of pairs with identical keys.
group_pairs_by_key([], []).
group_pairs_by_key([Key-Value|Pairs], [Key-[Value|Values]|Groups]) :-
    '$values_of_run'(Pairs, Key, Values, Rest),
    group_pairs_by_key(Rest, Groups).

'$values_of_run'(Pairs, Key, Values, Rest) :-
    (   Pairs = [Next-Value|Others], Next == Key -> Values = [Value|More], '$values_of_run'(Others, Key, More, Rest)
    ;   Values = [], Rest = Pairs
    ).

%! transpose_pairs(Pairs, Transposed): Swaps each key with its value and sorts by the new keys.
transpose_pairs(Pairs, Transposed) :-
    '$unzip'(Pairs, Keys, Values),
    '$zip'(Values, Keys, Swapped),
    keysort(Swapped, Transposed).

:- meta_predicate map_list_to_pairs(2, +, -).
%! map_list_to_pairs(Goal, Values, Pairs): Pairs each value with the key that Goal gives for it.
map_list_to_pairs(Goal, Values, Pairs) :- '$maplist'(Values, Keys, Goal), '$zip'(Keys, Values, Pairs).

%! option(Option, Options): Option, such as `depth(D)`, unifies with the first of its name. `depth=D` counts too.
option(Option, Options) :- '$find_option'(Option, Options, Found, _), Option = Found.

%! option(Option, Options, Default): The same, but Option's argument is Default if Options does not name it.
option(Option, Options, Default) :- select_option(Option, Options, _, Default).

%! select_option(Option, Options, Rest): Like `option/2`, and Rest holds the other options.
select_option(Option, Options, Rest) :- '$find_option'(Option, Options, Found, Rest), Option = Found.

%! select_option(Option, Options, Rest, Default): Like `option/3`, and Rest holds the other options.
select_option(Option, Options, Rest, Default) :-
    (   '$find_option'(Option, Options, Found, Others) -> Option = Found, Rest = Others
    ;   arg(1, Option, Default), Rest = Options
    ).

'$typed_option'(Option, Options, Default, Type) :- option(Option, Options, Default), arg(1, Option, Value), must_be(Type, Value).

'$find_option'(Option, Options, Found, Rest) :-
    '$must_be_list'(Options),
    functor(Option, Name, Arity),
    % The swi dialect takes the form Name(Value) before Name=Value.
    ( '$is_swi' -> ( functor(Written, Name, Arity) ; true ) ; true ),
    select(Written, Options, Rest),
    '$plain_option'(Written, Found),
    functor(Found, Name, Arity),
    !.

'$plain_option'(Written, Option) :-
    (   var(Written) -> instantiation_error(Written)
    ;   Written = (Name = Value) -> Option =.. [Name, Value]
    ;   Option = Written
    ).

%! merge_options(New, Old, Merged): Merged is sorted and holds New, and those of Old that New does not name.
merge_options(New, Old, Merged) :-
    append(New, Old, Written),
    '$options_by_name'(Written, Pairs),
    ( ( '$is_swi' -> memberchk([], [New, Old]) ) -> Distinct = Pairs ; sort(1, @<, Pairs, Distinct) ),
    pairs_values(Distinct, Merged).

'$options_by_name'([], []).
'$options_by_name'([Written|Options], [Name/Arity-Option|Pairs]) :-
    '$plain_option'(Written, Option),
    functor(Option, Name, Arity),
    '$options_by_name'(Options, Pairs).
