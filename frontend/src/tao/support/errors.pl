% Errors and throws. An error is error(Formal, context(_, At)), where the atom At names a file, a line and a form.
%
% A ball is copied, so what is thrown travels beside it, in the first cell of the variables, and keeps its identity.
% An exit throws the tag of its block or its `catch`: a vector of whether that is running, and of the value for it.

function(throw, [Name, Value], At, []) :-
    b_getval('$tao tags', Tags), pair_of_equal(Tags, Name, At, Found),
    ( Found = [_|Tag] -> function('$ leave', [Tag, Value], At, _) ; complain(At, ['no catch takes the tag ', value(Name)]) ).
function('catch throws', [Name, Body], At, Value) :- giving_one(function('$ values catch throws', [Name, Body], At, All), All, Value).
function('$ values catch throws', [Name, Body], At, Value) :-
    function('$ tag', [], At, Tag), b_getval('$tao tags', Tags), b_setval('$tao tags', [[Name|Tag]|Tags]),
    catch_throws(Tag, Body, At, Value), b_setval('$tao tags', Tags).
function('$ tag', [], _, Tag) :- '$new_mutable'('$mutable vector', 2, [], Tag).
function('$ leave', [Tag, Value], At, []) :-
    (   '$item'('$mutable vector', Tag, 0, IsRunning), IsRunning == t -> '$set_item'(Tag, 1, Value), set_thrown(Tag), throw('$tao exit')
    ;   complain(At, ['the block to return from has ended'])
    ).
function('$ block', [Tag, Body], At, Value) :- giving_one(catch_throws(Tag, Body, At, All), All, Value).
function('$ values $ block', [Tag, Body], At, Value) :- catch_throws(Tag, Body, At, Value).
function('unwind-protect of', [Body, Cleanup], At, Value) :- giving_one(protected(Body, Cleanup, At, All), All, Value).
function('$ values unwind-protect of', [Body, Cleanup], At, Value) :- protected(Body, Cleanup, At, Value).
function('$ complaint', [Message], At, []) :- complain(At, [Message]).
function('$ expected', [Type, Value], At, []) :- expected(Type, Value, At).
function('$ no-clause', [Key], At, []) :- expected('value that a clause takes', Key, At).

inline(thrown(Value)) :- stored(cell(0), Value).
inline(set_thrown(Value)) :- function('! global', [cell(0), Value], [], _).
% Any ball that passes undoes the mark too.
inline(with_tag(Tag, Goal, Value)) :-
    catch(( '$assign_item'(Tag, 0, t), Goal, '$set_item'(Tag, 0, []) ), '$tao exit', caught(Tag, Value)).

catch_throws(Tag, Body, At, Value) :- with_tag(Tag, funcall_all(Body, At, Value), Value).

caught(Tag, Value) :-
    thrown(Thrown),
    (   same_term(Thrown, Tag) -> '$item'('$mutable vector', Tag, 1, Value), ( compound(Value) -> note_trail(Tag) ; true )
    ;   throw('$tao exit')
    ).

% Storing a new term reads the trail back to a bookmark, and a throw takes away those that were made since its catch.
note_trail(Any) :- '$new_mutable'('$mutable cell'([[]|Any]), _).

protected(Body, Cleanup, At, Value) :-
    catch(funcall_all(Body, At, Value), Ball,
          ( thrown(Thrown), funcall(Cleanup, At, _), set_thrown(Thrown), throw(Ball) )),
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
explanation(evaluation_error(zero_divisor), ['division by zero']).
explanation(type_error(Type, Value), [Expected, Type, ', found ', value(Value)]) :-
    (   '$symbol'(Type), sub_atom(Type, 0, 1, _, First), sub_atom(aeiou, _, 1, _, First) -> Expected = 'expected an '
    ;   Expected = 'expected a '
    ).
explanation(index_error(Sequence, Index), Parts) :-
    class_of(Sequence, Class), ( Class == cons -> Kind = list ; Class == null -> Kind = list ; Kind = Class ),
    (   '$string_at'(Sequence, Index, _) -> Parts = ['strings do not change; change a vector of characters, and coerce that to a string']
    ;   ( Kind == vector ; Kind == string ; Kind == list ), \+ ( Kind == list, \+ is_list(Sequence) )
    ->  sequence_length(Sequence, [], Length), Parts = [value(Index), ' is no index of a ', Kind, ' of length ', Length]
    ;   Parts = ['expected a vector, found ', value(Sequence)]
    ).
