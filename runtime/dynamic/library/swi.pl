% Names from SWI-Prolog.

:- meta_predicate catch_with_backtrace(0, ?, 0), strip_module(:, -, -), ansi_format(+, +, :).

%! catch_with_backtrace(Goal, Catcher, Recovery): The same as catch/3.
catch_with_backtrace(Goal, Catcher, Recovery) :- catch(Goal, Catcher, Recovery).

%! strip_module(Qualified, Module, Plain): Plain is Qualified without the prefixes that put it in Module.
strip_module(Qualified, Module, Plain) :- '$open_module'(Qualified, user, Module, Plain).

%! term_singletons(Term, Variables): The variables that occur once in Term.
term_singletons(Term, Variables) :- '$name_variables'(Term, Names), '$singletons'(Names, [], Variables).

'$singletons'([], Variables, Variables).
'$singletons'([Name=Variable|Names], Later, Variables) :-
    ( Name == '_' -> '$singletons'(Names, [Variable|Later], Variables) ; '$singletons'(Names, Later, Variables) ).

%! term_string(Term, Text, Options): As term_string/2, with the options of read_term/2 or write_term/2.
term_string(Term, Text, Options) :-
    (   var(Text) -> format(string(Text), '~W', [Term, [quoted(true)|Options]])
    ;   read_term_from_atom(Text, Term, Options)
    ).

%! genarg(Position, Term, Argument): As arg/3, but enumerates the positions.
genarg(Position, Term, Argument) :-
    ( var(Position) -> compound_name_arity(Term, _, Arity), between(1, Arity, Position) ; true ),
    arg(Position, Term, Argument).

%! divmod(Dividend, Divisor, Quotient, Remainder): The values of `div` and `mod`.
divmod(Dividend, Divisor, Quotient, Remainder) :-
    Quotient is Dividend div Divisor,
    Remainder is Dividend mod Divisor.

%! randseq(Count, High, List): List has Count different integers from 1 to High, in a random order.
randseq(Count, High, List) :- randset(Count, High, Set), random_permutation(Set, List).

%! randset(Count, High, Set): The same, in ascending order.
randset(Count, High, Set) :-
    must_be(nonneg, Count),
    Count =< High,
    '$random_subset'(Count, High, [], Set).

'$random_subset'(Count, High, Chosen, Set) :-
    (   Count =:= 0 -> Set = Chosen
    ;   Lower is High - 1,
        (   random(High) < Count -> Left is Count - 1, '$random_subset'(Left, Lower, [High|Chosen], Set)
        ;   '$random_subset'(Count, Lower, Chosen, Set)
        )
    ).

%! atomic_concat(Front, Back, Atom): Joins two atoms or numbers.
atomic_concat(Front, Back, Atom) :- atomic_list_concat([Front, Back], Atom).

%! string_lines(Text, Lines): Lines are the lines of Text, each of which may end in a newline.
string_lines(Text, Lines) :-
    (   var(Text) -> append(Lines, [''], Parts), !, atomic_list_concat(Parts, '\n', Joined), atom_string(Joined, Text)
    ;   split_string(Text, '\n', '\r', Parts),
        ( append(Whole, [Last], Parts), string_length(Last, 0) -> Lines = Whole ; Lines = Parts )
    ).

%! display(Term): Writes a term in functional notation, without quotes. The swi dialect quotes, and spells out lists.
display(Term) :- current_output(Stream), '$display'(Stream, Term).

'$display'(Stream, Term) :-
    (   '$is_swi' -> write_term(Stream, Term, [ignore_ops(true), quoted(true), no_lists(true)])
    ;   write_term(Stream, Term, [ignore_ops(true)])
    ).

%! ansi_format(Attributes, Format, Arguments): As format/2. On a terminal it applies bold, faint, italic, underline, fg(Colour) and bg(Colour).
ansi_format(Attributes, Format, Qualified) :-
    strip_module(Qualified, _, Arguments),
    current_output(Out),
    (   stream_property(Out, tty(true))
    ->  forall(( flatten(Attributes, Flat), member(Attribute, Flat), '$ansi_code'(Attribute, Code) ),
               format('\e[~dm', [Code])),
        format(Format, Arguments),
        write('\e[0m')
    ;   format(Format, Arguments)
    ).

'$ansi_code'(Attribute, Code) :-
    (   memberchk(Attribute-Base, [fg(Colour)-30, bg(Colour)-40, hfg(Colour)-90, hbg(Colour)-100])
    ->  nth0(Offset, [black, red, green, yellow, blue, magenta, cyan, white], Colour), Code is Base + Offset
    ;   nth1(Code, [bold, faint, italic, underline], Attribute)
    ).

%! directory_file_path(Directory, File, Path): Path is File in Directory.
directory_file_path(Directory, File, Path) :-
    (   nonvar(Path), nonvar(Directory), var(File), ( '$is_swi' -> true ; fail )
    ->  ( sub_atom(Directory, _, 1, 0, /) -> Front = Directory ; atom_concat(Directory, /, Front) ), atom_concat(Front, File, Path)
    ;   nonvar(Path), ( var(Directory) ; var(File) ) -> file_directory_name(Path, Directory), file_base_name(Path, File)
    ;   ( sub_string(File, 0, 1, _, /) ; Directory == '.' ) -> ( '$is_swi' -> Path = File ; atom_string(File, Path) )
    ;   sub_string(Directory, _, 1, 0, /) -> ( '$is_swi' -> atom_concat(Directory, File, Path) ; string_concat(Directory, File, Path) )
    ;   atomic_list_concat([Directory, File], /, Path)
    ).

%! argv_options(Arguments, Positional, Options): Turns `--name=Value`, `--name`, `--no-name` and `-abc` into options such as name(Value).
argv_options(Arguments, Positional, Options) :-
    ( '$is_swi' -> '$swi_argv_options'(Arguments, Positional, Options) ; '$argv_options'(Arguments, Positional, Options) ).

'$argv_options'([], [], []).
'$argv_options'([Argument|Arguments], Positional, Options) :-
    (   Argument == '--' -> Positional = Arguments, Options = []
    ;   atom_concat('--', Long, Argument)
    ->  '$long_option'(Long, Option), Options = [Option|Others], '$argv_options'(Arguments, Positional, Others)
    ;   atom_chars(Argument, [-, Letter|Letters]), \+ atom_number(Argument, _)
    ->  findall(Flag, ( member(Name, [Letter|Letters]), Flag =.. [Name, true] ), Options, Others),
        '$argv_options'(Arguments, Positional, Others)
    ;   Positional = [Argument|Others], '$argv_options'(Arguments, Others, Options)
    ).

'$long_option'(Text, Option) :-
    (   sub_atom(Text, Before, 1, After, =)
    ->  sub_atom(Text, 0, Before, _, Spelled), sub_atom(Text, _, After, 0, Given),
        ( atom_number(Given, Number) -> Value = Number ; Value = Given )
    ;   atom_concat('no-', Spelled, Text) -> Value = false
    ;   Spelled = Text, Value = true
    ),
    atomic_list_concat(Words, -, Spelled),
    atomic_list_concat(Words, '_', Name),
    Option =.. [Name, Value].
