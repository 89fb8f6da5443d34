% Source files: loading them, finding them, and asking which have been loaded.

:- meta_predicate reconsult(:), load_files(:), load_files(:, +), initialization(0), initialization(0, +).
:- meta_predicate compile_predicates(:), arithmetic_function(:), source_file(:, ?).

%! reconsult(Files): The same as consult/1, and so is `load_files/1`.
reconsult(Files) :- '$load_files'(Files, true, all).
load_files(Files) :- '$load_files'(Files, true, all).

%! load_files(Files, Options): As consult/1. With if(not_loaded) or if(changed) it loads a file once. It also takes imports(List).
load_files(Files, Options) :-
    must_be(list, Options),
    ( memberchk(if(When), Options), When \== true -> Again = false ; Again = true ),
    ( memberchk(imports(Imports), Options) -> true ; Imports = all ),
    '$load_files'(Files, Again, Imports).

%! initialization(Goal): Runs Goal when the file that is being loaded ends, or else now.
initialization(Goal) :- initialization(Goal, after_load).

%! initialization(Goal, When): The same for `after_load`. When may also be `now` or `main`.
initialization(Goal, When) :- ( When \== now, '$ask_loader'(declare(initialization(Goal, When))) -> true ; call(Goal) -> true ).

%! compile_aux_clauses(Clauses): Adds clauses to the file that is being loaded, from an expansion's hook.
compile_aux_clauses(Clauses) :-
    ( '$ask_loader'(add(Clauses)) -> true ; '$raise'(permission_error(add, clauses, Clauses)) ).

%! compile_predicates(Indicators): Makes dynamic predicates static during a build, and otherwise does nothing.
compile_predicates(_).

%! arithmetic_function(Indicator): In the swi dialect, lets the expressions that later clauses write out use Name/Arity. A predicate with one more argument gives its value.
arithmetic_function(Qualified) :-
    '$indicated'(Qualified, Module, Name, Arity),
    functor(Function, Name, Arity),
    (   current_arithmetic_function(Function) -> true
    ;   findall((system:goal_expansion(Goal, Expanded) :- '$call_function'(Goal, Module:Function, Expanded)),
                ( member(Test, [is, =:=, =\=, <, >, =<, >=]), functor(Goal, Test, 2) ),
                Clauses),
        compile_aux_clauses(Clauses)
    ).

% Takes one use of the function out of the goal. What is left is expanded again.
'$call_function'(Goal, Module:Function, Expanded) :-
    '$take_subterm'(Goal, Function, Value, Rest),
    !,
    Function =.. [Name|Operands],
    '$evaluate_operands'(Operands, Numbers, ( Module:Call, Rest ), Expanded),
    append(Numbers, [Value], Arguments),
    Call =.. [Name|Arguments].

'$take_subterm'(Term, Wanted, Value, Rest) :-
    compound(Term),
    Term =.. [Name|Arguments],
    select(Argument, Arguments, Replaced, Others),
    nonvar(Argument),
    ( Argument = Wanted, Replaced = Value ; '$take_subterm'(Argument, Wanted, Value, Replaced) ),
    Rest =.. [Name|Others].

'$evaluate_operands'([], [], Goal, Goal).
'$evaluate_operands'([Operand|Operands], [Number|Numbers], Goal, ( Number is Operand, Rest )) :-
    '$evaluate_operands'(Operands, Numbers, Goal, Rest).

%! style_check(Check): `+singleton`, `-discontiguous` and the like, for the file that is being loaded.
style_check(Check) :- ( '$ask_loader'(declare(style_check(Check))) -> true ; true ).

%! require(Indicators): Does nothing. Nor do `volatile/1`, `noprofile/1` and `predicate_options/3`.
require(_).
volatile(_).
noprofile(_).
predicate_options(_, _, _).

%! source_file(File): File is the absolute path of a file that has been loaded.
source_file(File) :- findall(Path, '$load_fact'(file(Path)), Paths), '$loaded_path'(Paths, File).

%! source_file(Head, File): File has given clauses to the predicate.
source_file(Qualified, File) :-
    '$open_module'(Qualified, user, Module, Head),
    (   var(Head) -> '$load_fact'(defines(Name, Arity, Module, Path)), functor(Head, Name, Arity), Paths = [Path]
    ;   functor(Head, Name, Arity),
        ( nonvar(Module), predicate_property(Module:Head, imported_from(Home)) -> true ; Home = Module ),
        findall(Path, '$load_fact'(defines(Name, Arity, Home, Path)), Paths)
    ),
    '$loaded_path'(Paths, File).

'$loaded_path'(Paths, File) :- list_to_set(Paths, Different), member(Path, Different), atom_string(Name, Path), File = Name.

%! prolog_load_context(Key, Value): While a file is loaded: its module, source, file (which may be included), directory or dialect.
prolog_load_context(Key, Value) :-
    '$load_context'(context(SourceText, FileText, _, Module)),
    atom_string(Source, SourceText),
    atom_string(File, FileText),
    file_directory_name(File, Folder),
    current_prolog_flag(dialect, Dialect),
    Pairs = [module-Module, file-File, source-Source, directory-Folder, dialect-Dialect, script-false, variable_names-[]],
    ( nonvar(Key) -> memberchk(Key-Value, Pairs) ; member(Key-Value, Pairs) ).

%! source_location(File, Line): The place of the term that is being loaded.
source_location(File, Line) :- '$load_context'(context(_, Text, Line, _)), atom_string(Name, Text), File = Name.

%! exists_source(Name): Name is a library or a source file that can be loaded.
exists_source(Name) :-
    ( '$is_library'(Name) -> true ; absolute_file_name(Name, _, [file_type(prolog), access(read), file_errors(fail)]) ).

%! absolute_file_name(Name, Absolute, Options): Finds a file, whose name may be `Alias(Path)`. The options are extensions(List), file_type(prolog or directory), access(Mode), relative_to(Path), file_errors(fail) and solutions(all).
absolute_file_name(Name, Absolute, Options) :-
    (   \+ is_list(Options), is_list(Absolute), Absolute \== [] -> absolute_file_name(Name, Options, Absolute)
    ;   must_be(list, Options),
        '$alias_paths'(Name, Paths),
        (   memberchk(file_type(Type), Options), memberchk(Type, [prolog, source, directory])
        ->  '$seeking_source'('$find_files'(Paths, Options, Found))
        ;   '$find_files'(Paths, Options, Found)
        ),
        (   Found == [] -> \+ memberchk(file_errors(fail), Options), '$raise'(existence_error(source_sink, Name))
        ;   memberchk(solutions(all), Options) -> member(Absolute, Found)
        ;   Found = [Absolute|_]
        )
    ).

% A build lets such a goal look at the folders.
'$seeking_source'(Goal) :- call(Goal).

'$find_files'(Paths, Options, Found) :-
    findall(Candidate, '$file_candidate'(Paths, Options, Candidate), All),
    list_to_set(All, Candidates),
    ( memberchk(access(Access), Options) -> true ; Access = none ),
    (   memberchk(file_type(directory), Options) -> include(exists_directory, Candidates, Existing)
    ;   include(exists_file, Candidates, Existing)
    ),
    (   Existing == [], memberchk(Access, [none, write, append]) -> Found = Candidates
    ;   Found = Existing
    ).

'$file_candidate'(Paths, Options, Candidate) :-
    member(Path, Paths),
    (   sub_atom(Path, 0, 1, _, /) -> Whole = Path
    ;   '$base_folder'(Options, Folder), atomic_list_concat([Folder, Path], /, Whole)
    ),
    (   memberchk(extensions(Extensions), Options) -> member(Extension, Extensions)
    ;   memberchk(file_type(Type), Options), memberchk(Type, [prolog, source]) -> member(Extension, [pl, prolog, ''])
    ;   Extension = ''
    ),
    file_name_extension(Whole, Extension, Named),
    absolute_file_name(Named, Candidate).

'$base_folder'(Options, Folder) :-
    (   memberchk(relative_to(Base), Options)
    ->  ( exists_directory(Base) -> Folder = Base ; file_directory_name(Base, Folder) )
    ;   prolog_load_context(directory, Folder)
    ;   Folder = '.'
    ).

% The paths that a name may stand for, by file_search_path/2 and library_directory/1.
'$alias_paths'(Name, Paths) :- '$refuse_cycles'(Name), findall(Path, '$alias_path'(Name, 0, Path), Paths).

'$alias_path'(Name, Depth, Path) :-
    (   var(Name) -> '$raise'(instantiation_error)
    ;   atomic(Name) -> atom_string(Path, Name)
    ;   Name = Front/Last -> '$alias_path'(Front, Depth, Folder), '$path_below'(Folder, Last, Depth, Path)
    ;   Name = [_|_] -> atom_string(Path, Name)
    ;   Name =.. [Alias, Rest]
    ->  % The bound ends aliases that are defined by each other.
        Depth < 16, Deeper is Depth + 1,
        '$search_path'(Alias, Place), '$alias_path'(Place, Deeper, Folder), '$path_below'(Folder, Rest, Deeper, Path)
    ;   '$raise'(domain_error(source_sink, Name))
    ).

'$path_below'(Folder, Name, Depth, Path) :- '$alias_path'(Name, Depth, Rest), atomic_list_concat([Folder, Rest], /, Path).

'$search_path'(library, Place) :- '$own_predicates'(user, library_directory, 1, [_]), call(user:library_directory(Place)).
'$search_path'(Alias, Place) :- '$own_predicates'(user, file_search_path, 2, [_]), call(user:file_search_path(Alias, Place)).
