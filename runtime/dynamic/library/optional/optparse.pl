% Command lines by specification: library(optparse). Each option has a list with opt(Name), and any of type(Type),
% default(Value), shortflags(Letters), longflags(Names), meta(Name) and help(Text).

%! opt_arguments(Specs, Options, Positional): As opt_parse/4, for the program's own arguments.
opt_arguments(Specs, Options, Positional) :-
    ( '$is_swi' -> current_prolog_flag(argv, Arguments) ; argument_list(Arguments) ), opt_parse(Specs, Arguments, Options, Positional).

%! opt_parse(Specs, Arguments, Options, Positional, Settings): Options has a Name(Value) for each option, the defaults first. A type is `boolean`, `atom`, `integer`, `float` or `term`. Settings: `duplicated_flags(keeplast|keepfirst|keepall)` and `output_functor(Name)`. opt_parse/4 takes none.
opt_parse(Specs, Arguments, Options, Positional) :- opt_parse(Specs, Arguments, Options, Positional, []).
opt_parse(Specs, Arguments, Options, Positional, Settings) :-
    must_be(list(atom), Arguments), '$option_specs'(Specs, Checked),
    '$parse_flags'(Arguments, Checked, Given, Rest),
    convlist('$default_unless_in'(Given), Checked, Defaults), append(Defaults, Given, All),
    '$typed_option'(duplicated_flags(Keep), Settings, keeplast, oneof([keeplast, keepfirst, keepall])),
    (   Keep == keepall -> Kept = All
    ;   Keep == keepfirst -> '$first_of_each'(All, Kept)
    ;   reverse(All, Backwards), '$first_of_each'(Backwards, Lasts), reverse(Lasts, Kept)
    ),
    ( option(output_functor(Name), Settings), Name \== 'OPTION' -> Front = [Name] ; Front = [] ),
    maplist('$option_term'(Front), Kept, Options), Positional = Rest.

'$option_term'(Front, Name-Value, Option) :- append(Front, [Name, Value], Parts), Option =.. Parts.

'$first_of_each'([], []).
'$first_of_each'([Name-Value|Pairs], [Name-Value|Firsts]) :- delete(Pairs, Name-_, Others), '$first_of_each'(Others, Firsts).

'$default_unless_in'(Given, spec(Name, _, Default, _, _, _, _), Name-Value) :-
    \+ memberchk(Name-_, Given), ( Default == '_' -> true ; Value = Default ).

'$option_specs'(Specs, Checked) :-
    must_be(ground, Specs), maplist('$option_spec', Specs, Checked),
    findall(Flag, ( member(Spec, Checked), '$has_flag'(Spec, Flag) ), Flags), '$refuse_repeats'(Flags, 'ambiguous flag'),
    findall(Name, member(spec(Name, _, _, _, _, _, _), Checked), Names), '$refuse_repeats'(Names, 'ambiguous id').

'$refuse_repeats'(Items, Message) :-
    ( append(_, [Item|Later], Items), memberchk(Item, Later) -> throw(error(domain_error(unique_atom, Item), context(_, Message))) ; true ).

'$option_spec'(Parts, spec(Name, Type, Default, Short, Long, Meta, Help)) :-
    forall(( member(Part, Parts), functor(Part, Kind, _), \+ memberchk(Kind, [opt, type, default, shortflags, longflags, meta, help]) ),
           domain_error(opt_spec, Kind)),
    ( memberchk(opt(Name), Parts) -> true ; throw(error(domain_error(unique_atom, Parts), context(_, 'opt(id) missing'))) ),
    option(type(Type), Parts, term), option(default(Default), Parts, '_'), option(meta(Meta), Parts, ''),
    option(shortflags(Short), Parts, []), option(longflags(Long), Parts, []), option(help(Help), Parts, ''),
    forall(( member(Flag, Short), \+ atom_length(Flag, 1) ), domain_error(short_flag, Flag)),
    ( memberchk(Type, [boolean, atom, integer, float]), Default \== '_' -> must_be(Type, Default) ; true ).

'$has_flag'(spec(_, _, _, Short, Long, _, _), Flag) :- ( member(Flag, Short) ; member(Flag, Long) ).

'$flag_spec'(Specs, Flag, Name, Type) :- member(Spec, Specs), '$has_flag'(Spec, Flag), !, arg(1, Spec, Name), arg(2, Spec, Type).

'$parse_flags'([], _, [], []).
'$parse_flags'([Argument|Arguments], Specs, Given, Positional) :-
    (   atom_codes(Argument, Codes), '$written_flag'(Flag, Attached, Codes, [])
    ->  Given = [Name-Value|Others],
        (   Attached == none, atom_concat('no-', Negated, Flag), '$flag_spec'(Specs, Negated, Name, boolean) -> Value = false, Rest = Arguments
        ;   '$flag_spec'(Specs, Flag, Name, Type) -> '$flag_text'(Attached, Type, Arguments, Text, Rest), '$flag_value'(Flag, Type, Text, Value)
        ;   existence_error(commandline_option, Flag)
        ),
        '$parse_flags'(Rest, Specs, Others, Positional)
    ;   Positional = [Argument|Others], '$parse_flags'(Arguments, Specs, Given, Others)
    ).

'$written_flag'(Flag, Attached) -->
    (   "--"
    ->  csymf(First), string_without(`=`, Others), { atom_codes(Flag, [First|Others]) },
        ( "=" -> remainder(Codes), { atom_codes(Text, Codes), Attached = text(Text) } ; { Attached = none } )
    ;   "-", csymf(Letter), { char_code(Flag, Letter) }, remainder(Codes),
        {   Codes == [] -> Attached = none
        ;   Codes = [0'=|_] -> syntax_error('disallowed: <shortflag>=<value>')
        ;   atom_codes(Text, Codes), Attached = text(Text)
        }
    ).

'$flag_text'(text(Text), _, Rest, Text, Rest).
'$flag_text'(none, Type, Arguments, Text, Rest) :-
    (   Arguments = [Text|Rest], ( Type == boolean -> is_of_type(boolean, Text) ; true ) -> true
    ;   Rest = Arguments, ( Type == boolean -> Text = true ; Text = '' )
    ).

'$flag_value'(Flag, Type, Text, Value) :-
    (   Type == term -> term_to_atom(Value, Text)
    ;   ( ( Type == integer ; Type == float ) -> atom_number(Text, Value) ; memberchk(Type, [atom, boolean]), Value = Text ), is_of_type(Type, Value)
    ->  true
    ;   format('~nERROR: flag \'~w\': expected atom parsable as ~w, found \'~w\' ~n', [Flag, Type, Text]), type_error(flag_value, Type)
    ).

%! opt_help(Specs, Help): An atom with a table of the options that have flags.
opt_help(Specs, Help) :-
    '$option_specs'(Specs, Checked), convlist('$help_row', Checked, Rows),
    findall(Length, ( member(row(Long, _, _, _), Rows), member(Flag, Long), atom_length(Flag, Length) ), Lengths), max_list([0|Lengths], Longest),
    '$help_column'(Rows, 2, ShortWidth), '$help_column'(Rows, 3, TypeWidth),
    maplist('$help_line'(Longest, ShortWidth, TypeWidth), Rows, Lines), atomic_list_concat(Lines, Help).

'$help_row'(spec(_, Type, Default, Short, Long, Meta, Help), row(Flags, Letters, Kind, Help)) :-
    Short-Long \== []-[],
    maplist(atom_concat(--), Long, Flags), maplist(atom_concat(-), Short, Dashed), atomic_list_concat(Dashed, ',', Letters),
    ( Meta == '' -> format(atom(Kind), '~w=~w', [Type, Default]) ; format(atom(Kind), '~w:~w=~w', [Meta, Type, Default]) ).

'$help_column'(Rows, Position, Width) :-
    findall(Length + 2, ( member(Row, Rows), arg(Position, Row, Text), atom_length(Text, Length) ), Widths), max_list([0|Widths], Width).

'$help_line'(Longest, ShortWidth, TypeWidth, row(Flags, Letters, Kind, Help), Line) :-
    '$fill_lines'(Flags, Longest, ', ', FlagLines), atomic_list_concat(FlagLines, ',\n', Long),
    LongWidth is Longest + 2, Indent is LongWidth + ShortWidth + TypeWidth + 2, Room is max(40, 80 - Indent),
    (   is_list(Help), \+ ( Help = [Code|_], integer(Code) ) -> Lines = Help
    ;   string_codes(Help, Codes), atom_codes(Text, Codes), atomic_list_concat(Words, ' ', Text), '$fill_lines'(Words, Room, ' ', Lines)
    ),
    format(atom(Break), '~n~*c', [Indent, 32]), atomic_list_concat(Lines, Break, Paragraph),
    format(atom(Line), '~w~t~*+~w~t~*+~w~t~*+~w~n', [Long, LongWidth, Letters, ShortWidth, Kind, TypeWidth, Paragraph]).

% Joins as many words as fit in each line, counting one column between them.
'$fill_lines'([], _, _, []).
'$fill_lines'([Word|Words], Width, Separator, [Line|Lines]) :-
    atom_length(Word, Length), Room is Width - Length, '$fitting_words'(Words, Room, Fitting, Rest),
    atomic_list_concat([Word|Fitting], Separator, Line), '$fill_lines'(Rest, Width, Separator, Lines).

'$fitting_words'(Words, Room, Fitting, Rest) :-
    (   Words = [Word|Others], atom_length(Word, Length), Length < Room
    ->  Fitting = [Word|More], Left is Room - Length - 1, '$fitting_words'(Others, Left, More, Rest)
    ;   Fitting = [], Rest = Words
    ).
