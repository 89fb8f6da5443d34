% Errors and throws. An error is error(Formal, context(_, At)), where the atom At names a file, a line and a form.
%
% A ball is copied, so what is thrown travels beside it and keeps its identity.

function(throw, [Tag, Value], At, []) :-
    b_getval('$tao tags', Tags), tail_from_equal(Tags, Tag, At, Found),
    ( Found == [] -> complain(At, ['no catch takes the tag ', value(Tag)]) ; function('$ leave', [Tag, Value], At, _) ).
function('catch throws', [Tag, Body], At, Value) :- giving_one(function('$ values catch throws', [Tag, Body], At, All), All, Value).
function('$ values catch throws', [Tag, Body], At, Value) :-
    b_getval('$tao tags', Tags), b_setval('$tao tags', [Tag|Tags]), catch_throws(Tag, Body, At, Value), b_setval('$tao tags', Tags).
% A block that another function leaves.
function('$ tag', [], _, Tag) :- '$new_mutable'('$mutable tag'([]), Tag).
function('$ leave', [Tag, Value], At, []) :- function('! global', ['$tao thrown', [Tag|Value]], At, _), throw(error(tao_throw, context(_, At))).
function('$ block', [Tag, Body], At, Value) :- giving_one(catch_throws(Tag, Body, At, All), All, Value).
function('$ values $ block', [Tag, Body], At, Value) :- catch_throws(Tag, Body, At, Value).
function('unwind-protect of', [Body, Cleanup], At, Value) :- giving_one(protected(Body, Cleanup, At, All), All, Value).
function('$ values unwind-protect of', [Body, Cleanup], At, Value) :- protected(Body, Cleanup, At, Value).
function('$ complaint', [Message], At, []) :- complain(At, [Message]).
function('$ expected', [Type, Value], At, []) :- expected(Type, Value, At).
function('$ no-clause', [Key], At, []) :- expected('value that a clause takes', Key, At).

catch_throws(Tag, Body, At, Value) :- catch(funcall_all(Body, At, Value), error(tao_throw, Context), caught(Tag, Context, Value)).

caught(Tag, Context, Value) :-
    note_trail(Tag), stored('$tao thrown', [Thrown|Carried]), ( Thrown == Tag -> Value = Carried ; throw(error(tao_throw, Context)) ).

% Storing a new term reads the trail back to a bookmark, and a throw takes away those that were made since its catch.
note_trail(Any) :- '$new_mutable'('$mutable cell'([[]|Any]), _).

protected(Body, Cleanup, At, Value) :-
    catch(funcall_all(Body, At, Value), Ball,
          ( stored('$tao thrown', Thrown), funcall(Cleanup, At, _), function('! global', ['$tao thrown', Thrown], At, _), throw(Ball) )),
    funcall(Cleanup, At, _).

inline(expected(Type, Value, At)) :- '$rarely', throw(error(type_error(Type, Value), context(_, At))).

% A part is text, a number or value(Value).
inline(complain(At, Parts)) :- '$rarely', '$lisp_sentence'(Parts, Message), throw(error(tao_error(Message), context(_, At))).

% Describes an error that has reached the top level and names no predicate. One without a place gets that of the top-level form.
report(Formal, At) :-
    nb_getval('$tao form', Outermost), ( '$symbol'(At), At \== [] -> Place = At ; Place = Outermost ),
    (   is_own_error(Formal, At), explanation(Formal, Parts)
    ->  '$lisp_sentence'(['error: ', Place, ': '|Parts], Text), flush_output, format(user_error, '~w~n', [Text])
    ;   '$report_error'(Outermost, error(Formal, context(_, At)))
    ).

is_own_error(Formal, At) :- nonvar(Formal), ( '$symbol'(At) -> true ; Formal = tao_error(_) ).

explanation(tao_error(Message), [Message]).
explanation(tao_throw, ['the block to return from has ended']).
explanation(evaluation_error(zero_divisor), ['division by zero']).
explanation(type_error(Type, Value), [Expected, Type, ', found ', value(Value)]) :-
    ( '$symbol'(Type), sub_atom(Type, 0, 1, _, First), sub_atom(aeiou, _, 1, _, First) -> Expected = 'expected an ' ; Expected = 'expected a ' ).
explanation(index_error(Sequence, Index), Parts) :-
    class_of(Sequence, Class), ( Class == cons -> Kind = list ; Class == null -> Kind = list ; Kind = Class ),
    (   '$string_at'(Sequence, Index, _) -> Parts = ['strings do not change; change a vector of characters, and coerce that to a string']
    ;   ( Kind == vector ; Kind == string ; Kind == list ), \+ ( Kind == list, \+ is_list(Sequence) )
    ->  sequence_length(Sequence, [], Length), Parts = [value(Index), ' is no index of a ', Kind, ' of length ', Length]
    ;   Parts = ['expected a vector, found ', value(Sequence)]
    ).
