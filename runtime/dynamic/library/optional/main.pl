% Command lines by type: library(main). The program defines opt_type(Flag, Name, Type), and perhaps opt_help(Name, Text)
% and opt_meta(Name, Text).

'$option_fact'(Goal) :- functor(Goal, Name, Arity), once('$own_predicate'(Module, Name, Arity)), call(Module:Goal).

'$swi_argv_options'(Arguments, Positional, Options) :-
    (   '$option_fact'(opt_type(_, _, _)) -> argv_options(Arguments, Positional, Options, [on_error(halt(1))])
    ;   '$untyped_options'(Arguments, Positional, Options)
    ).

'$untyped_options'([], [], []).
'$untyped_options'([Argument|Arguments], Positional, Options) :-
    (   Argument == (--) -> Positional = Arguments, Options = []
    ;   atom_concat(--, Long, Argument) -> '$long_option'(Long, Option), Options = [Option|Others], '$untyped_options'(Arguments, Positional, Others)
    ;   Positional = [Argument|Others], '$untyped_options'(Arguments, Others, Options)
    ).

%! argv_options(Arguments, Positional, Options, Settings): Parses by opt_type/3, as argv_options/3 does in the `swi` dialect. A lone `--help` prints the usage and halts. Settings: `on_error(halt(Status))` and `options_after_arguments(false)`.
argv_options(Arguments, Positional, Options, Settings) :-
    (   Arguments = [Only], '$usage_entry'(help, boolean, Flags, _, _), member(Flag, Flags), '$flag_as_written'(Flag, Only)
    ->  argv_usage(debug), halt(0)
    ;   option(on_error(halt(Status)), Settings)
    ->  catch('$typed_options'(Arguments, Settings, Positional, Options), error(opt_error(Fault), _), '$refuse_option'(Fault, Status))
    ;   '$typed_options'(Arguments, Settings, Positional, Options)
    ).

'$flag_as_written'(Flag, Written) :- ( atom_length(Flag, 1) -> atom_concat(-, Flag, Written) ; atom_concat(--, Flag, Written) ).

'$refuse_option'(Fault, Status) :-
    (   Fault = unknown_option(_:Flag) -> Format = 'is unknown; see --help', Values = []
    ;   Fault = missing_value(Flag, Type) -> Format = 'needs a value of type ~p', Values = [Type]
    ;   Fault = value_type(Flag, Type, Text), Format = 'needs a value of type ~p, not ~q', Values = [Type, Text]
    ),
    '$flag_as_written'(Flag, Written), format(user_error, 'error: the option ~w ', [Written]),
    format(user_error, Format, Values), nl(user_error), halt(Status).

'$typed_options'([], _, [], []).
'$typed_options'([Argument|Arguments], Settings, Positional, Options) :-
    (   Argument == (--) -> Positional = Arguments, Options = []
    ;   atom_concat(--, Long, Argument)
    ->  '$typed_long_option'(Long, Arguments, Rest, Option), Options = [Option|Others], '$typed_options'(Rest, Settings, Positional, Others)
    ;   atom_chars(Argument, [-, Letter|Letters])
    ->  '$typed_letters'([Letter|Letters], Arguments, Rest, Options, Others), '$typed_options'(Rest, Settings, Positional, Others)
    ;   option(options_after_arguments(false), Settings) -> Positional = [Argument|Arguments], Options = []
    ;   Positional = [Argument|Others], '$typed_options'(Arguments, Settings, Others, Options)
    ).

'$typed_long_option'(Long, Arguments, Rest, Option) :-
    (   sub_atom(Long, Before, 1, After, =) -> sub_atom(Long, 0, Before, _, Spelled), sub_atom(Long, _, After, 0, Text)
    ;   Spelled = Long
    ),
    atomic_list_concat(Words, -, Spelled), atomic_list_concat(Words, '_', Flag),
    (   nonvar(Text) -> '$option_with_value'(Flag, [Text], _, Option), Rest = Arguments
    ;   '$switch'(Flag, Name, Value) -> Option =.. [Name, Value], Rest = Arguments
    ;   member(No, [no_, no]), atom_concat(No, Negated, Flag), '$switch'(Negated, Name, Usual)
    ->  ( Usual == true -> Option =.. [Name, false] ; Option =.. [Name, true] ), Rest = Arguments
    ;   '$option_with_value'(Flag, Arguments, Rest, Option)
    ).

'$typed_letters'([], Rest, Rest, Options, Options).
'$typed_letters'([Letter|Letters], Arguments, Rest, [Option|Options], Later) :-
    (   '$switch'(Letter, Name, Value) -> Option =.. [Name, Value], '$typed_letters'(Letters, Arguments, Rest, Options, Later)
    ;   ( Letters == [] -> Values = Arguments ; atom_chars(Text, Letters), Values = [Text|Arguments] ),
        '$option_with_value'(Letter, Values, Rest, Option), Options = Later
    ).

'$switch'(Flag, Name, Value) :- '$option_fact'(opt_type(Flag, Name, Type)), ( Type == boolean -> Value = true ; Type = boolean(Value) ).

'$option_with_value'(Flag, Arguments, Rest, Option) :-
    ( '$option_fact'(opt_type(Flag, Name, Type)) -> true ; throw(error(opt_error(unknown_option(user:Flag)), _)) ),
    ( Arguments = [Text|Rest] -> true ; throw(error(opt_error(missing_value(Flag, Type)), _)) ),
    ( '$option_value'(Type, Text, Value) -> Option =.. [Name, Value] ; throw(error(opt_error(value_type(Flag, Type, Text)), _)) ).

'$option_value'(Type, Text, Value) :-
    (   ( Type = '|'(One, Other) ; Type = (One ; Other) ) -> ( '$option_value'(One, Text, Value) ; '$option_value'(Other, Text, Value) )
    ;   functor(Type, boolean, _)
    ->  downcase_atom(Text, Word), memberchk(Word-Value, [true-true, on-true, '1'-true, false-false, off-false, '0'-false])
    ;   ( Type == atom ; Type == file ) -> Value = Text
    ;   Type = file(Mode) -> ( Text == (-) -> true ; access_file(Text, Mode) ), Value = Text
    ;   Type = oneof(Choices) -> memberchk(Text, Choices), Value = Text
    ;   Type == string -> atom_string(Text, Value)
    ;   Type == term -> term_to_atom(Value, Text)
    ;   Type = term(Options)
    ->  read_term_from_atom(Text, Term, Options), ( option(variable_names(Names), Options) -> Value = Term-Names ; Value = Term )
    ;   atom_number(Text, Number),
        ( ( Type == float ; Type = between(Low, High), \+ ( integer(Low), integer(High) ) ) -> Value is float(Number) ; Value = Number ),
        ( Type == natural -> is_of_type(positive_integer, Value) ; is_of_type(Type, Value) )
    ).

'$usage_entry'(help, boolean, [h, ?, help], -, Help) :-
    \+ '$option_fact'(opt_type(_, help, boolean)), ( '$option_fact'(opt_help(help, Help)) -> true ; Help = 'Show this help message and exit' ).
'$usage_entry'(Name, Kind, Flags, Meta, Help) :-
    findall(Found, '$option_fact'(opt_type(_, Found, _)), All), list_to_set(All, Names), member(Name, Names),
    once('$option_fact'(opt_type(_, Name, Type))), functor(Type, Kind, _),
    findall(Flag, ( member(IsShort, [true, false]), '$option_fact'(opt_type(Flag, Name, _)),
                    ( atom_length(Flag, 1) -> IsShort == true ; IsShort == false ) ), Flags),
    ( '$option_fact'(opt_meta(Name, Meta)) -> true ; upcase_atom(Kind, Meta) ),
    ( '$option_fact'(opt_help(Name, Help)) -> true ; Help = '' ).

%! argv_usage(Level): Writes the usage to standard error.
argv_usage(_) :-
    forall('$usage_text'(header, Header), format(user_error, '~w~n', [Header])),
    ( '$usage_text'(usage, Usage) -> true ; Usage = ' [options]' ),
    ( catch(current_prolog_flag(os_argv, [Program|_]), _, fail) -> true ; current_prolog_flag(argv, [Program|_]) -> true ; Program = '' ),
    format(user_error, 'Usage: ~w~w~n~nOptions:~n', [Program, Usage]),
    findall(Left-Help, ( '$usage_entry'(_, Kind, Flags, Meta, Help), maplist('$flag_with_value'(Kind, Meta), Flags, Forms),
                         atomic_list_concat(Forms, ', ', Left) ), Rows),
    aggregate_all(max(Length), ( member(Left-_, Rows), atom_length(Left, Length) ), Longest), Width is min(Longest, 30),
    forall(( member(Left-Help, Rows), '$usage_words'(Help, Words), '$fill_lines'(Words, 76 - Width, ' ', Lines), nth1(Number, Lines, Line) ),
           ( ( Number =:= 1 -> Start = Left ; Start = '' ), format(user_error, '~w~t~*| ~w~n', [Start, Width, Line]) )),
    forall('$usage_text'(footer, Footer), format(user_error, '~n~w~n', [Footer])).

'$usage_text'(Part, Text) :- once('$option_fact'(opt_help(help(Part), Help))), '$usage_words'(Help, Words), atomic_list_concat(Words, ' ', Text).

'$usage_words'(Help, Words) :-
    ( Help = [First|_], \+ integer(First) -> exclude(compound, Help, Parts), atomic_list_concat(Parts, ' ', Text) ; format(atom(Text), '~s', [Help]) ),
    atomic_list_concat(Words, ' ', Text).

'$flag_with_value'(Kind, Meta, Flag, Form) :-
    '$flag_as_written'(Flag, Written),
    ( Kind == boolean -> Form = Written ; atom_length(Flag, 1) -> atomic_list_concat([Written, ' ', Meta], Form) ; atomic_list_concat([Written, =, Meta], Form) ).

%! cli_parse_debug_options(Options, Rest): Takes out each `debug(Topic)`, and turns that topic on.
cli_parse_debug_options(Options, Rest) :-
    forall(member(debug(Text), Options), ( term_to_atom(Topic, Text), debug(Topic) )), delete(Options, debug(_), Rest).
