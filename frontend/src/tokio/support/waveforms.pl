% Value change dumps (IEEE 1364). A recording is waveform(File, Alias, Signals, Values, Size): the values
% written last, and how long the file was then. A longer file holds ticks that backtracking has undone.

start_waveform(Interval, Place, File, Written, waveform(File, Alias, Signals, Values, Size)) :-
    ( system:is_list(Written) -> true ; raise(Interval, Place, type_error(list, Written)) ),
    signals(Written, Interval, Place, 0, Signals, Values),
    ( var(File) -> raise(Interval, Place, instantiation_error) ; true ),
    system:format(atom(Alias), '$vcd ~w', [File]),
    Interval = '$sub_begin'(_, _, _, Probes, _),
    check_unused(Probes, Alias, Interval, Place, File),
    ( system:is_stream(Alias) -> close(Alias) ; true ),
    open(File, write, _, [alias(Alias)]),
    system:format(Alias, '$version tllp $end~n$timescale 1 ns $end~n$scope module top $end~n', []),
    plain_names(Signals, Names),
    declare_signals(Signals, Names, 1, [], Names, Alias),
    system:format(Alias, '$upscope $end~n$enddefinitions $end~n', []),
    system:character_count(Alias, Size).

signals([], _, _, _, [], []).
signals([Written|Others], Interval, Place, Number, [signal(Name, Kind, Code)|Signals], ['$unwritten'|Values]) :-
    (   nonvar(Written), Written = (Label = _), signal_label(Label, Name, Kind)
    ->  signal_code(Number, Codes), system:format(atom(Code), '~s', [Codes])
    ;   raise(Interval, Place, domain_error(signal, Written))
    ),
    Next is Number + 1,
    signals(Others, Interval, Place, Next, Signals, Values).

signal_label(Label, Name, Kind) :-
    ground(Label),
    ( Label = Name:Kind -> true ; Name = Label, Kind = 64 ),
    Name \== '',
    ( integer(Kind) -> Kind >= 1, Kind =< 65536 ; Kind == real -> true ; Kind == text ).

% A number in base 94, whose digits are the printable characters.
signal_code(Number, [Digit|Digits]) :-
    Digit is 33 + Number mod 94,
    ( Number < 94 -> Digits = [] ; Higher is Number // 94, signal_code(Higher, Digits) ).

plain_names([], []).
plain_names([signal(Name, _, _)|Signals], [Plain|Names]) :-
    word(Name, Word), atom_codes(Plain, Word),
    plain_names(Signals, Names).

declare_signals([], [], _, _, _, _).
declare_signals([signal(_, Kind, Code)|Signals], [Plain|Names], Position, Given, Wanted, Alias) :-
    ( Kind == real -> Type = 'real 64' ; Kind == text -> Type = 'string 1' ; Type = wire ),
    system:format(Alias, '$var ~a ', [Type]),
    ( integer(Kind) -> system:format(Alias, '~d ', [Kind]) ; true ),
    ( system:memberchk(Plain, Given) -> numbered_name(Plain, Position, Wanted, Name) ; Name = Plain ),
    system:format(Alias, '~a ~a $end~n', [Code, Name]),
    Next is Position + 1,
    declare_signals(Signals, Names, Next, [Plain|Given], Wanted, Alias).

% No other name that is made ends in this position, so only those that signals want can be in the way.
numbered_name(Plain, Position, Wanted, Name) :-
    system:format(atom(Longer), '~a_~d', [Plain, Position]),
    ( system:memberchk(Longer, Wanted) -> numbered_name(Longer, Position, Wanted, Name) ; Name = Longer ).

% A term's text as one word of the file, in which nothing can pass for a keyword or a range of bits.
word(Term, Word) :- system:format(codes(Codes), '~w', [Term]), printable(Codes, Word).

printable([], []).
printable([Code|Codes], [Shown|Word]) :-
    ( Code > 32, Code < 127, Code =\= 0'$, Code =\= 0'\\, Code =\= 0'[, Code =\= 0'] -> Shown = Code ; Shown = 0'_ ),
    printable(Codes, Word).

% probe(Interval, Place, Written, Before, After): asks for the signals to be recorded when the tick is over.
probe(Interval, Place, Written, Before, After) :-
    Interval = '$sub_begin'(_, _, _, Probes, _),
    Before = waveform(File, Alias, _, _, _),
    check_unused(Probes, Alias, Interval, Place, File),
    add_probe(Probes, probe(Interval, Place, Written, Before, After)).

check_unused(Probes, _, _, _, _) :- var(Probes), !.
check_unused([probe(_, _, _, waveform(_, Used, _, _, _), _)|Probes], Alias, Interval, Place, File) :-
    ( Used == Alias -> raise(Interval, Place, permission_error(record_twice_in, source_sink, File)) ; true ),
    check_unused(Probes, Alias, Interval, Place, File).

add_probe(Probes, Probe) :- var(Probes), !, Probes = [Probe|_].
add_probe([_|Probes], Probe) :- add_probe(Probes, Probe).

record(Probes) :- var(Probes), !.
record([probe(Interval, Place, Written, Before, After)|Probes]) :-
    Interval = '$sub_begin'(Tick, End, _, _, _),
    Before = waveform(File, Alias, Signals, Old, Size),
    signal_values(Signals, Written, Interval, Place, New),
    (   write_changes_quickly(Alias, Size, Tick, Signals, Old, New, Reached)
    ->  NewSize = Reached
    ;   rewind(File, Alias, Size),
        ( New == Old -> true ; system:format(Alias, '#~d~n', [Tick]), write_changes(Signals, Old, New, Alias) ),
        system:character_count(Alias, NewSize)
    ),
    After = waveform(File, Alias, Signals, New, NewSize),
    % The closing time gives the last tick its width.
    ( End == Tick -> Closing is Tick + 1, system:format(Alias, '#~d~n', [Closing]), close(Alias) ; true ),
    record(Probes).

rewind(_, Alias, Size) :- system:is_stream(Alias), system:character_count(Alias, Size), !.
rewind(File, Alias, Size) :-
    ( system:is_stream(Alias) -> true ; open(File, update, _, [alias(Alias)]) ),
    % The file is ASCII, so it has a byte for each character.
    set_stream_position(Alias, '$stream_position'(Size, 1, 0, Size)),
    system:set_end_of_stream(Alias).

signal_values([], _, _, _, []).
signal_values([signal(Name, Kind, _)|Signals], Written, Interval, Place, [Value|Values]) :-
    Written = [_ = Source|Others],
    (   integer(Kind), ( integer(Source) -> Number = Source ; simple_value(Source, Number) ), Number >> Kind =:= 0
    ->  Value = Number
    ;   read_statics(Source, Term),
        (   signal_value(Kind, Term, Found)
        ->  Value = Found
        ;   raise(Interval, Place, domain_error(value_that_fits_the_signal, Name:Kind = Term))
        )
    ),
    signal_values(Signals, Others, Interval, Place, Values).

% The usual expressions on integers, which need no care.
simple_value(Source, Value) :- integer(Source), !, Value = Source.
simple_value(Source, Value) :-
    compound(Source), functor(Source, Name, 2), arg(1, Source, Left), arg(2, Source, Right),
    simple_value(Left, A), simple_value(Right, B), simple_operation(Name, A, B, Value).

simple_operation(+, A, B, Value) :- Value is A + B.
simple_operation(-, A, B, Value) :- Value is A - B.
simple_operation(/\, A, B, Value) :- Value is A /\ B.
simple_operation(>>, A, B, Value) :- B >= 0, Value is A >> B.
simple_operation(mod, A, B, Value) :- B > 0, Value is A mod B.

% A static variable without a value is unknown.
read_statics(Source, Term) :- \+ compound(Source), !, Term = Source.
read_statics(*(Source), Value) :- !,
    read_statics(Source, Name),
    ( ground(Name), static_place(Name, Global, Key), stored(Global, Key, Stored) -> Value = Stored ; true ).
read_statics(Source, Term) :- Source =.. [Name|Sources], read_all_statics(Sources, Terms), Term =.. [Name|Terms].

read_all_statics([], []).
read_all_statics([Source|Sources], [Term|Terms]) :- read_statics(Source, Term), read_all_statics(Sources, Terms).

stored(Global, plain, Value) :- system:b_getval(Global, Value), Value \== '$unset'.
stored(Global, key(Key), Value) :- element(Global, Key, Value).

signal_value(text, Term, Value) :- !, ( ground(Term) -> Value = Term ; Value = x ).
signal_value(_, Term, Value) :- \+ ground(Term), !, Value = x.
signal_value(Kind, Term, Value) :- compound(Term), !,
    catch(Number is Term, error(_, _), fail), signal_value(Kind, Number, Value).
signal_value(real, Term, Value) :- !, number(Term), Value is float(Term).
signal_value(Width, Term, Value) :- integer(Term), !,
    (   Term >= 0
    ->  Term >> Width =:= 0, Value = Term
    ;   Term >> (Width - 1) =:= -1, Value is Term + (1 << Width)
    ).
signal_value(_, true, 1).
signal_value(_, false, 0).
signal_value(_, x, x).
signal_value(_, z, z).

write_changes([], [], [], _).
write_changes([signal(_, Kind, Code)|Signals], [Old|Olds], [New|News], Alias) :-
    ( Old == New -> true ; write_value(Kind, New, Code, Alias) ),
    write_changes(Signals, Olds, News, Alias).

write_value(1, Value, Code, Alias) :- !, system:format(Alias, '~w~a~n', [Value, Code]).
write_value(text, Value, Code, Alias) :- !, word(Value, Word), system:format(Alias, 's~s ~a~n', [Word, Code]).
write_value(real, x, Code, Alias) :- !, system:format(Alias, 'rnan ~a~n', [Code]).
write_value(real, Value, Code, Alias) :- !, system:format(Alias, 'r~w ~a~n', [Value, Code]).
write_value(_, Value, Code, Alias) :- atom(Value), !, system:format(Alias, 'b~a ~a~n', [Value, Code]).
write_value(_, Value, Code, Alias) :- system:format(Alias, 'b~2r ~a~n', [Value, Code]).
