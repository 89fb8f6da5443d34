% Ranges of integers, and random choices.

%! between(Low, High, X): X is an integer from Low to High. High may be `inf` or `infinite`.
between(Low, High, X) :-
    (   '$small_integer'(Low), '$small_integer'(High), var(X) -> Low =< High, '$count'(Low, High, X)
    ;   integer(Low), integer(High), var(X) -> Low =< High, '$count_between'(Low, High, X)
    ;   '$must_be_integer'(Low),
        (   ( High == inf ; High == infinite ) ->
            ( var(X) -> '$count_from'(Low, X) ; '$must_be_integer'(X), Low =< X )
        ;   '$must_be_integer'(High), '$must_be_integer'(X), Low =< X, X =< High
        )
    ).

% The compiler has its own code for this one.
'$count'(Low, High, X) :- '$count_between'(Low, High, X).

'$count_between'(Low, High, X) :-
    (   Low < High -> ( X = Low ; Next is Low + 1, '$count_between'(Next, High, X) )
    ;   X = Low
    ).

'$count_from'(Low, X) :- ( X = Low ; Next is Low + 1, '$count_from'(Next, X) ).

%! for(X, Low, High): The same as `between(Low, High, X)`.
for(X, Low, High) :- between(Low, High, X).

%! random(X): X is a random float strictly between 0 and 1.
random(X) :- X is random_float.

%! random(Low, High, X): X is a random number from Low to just below High, and an integer if they both are.
random(Low, High, X) :-
    (   integer(Low), integer(High) -> Low < High, X is Low + random(High - Low)
    ;   must_be(number, Low), must_be(number, High), X is Low + (High - Low) * random_float
    ).

%! random_between(Low, High, X): X is a random integer from Low to High.
random_between(Low, High, X) :-
    '$must_be_integer'(Low), '$must_be_integer'(High),
    Low =< High,
    X is Low + random(High - Low + 1).

%! random_member(Item, List): Item is a random item of List.
random_member(Item, List) :- '$random_index'(List, Index), nth0(Index, List, Item).

%! random_select(Item, List, Rest): Item is a random item of List, and Rest holds the others.
random_select(Item, List, Rest) :-
    ( is_list(Rest) -> '$random_index'([Item|Rest], Index) ; '$random_index'(List, Index) ),
    nth0(Index, List, Item, Rest).

'$random_index'(List, Index) :- '$must_be_list'(List), length(List, Length), Length > 0, Index is random(Length).

%! random_permutation(List, Shuffled): Shuffled has the items of List in a random order.
random_permutation(List, Shuffled) :-
    ( \+ is_list(List), is_list(Shuffled) -> '$shuffle'(Shuffled, List) ; '$shuffle'(List, Shuffled) ).

%! maybe: Succeeds half of the time.
maybe :- random(2) =:= 0.

%! maybe(Probability): Succeeds with this probability.
maybe(Probability) :- must_be(between(0.0, 1.0), Probability), random_float < Probability.
