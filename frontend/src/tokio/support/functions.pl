% Functions that are passed as arguments. Each is '$f'(Kind, Term), so that a head can still take the term apart.
% Kind is arithmetic, conditional, or pair for arithmetic that may be meant as data, such as K-V.

% evaluate(Term, Sight, Interval, Value): this tick's value, with the functions in it evaluated. If Sight is pairs,
% those of that kind are not. Arithmetic on anything but numbers stays a term.
evaluate(Term, Sight, Interval, Value) :-
    (   var(Term) -> split(Term, Value, _)
    ;   Term = '$f'(Kind, Written) -> evaluate_function(Kind, Written, Sight, Interval, Value)
    ;   ( atomic(Term) ; Term = '$t'(_, _) ; Term = '$c'(_) ; Term = '$goal'(_, _) ) -> split(Term, Value, _)
    ;   evaluate_parts(Term, Sight, Interval, Value)
    ).

evaluate_function(conditional, Written, Sight, Interval, Value) :- !,
    Written = if(then(Condition, else(Then, Else))),
    (   Sight == pairs, split(Condition, Now, _), \+ ground(Now) -> split(Written, Value, _)
    ;   holds_now(Condition, Interval) -> evaluate(Then, Sight, Interval, Value)
    ;   evaluate(Else, Sight, Interval, Value)
    ).
evaluate_function(pair, Written, pairs, Interval, Value) :- !, evaluate_parts(Written, pairs, Interval, Value).
evaluate_function(_, Written, _, Interval, Value) :-
    evaluate_parts(Written, values, Interval, Term),
    functor(Term, _, Arity),
    ( are_numbers(Arity, Term) -> Value is Term ; Value = Term ).

are_numbers(0, _) :- !.
are_numbers(Index, Term) :- arg(Index, Term, Operand), number(Operand), Before is Index - 1, are_numbers(Before, Term).

evaluate_parts(Term, Sight, Interval, Value) :-
    functor(Term, Name, Arity), functor(Value, Name, Arity), evaluate_arguments(1, Arity, Term, Sight, Interval, Value).

evaluate_arguments(Index, Arity, _, _, _, _) :- Index > Arity, !.
evaluate_arguments(Index, Arity, Term, Sight, Interval, Value) :-
    arg(Index, Term, Argument), evaluate(Argument, Sight, Interval, Found), arg(Index, Value, Found),
    Next is Index + 1, evaluate_arguments(Next, Arity, Term, Sight, Interval, Value).

is_function(Term) :- nonvar(Term), Term = '$f'(_, _).

% As shape/2 and hold/2, for an argument in which no head takes arithmetic apart.
value_shape(Term, Interval, Shape) :- ( is_function(Term) -> evaluate(Term, values, Interval, Shape) ; shape(Term, Shape) ).

match_value(Term, Interval, Constant) :-
    ( is_function(Term) -> evaluate(Term, values, Interval, Value), Value = Constant ; hold(Term, Constant) ).

% As split/3, for a cell that is there already and so cannot stand for a function.
split_evaluating(Term, Now, Rest) :-
    ( is_function(Term) -> split(Term, _, Rest), evaluate(Term, pairs, _, Value), Now = Value ; split(Term, Now, Rest) ).
