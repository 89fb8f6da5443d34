% Errors and throws. An error is error(Formal, context(_, At)), where the atom At names a file, a line and a form.

function(error, [Control|Values], At, []) :- formatted(Control, Values, At, Codes), raise(Codes, At).
function('ignore-errors of', [Body], At, Value) :- catch(funcall(Body, At, Value), error(_, _), Value = []).
function('catch throws', [Tag, Body], At, Value) :- catch_throws(Tag, Body, At, Value).
% A ball is copied, so the tag and the value travel beside it and keep their identity.
function(throw, [Tag, Value], At, []) :-
    function('! global', ['$tao thrown', [Tag|Value]], At, _), throw(error(tao_throw, context(_, At))).

catch_throws(Tag, Body, At, Value) :-
    '$new_mutable'('$mutable cell'(Tag), Cell),
    catch(funcall(Body, At, Value), error(tao_throw, Context),
          (   stored('$tao thrown', [Thrown|Carried]), '$mutable_arg'(2, Cell, Own),
              ( Thrown == Own -> Value = Carried ; throw(error(tao_throw, Context)) )
          )).

inline(expected(Type, Value, At)) :- throw(error(type_error(Type, Value), context(_, At))).
inline(keyword(Given, Wanted, At)) :- ( Given == Wanted -> true ; complain(At, ['expected ', Wanted, ', found ', value(Given)]) ).

% A part is text, a number or value(Value).
complain(At, Parts) :- sentence(Parts, Codes), raise(Codes, At).

raise(Codes, At) :- atom_codes(Message, Codes), throw(error(tao_error(Message), context(_, At))).

sentence([], []).
sentence([Part|Parts], Codes) :-
    ( Part = value(Value) -> Codes = [0'`|Inside], text(Value, brief(4), Inside, [0'`|Rest]) ; text(Part, plain, Codes, Rest) ),
    sentence(Parts, Rest).

% Describes an error that has reached the top level and names no predicate. One without a place gets that of the top-level form.
report(Formal, At) :-
    (   '$symbol'(At), nonvar(Formal), explanation(Formal, Parts)
    ->  sentence(['error: ', At, ': '|Parts], Codes), flush_output, format(user_error, '~s~n', [Codes])
    ;   nb_getval('$tao form', Place), '$report_error'(Place, error(Formal, context(_, At)))
    ).

explanation(tao_error(Message), [Message]).
explanation(tao_throw, ['no catch takes the tag ', value(Tag)]) :- stored('$tao thrown', [Tag|_]).
explanation(evaluation_error(zero_divisor), ['division by zero']).
explanation(type_error(Type, Value), [Expected, Type, ', found ', value(Value)]) :-
    ( ( Type == integer ; Type == instance ) -> Expected = 'expected an ' ; Expected = 'expected a ' ).
explanation(index_error(Vector, Index), Parts) :-
    (   is_vector(Vector, Arity) -> Length is Arity - 1, Parts = [value(Index), ' is no index of a vector of length ', Length]
    ;   Parts = ['expected a vector, found ', value(Vector)]
    ).
