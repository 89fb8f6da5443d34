% Macros, structures and conditions.

% A backquote and `#(` call these.
function('$ vector', [Items], At, Vector) :- list_length(Items, 0, At, _), function(vector, Items, At, Vector).
function('$ message', [Parts], _, '$send'(Parts)).
function('$ comma', [Form], _, '$comma'(Form)).

macro([defmacro, Name, Pattern|Body], ['$ defmacro', Name, ['macrolet function', Name, Pattern|Body]]).
macro(['macrolet function', Name, ['&whole', Whole|Pattern]|Body],
      [lambda, [Whole], [block, Name, ['destructuring-bind', Pattern, [cdr, Whole]|Body]]]).
macro(['macrolet function', Name, Pattern|Body], ['macrolet function', Name, ['&whole', '$ form'|Pattern]|Body]).

% A structure is a class. The compiler puts a function whose body is `$ field` or `! field` in line.
derive([defstruct, Head|Parts], [progn, [defclass, Name, [], Own, Parents, ':structure']|Forms]) :- !,
    ( Head = [Name|Options] -> true ; Name = Head, Options = [] ), is_name(Name), known_options(Options),
    ( Parts = [Text|Written], string(Text) -> true ; Written = Parts ), structure_slots(Written, New),
    (   option(':include', Options, [Parent|Changed])
    ->  ( recall(Parent, Inherited) -> true ; refuse(Parent, 'is no structure') ),
        structure_slots(Changed, Overrides), overridden(Inherited, Overrides, Old), joined(Overrides, New, Own), Parents = [Parent]
    ;   Old = [], Own = New, Parents = []
    ),
    joined(Old, New, Slots), remember(Name, Slots),
    option_name(':conc-name', Options, [Name, -], Prefix), accessors(Slots, Name, Prefix, Accessors),
    constructors(Options, Name, Slots, Constructors), joined(Constructors, Accessors, Functions),
    option_name(':predicate', Options, [Name, '-p'], Predicate), option_name(':copier', Options, ['copy-', Name], Copier),
    joined(Functions, [[quote, Name]], Last), defined_unless_nil(Predicate, [typep, '$ object', [quote, Name]], Last, Later),
    defined_unless_nil(Copier, ['copy-structure', '$ object'], Later, Forms).
derive(['define-condition', Name, Parents, Written|Options], [progn|Forms]) :- !,
    is_name(Name), is_list(Parents), condition_slots(Written, Slots, Readers),
    (   option(':report', Options, [Given]) -> ( is_name(Given) -> Report = [function, Given] ; Report = Given )
    ;   Report = []
    ),
    ( option(':default-initargs', Options, Defaults) -> true ; Defaults = [] ),
    joined(Readers, [['$ define-condition', [quote, Name], [quote, Parents], [list|Slots], Report, [lambda, [], [list|Defaults]]]], Forms).
derive(['handler-case', Form|Clauses], Expansion) :- !,
    (   without_last(Clauses, Front, [':no-error'|Function])
    ->  Expansion = [block, '$ handled', ['multiple-value-call', [lambda|Function],
                      [block, '$ normal', ['return-from', '$ handled', ['handler-case', ['return-from', '$ normal', Form]|Front]]]]]
    ;   handlers(Clauses, Types, Cases),
        Expansion = ['handler-case of', ['$ passing', [], Form], [quote, Types], ['$ passing', ['$ condition'], [typecase, '$ condition'|Cases]]]
    ).

handlers([], [], []) :- !.
handlers([[Type, Names|Body]|Clauses], [Type|Types], [[Type, [let, Bindings|Body]]|Cases]) :-
    ( Names = [Name] -> Bindings = [[Name, '$ condition']] ; Names == [], Bindings = [] ), handlers(Clauses, Types, Cases).

option(Name, [Option|Options], Values) :-
    ( Option = [Name|Own] -> Values = Own ; Option == Name -> Values = [] ; option(Name, Options, Values) ).

known_options([]) :- !.
known_options([Option|Options]) :-
    ( Option = [Name|_] -> true ; Name = Option ),
    (   among(Name, [':include', ':conc-name', ':constructor', ':predicate', ':copier']) -> true
    ;   refuse(Name, 'is an option of defstruct that TAO does not have')
    ),
    known_options(Options).

option_name(Option, Options, Usual, Name) :-
    (   option(Option, Options, [Given]) -> ( string(Given) -> symbol_of(Given, Name) ; '$symbol'(Given), Name = Given )
    ;   Option == ':conc-name', option(Option, Options, _) -> Name = []
    ;   name_of(Usual, Name)
    ).

defined_unless_nil(Name, Body, Later, Forms) :- ( Name == [] -> Forms = Later ; Forms = [[defun, Name, ['$ object'], Body]|Later] ).

% Each is [Name, Default].
structure_slots([], []) :- !.
structure_slots([Slot|Written], [[Name, Default]|Slots]) :-
    ( Slot = [Name, Default|_] -> true ; Default = [], ( Slot = [Name] -> true ; Name = Slot ) ),
    ( is_name(Name) -> true ; refuse(Slot, 'cannot be a slot') ), structure_slots(Written, Slots).

overridden([], _, []) :- !.
overridden([[Name, Old]|Inherited], Overrides, [[Name, Default]|Slots]) :-
    ( option(Name, Overrides, [New]) -> Default = New ; Default = Old ), overridden(Inherited, Overrides, Slots).

accessors([], _, _, []) :- !.
accessors([[Slot, _]|Slots], Class, Prefix,
          [[defun, Name, ['$ object'], ['$ field', '$ object', [quote, Class], [quote, Slot]]],
           [defun, [setf, Name], ['$ new', '$ object'], ['! field', '$ new', '$ object', [quote, Class], [quote, Slot]]]|Forms]) :-
    ( Prefix == [] -> Name = Slot ; atom_concat(Prefix, Slot, Name) ), accessors(Slots, Class, Prefix, Forms).

constructors(Options, Class, Slots, Forms) :-
    (   option(':constructor', Options, _) -> each_constructor(Options, Class, Slots, Forms)
    ;   each_constructor([':constructor'], Class, Slots, Forms)
    ).

each_constructor([], _, _, []) :- !.
each_constructor([Option|Options], Class, Slots, Forms) :-
    each_constructor(Options, Class, Slots, Later),
    (   option(':constructor', [Option], Values), Values \== [[]]
    ->  ( Values = [Name|_] -> true ; atom_concat('make-', Class, Name) ),
        (   Values = [_, Written] -> positional(Written, required, Slots, Parameters, Initials)
        ;   by_keyword(Slots, Keyed, Initials), Parameters = ['&key'|Keyed]
        ),
        Forms = [[defun, Name, Parameters, ['make-instance', [quote, Class]|Initials]]|Later]
    ;   Forms = Later
    ).

by_keyword([], [], []) :- !.
by_keyword([[Slot, Default]|Slots], [[[Keyword, Name], Default]|Parameters], [Keyword, Name|Initials]) :-
    atom_concat(:, Slot, Keyword), temporary(Name), by_keyword(Slots, Parameters, Initials).

% A parameter that names a slot gives it its value, and has its default.
positional([], _, _, [], []) :- !.
positional([Marker|Written], _, Slots, [Marker|Parameters], Initials) :-
    is_marker(Marker), !, positional(Written, Marker, Slots, Parameters, Initials).
positional([Given|Written], Section, Slots, [Parameter|Parameters], Initials) :-
    positional(Written, Section, Slots, Parameters, Later), ( Given = [Name|_] -> true ; Name = Given ),
    (   option(Name, Slots, [Default])
    ->  atom_concat(:, Name, Keyword), Initials = [Keyword, Name|Later],
        ( Given == Name, among(Section, ['&optional', '&key']) -> Parameter = [Name, Default] ; Parameter = Given )
    ;   Initials = Later, Parameter = Given
    ).

% Each slot becomes the list of the names that reach it, and a function for its first value.
condition_slots([], [], []) :- !.
condition_slots([Slot|Written], [[cons, [quote, [Name|Names]], [lambda, [], First]]|Slots], Forms) :-
    ( Slot = [Name|Options] -> true ; Name = Slot, Options = [] ), is_name(Name), condition_slots(Written, Slots, Later),
    slot_options(Options, Later, Names, First, Forms).

slot_options([], Forms, [], [], Forms) :- !.
slot_options([Option, Value|Options], Last, Names, First, Forms) :-
    slot_options(Options, Last, Others, Otherwise, Later), ( Option == ':initform' -> First = Value ; First = Otherwise ),
    ( among(Option, [':initarg', ':reader', ':accessor']) -> Names = [Value|Others] ; Names = Others ),
    Read = ['slot-value', '$ object', [quote, Value]], Reader = [defun, Value, ['$ object'], Read],
    (   Option == ':reader' -> Forms = [Reader|Later]
    ;   Option == ':accessor' -> Forms = [Reader, [defun, [setf, Value], ['$ new', '$ object'], [!, Read, '$ new']]|Later]
    ;   Forms = Later
    ).
