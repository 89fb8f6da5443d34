% Conditions. One is a mutable with its type, its report, its types from the nearest up, and a list of Names-Cell for its
% slots. A report is a string, a function or nil.
%
% A global for each type that the program defines holds type(Types, Slots, Report, Defaults). Each of those slots is
% [Names|First], and First and each of the Defaults are functions.

function(error, [Datum|Arguments], At, []) :- raised(Datum, Arguments, At).
function(signal, [Datum|Arguments], At, []) :- condition_for(Datum, Arguments, 'simple-condition', At, Condition), signalled(Condition, At).
function(warn, [Datum|Arguments], At, []) :-
    condition_for(Datum, Arguments, 'simple-warning', At, Condition), signalled(Condition, At), flush_output,
    put_to(user_error, 'warning: ~a~%', [Condition], At).
function('make-condition', [Type|Initials], At, Condition) :- new_condition(Type, Initials, At, Condition).
function('type-error-datum', [Condition], At, Value) :- function('slot-value', [Condition, datum], At, Value).
function('type-error-expected-type', [Condition], At, Type) :- function('slot-value', [Condition, 'expected-type'], At, Type).
function('handler-case of', [Body, Types, Handler], At, Value) :- giving_one(handled(Body, Types, Handler, At, All), All, Value).
function('$ values handler-case of', [Body, Types, Handler], At, Value) :- handled(Body, Types, Handler, At, Value).
function('$ define-condition', [Name, Parents, Slots, Report, Defaults], At, Name) :-
    ( Parents == [] -> Above = [condition] ; Above = Parents ),
    inherited(Above, At, type([Name], Slots, Report, [Defaults]), Type), store('$tao condition ', Name, Type).

inline(is_condition(Value, Types)) :- '$item'('$mutable condition', Value, 2, Types).
inline(reported(Values, At, Shown)) :- ( mentions(['$ define-condition']) -> with_reports(Values, At, Shown) ; Shown = Values ).

standard_condition(condition, []).
standard_condition('serious-condition', [condition]).
standard_condition(warning, [condition]).
standard_condition('simple-condition', [condition]).
standard_condition(error, ['serious-condition']).
standard_condition('simple-error', ['simple-condition', error]).
standard_condition('simple-warning', ['simple-condition', warning]).
standard_condition('type-error', [error]).
standard_condition('parse-error', [error]).
standard_condition('arithmetic-error', [error]).
standard_condition('division-by-zero', ['arithmetic-error']).
standard_condition('unbound-variable', [error]).
standard_condition('undefined-function', [error]).
standard_condition('storage-condition', [error]).
% The system signals none of these.
standard_condition('simple-type-error', ['simple-condition', 'type-error']).
standard_condition('stream-error', [error]).
standard_condition('end-of-file', ['stream-error']).
standard_condition('file-error', [error]).
standard_condition('program-error', [error]).
standard_condition('control-error', [error]).

standard_slots('type-error', [[[datum, ':datum']], [['expected-type', ':expected-type']]]) :- !.
standard_slots('simple-condition', [[['format-control', ':format-control']], [['format-arguments', ':format-arguments']]]) :- !.
standard_slots(_, []).

condition_type(Name, Type) :-
    '$symbol'(Name),
    (   lookup('$tao condition ', Name, Own) -> Type = Own
    ;   standard_condition(Name, Parents) -> standard_slots(Name, Slots), inherited(Parents, [], type([Name], Slots, [], []), Type)
    ).

inherited([], _, Type, Type).
inherited([Parent|Parents], At, type(Types, Slots, Report, Defaults), Type) :-
    ( condition_type(Parent, Known) -> Known = type(Above, Others, Inherited, Usual) ; no_condition_type(Parent, At) ),
    appended(Types, Above, At, AllTypes), appended(Slots, Others, At, AllSlots), appended(Defaults, Usual, At, AllDefaults),
    ( Report == [] -> Nearest = Inherited ; Nearest = Report ),
    inherited(Parents, At, type(AllTypes, AllSlots, Nearest, AllDefaults), Type).

no_condition_type(Name, At) :- complain(At, ['there is no condition type ', value(Name)]).

new_condition(Name, Given, At, Condition) :-
    ( condition_type(Name, Known) -> Known = type(Types, Slots, Own, Defaults) ; no_condition_type(Name, At) ),
    with_defaults(Defaults, Given, At, Initials), slot_cells(Slots, Initials, [], At, Cells),
    (   from_key(Initials, ':format-control', At, [_, Control|_])
    ->  function(getf, [Initials, ':format-arguments'], At, Arguments), formatted(Control, Arguments, [], At, Report)
    ;   Own == [] -> '$lisp_sentence'(['the condition ', value(Name), ' was signalled'], Report)
    ;   Report = Own
    ),
    '$new_mutable'('$mutable condition'(Name, Report, Types, Cells), Condition).

with_defaults([], Initials, _, Initials).
with_defaults([Function|Functions], Given, At, Initials) :-
    funcall(Function, At, Own), appended(Given, Own, At, More), with_defaults(Functions, More, At, Initials).

% A slot that a subtype names again keeps one cell, under all its names.
slot_cells([], _, Cells, _, Cells).
slot_cells([[Names|First]|Slots], Initials, Before, At, Cells) :-
    Names = [Name|_],
    (   cell_named(Before, Name, Known) -> Cell = Known, ( initial_for(Initials, Names, Value) -> '$set_item'(Cell, 0, Value) ; true )
    ;   ( initial_for(Initials, Names, Given) -> Value = Given ; First == [] -> Value = [] ; funcall(First, At, Value) ),
        '$new_mutable'('$mutable cell'(Value), Cell)
    ),
    slot_cells(Slots, Initials, [Names-Cell|Before], At, Cells).

initial_for([Key, Given|Initials], Names, Value) :- ( among(Key, Names) -> Value = Given ; initial_for(Initials, Names, Value) ).

cell_named([Names-Cell|Cells], Name, Found) :- ( among(Name, Names) -> Found = Cell ; cell_named(Cells, Name, Found) ).

% Anything but a condition or its type is the control of a format.
condition_for(Datum, Arguments, Simple, At, Condition) :-
    (   is_condition(Datum, _) -> Condition = Datum
    ;   condition_type(Datum, _) -> new_condition(Datum, Arguments, At, Condition)
    ;   new_condition(Simple, [':format-control', Datum, ':format-arguments', Arguments], At, Condition)
    ).

raised(Datum, Arguments, At) :-
    (   string(Datum) -> formatted(Datum, Arguments, [], At, Message), throw(error(tao_error(Message), context(_, At)))
    ;   condition_for(Datum, Arguments, 'simple-error', At, Condition), throw_condition(Condition, At)
    ).

throw_condition(Condition, At) :- set_thrown(Condition), throw(error(tao_condition, context(_, At))).

% Nothing happens unless a handler takes it.
signalled(Condition, At) :-
    b_getval('$tao handlers', Handlers), ( is_handled(Handlers, Condition, At) -> throw_condition(Condition, At) ; true ).

is_handled([Types|Handlers], Condition, At) :- ( is_of_type(Condition, [or|Types], At) -> true ; is_handled(Handlers, Condition, At) ).

handled(Body, Types, Handler, At, Value) :-
    catch(attempted(Body, Types, At, Result), error(Formal, Context), true),
    (   var(Formal) -> Value = Result
    ;   condition_of(Formal, Context, Condition), is_of_type(Condition, [or|Types], At)
    ->  note_trail(Condition), funcall_all(Handler, Condition, At, Value)
    ;   throw(error(Formal, Context))
    ).

attempted(Body, Types, At, Value) :-
    (   mentions([signal, warn])
    ->  b_getval('$tao handlers', Outer), b_setval('$tao handlers', [Types|Outer]), funcall_all(Body, At, Value),
        b_setval('$tao handlers', Outer)
    ;   funcall_all(Body, At, Value)
    ).

condition_of(Formal, Context, Condition) :-
    (   Formal == tao_condition -> thrown(Condition)
    ;   (   Context = context(_, At), is_own_error(Formal, At), explanation(Formal, Parts) -> true
        ;   '$describe_ball'(error(Formal, Context), Text), Parts = [Text]
        ),
        '$lisp_sentence'(Parts, Message), ( error_type(Formal, Type, Initials) -> true ; Type = 'simple-error', Initials = [] ),
        new_condition(Type, [':format-control', '~a', ':format-arguments', [Message]|Initials], [], Condition)
    ).

error_type(type_error(Type, Value), 'type-error', [':datum', Value, ':expected-type', Type]).
error_type(index_error(_, Index), 'type-error', [':datum', Index]).
error_type(tao_parse(_), 'parse-error', []).
error_type(evaluation_error(zero_divisor), 'division-by-zero', []).
error_type(evaluation_error(_), 'arithmetic-error', []).
error_type(undefined_function(_), 'undefined-function', []).
error_type(unbound_variable(_), 'unbound-variable', []).
error_type(resource_error(_), 'storage-condition', []).

explanation(tao_condition, Shown) :- thrown(Condition), reported([Condition], [], Shown).

% A condition whose report is a function is written as the string that the function writes.
with_reports(Values, At, Shown) :-
    (   is_cons(Values, Value, Later)
    ->  (   '$item'('$mutable condition', Value, 1, Report), \+ string(Report)
        ->  function('make-string-output-stream', [], At, Stream), funcall(Report, Value, Stream, At, _),
            function('get-output-stream-string', [Stream], At, Own)
        ;   Own = Value
        ),
        with_reports(Later, At, Others), Shown = [Own|Others]
    ;   Shown = Values
    ).
