% Lambda expressions: `Parameters>>Body` and `Shared/Parameters>>Body`. Each call works on a fresh copy of the
% expression, in which only the variables of Shared are kept.

:- meta_predicate '>>'(?, 0).
%! '>>'(Parameters, Body): Calls a copy of Body.
'>>'(Parameters, Body) :- '$call_lambda'(Parameters, Body, []).

:- meta_predicate '>>'(?, :, ?).
%! '>>'(Parameters, Body, A): Unifies a copy of Parameters with the arguments and calls its Body with any that remain.
'>>'(Parameters, Body, A) :- '$call_lambda'(Parameters, Body, [A]).

:- meta_predicate '>>'(?, :, ?, ?).
%! '>>'(Parameters, Body, A, B): The same, with 2 arguments.
'>>'(Parameters, Body, A, B) :- '$call_lambda'(Parameters, Body, [A, B]).

:- meta_predicate '>>'(?, :, ?, ?, ?).
%! '>>'(Parameters, Body, A, B, C): The same, with 3 arguments.
'>>'(Parameters, Body, A, B, C) :- '$call_lambda'(Parameters, Body, [A, B, C]).

:- meta_predicate '>>'(?, :, ?, ?, ?, ?).
%! '>>'(Parameters, Body, A, B, C, D): The same, with 4 arguments.
'>>'(Parameters, Body, A, B, C, D) :- '$call_lambda'(Parameters, Body, [A, B, C, D]).

:- meta_predicate '>>'(?, :, ?, ?, ?, ?, ?).
%! '>>'(Parameters, Body, A, B, C, D, E): The same, with 5 arguments.
'>>'(Parameters, Body, A, B, C, D, E) :- '$call_lambda'(Parameters, Body, [A, B, C, D, E]).

:- meta_predicate '>>'(?, :, ?, ?, ?, ?, ?, ?).
%! '>>'(Parameters, Body, A, B, C, D, E, F): The same, with 6 arguments.
'>>'(Parameters, Body, A, B, C, D, E, F) :- '$call_lambda'(Parameters, Body, [A, B, C, D, E, F]).

:- meta_predicate '>>'(?, :, ?, ?, ?, ?, ?, ?, ?).
%! '>>'(Parameters, Body, A, B, C, D, E, F, G): The same, with 7 arguments.
'>>'(Parameters, Body, A, B, C, D, E, F, G) :- '$call_lambda'(Parameters, Body, [A, B, C, D, E, F, G]).

'$call_lambda'(Head, Body, Arguments) :-
    (   var(Head) -> instantiation_error(Head)
    ;   Head = Shared/_ -> copy_term_nat(Head-Body, Shared/Parameters-Goal)
    ;   copy_term_nat(Head-Body, Parameters-Goal)
    ),
    '$bind_parameters'(Parameters, Arguments, Extra, Head),
    ( Extra == [] -> call(Goal) ; apply(Goal, Extra) ).

'$bind_parameters'(Parameters, Arguments, Extra, Head) :-
    (   Parameters == [] -> Extra = Arguments
    ;   nonvar(Parameters), Parameters = [Parameter|Others], Arguments = [Argument|Rest] ->
        Parameter = Argument,
        '$bind_parameters'(Others, Rest, Extra, Head)
    ;   '$must_be_list'(Parameters),
        domain_error(lambda_parameters, Head)
    ).
