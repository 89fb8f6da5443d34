% Loading source files while the program runs. Their clauses go to the database.

:- meta_predicate consult(:), ensure_loaded(:), use_module(:), use_module(:, +), '.'(:, +).

% The files being read, innermost first, each with its stream and the file that is being consulted.
:- dynamic('$reading'/3).
:- dynamic('$loaded_file'/1).
:- dynamic('$file_module'/3).
:- dynamic('$file_predicate'/4).
:- dynamic('$file_clause'/2).
:- dynamic('$file_initialization'/3).

%! consult(Files): Loads a file or a list of files. Loading a file again replaces what it defined.
consult(Files) :- '$load_files'(Files, always, all).

'.'(File, Files) :- consult(user:[File|Files]).

%! ensure_loaded(Files): As consult/1, for files that have not been consulted yet.
ensure_loaded(Files) :- '$load_files'(Files, once, all).

%! use_module(Files): Loads modules once and imports their exports.
use_module(Files) :- '$load_files'(Files, once, all).

%! use_module(File, Imports): As use_module/1, for a list of predicates or for all except(List).
use_module(File, Imports) :- '$load_files'(File, once, Imports).

'$load_files'(Files, When, Imports) :-
    (   '$indicator_in'(Files, user, Module:Spec), '$load_file'(Spec, Module, When, Imports), fail
    ;   true
    ).

'$load_file'(Spec, Module, When, Imports) :-
    (   nonvar(Spec), Spec = library(Name) -> '$check_library'(Name)
    ;   Spec == user
    ->  '$load_stream'(user_input, user, user, Module), '$run_initializations'(user)
    ;   '$source_path'(Spec, Path),
        (   '$reading'(_, _, Path) -> true
        ;   When == once, '$loaded_file'(Path) -> true
        ;   '$forget_file'(Path),
            assertz('$loaded_file'(Path)),
            '$read_file'(Path, Path, Module)
        ),
        (   '$file_module'(Path, Exporter, Exports) -> '$import_all'(Exports, Imports, Exporter, Module)
        ;   true
        ),
        ( '$reading'(_, _, Path) -> true ; '$run_initializations'(Path) )
    ).

'$source_path'(Spec, Path) :-
    ( '$reading'(Neighbour, _, _) -> true ; Neighbour = '' ),
    '$find_source'(Spec, Neighbour, Path).

'$forget_file'(File) :-
    (   retract('$file_predicate'(Name, Arity, Module, File)),
        functor(Head, Name, Arity),
        (   predicate_property(Module:Head, dynamic) -> retractall(Module:Head)
        ;   '$undefine'(Module:Name/Arity)
        ),
        fail
    ;   retract('$file_clause'(File, Clause)), once('$remove_loaded_clause'(Clause)), fail
    ;   retractall('$file_module'(File, _, _)),
        retractall('$file_initialization'(File, _, _)),
        retractall('$loaded_file'(File))
    ).

'$read_file'(Path, Owner, Module) :-
    '$adopt_syntax'(Path),
    setup_call_cleanup(open(Path, read, Stream), '$load_stream'(Stream, Path, Owner, Module), close(Stream)).

'$load_stream'(Stream, Path, Owner, Module) :-
    current_prolog_flag(double_quotes, Quotes),
    setup_call_cleanup(
        asserta(system:'$reading'(Path, Stream, Owner)),
        ( '$skip_script_line'(Stream), '$load_terms'(source(Stream, Path, Owner), Module, []) ),
        '$leave_file'(Path, Owner, Quotes)).

'$leave_file'(Path, Owner, Quotes) :-
    retract('$reading'(Path, _, _)), !,
    ( Path == Owner -> set_prolog_flag(double_quotes, Quotes) ; true ).

'$skip_script_line'(Stream) :-
    ( Stream \== user_input, peek_char(Stream, #) -> '$skip_line'(Stream) ; true ).

'$skip_line'(Stream) :-
    get_char(Stream, Char),
    ( ( Char == '\n' ; Char == end_of_file ) -> true ; '$skip_line'(Stream) ).

% Conditions has an item for each open `:- if`: active, waiting for a true branch, or done.
'$load_terms'(Source, Module, Conditions) :-
    Source = source(Stream, Path, Owner),
    ( '$is_skipping'(Conditions) -> OnError = quiet ; OnError = fail ),
    Place = Path:Line,
    (   read_term(Stream, Term, [syntax(lenient), syntax_errors(OnError), line(Line)])
    ->  '$load_from'(Term, Place, Source, Owner, Module, Conditions)
    ;   '$load_terms'(Source, Module, Conditions)
    ).

'$load_from'(Term, Place, Source, Owner, Module, Conditions) :-
    (   Term == end_of_file
    ->  ( Conditions == [] -> true ; '$report_load_problem'(Place, 'the file ends before `:- endif`') )
    ;   nonvar(Term), Term = (:- Directive), nonvar(Directive),
        '$conditional'(Directive, Module, Place, Conditions, Next)
    ->  '$load_terms'(Source, Module, Next)
    ;   '$is_skipping'(Conditions) -> '$load_terms'(Source, Module, Conditions)
    ;   nonvar(Term), Term = (:- Directive), nonvar(Directive), Directive = module(Name, Exports),
        '$attempt'('$start_module'(Name, Exports, Owner), Place)
    ->  '$load_terms'(Source, Name, Conditions)
    ;   \+ \+ ( '$attempt'('$load_term'(Term, Module, Owner, Place), Place) ; true ),
        '$load_terms'(Source, Module, Conditions)
    ).

:- meta_predicate '$attempt'(0, +).

% Reports an exception and fails.
'$attempt'(Goal, Place) :-
    catch(Goal, Ball, ( '$report_load_error'(Place, Ball), fail )), !.

'$is_skipping'([State|_]) :- State \== active.

'$conditional'(if(Goal), Module, Place, Conditions, [State|Conditions]) :-
    ( '$is_skipping'(Conditions) -> State = done ; '$branch_state'(Module:Goal, Place, State) ).
'$conditional'(elif(Goal), Module, Place, Conditions, Next) :-
    '$next_branch'(Conditions, Module:Goal, Place, Next).
'$conditional'(else, _, Place, Conditions, Next) :-
    '$next_branch'(Conditions, true, Place, Next).
'$conditional'(endif, _, Place, Conditions, Next) :-
    ( Conditions = [_|Next] -> true ; '$next_branch'([], true, Place, Next) ).

'$next_branch'([], _, Place, []) :- '$report_load_problem'(Place, 'there is no `:- if` before this directive').
'$next_branch'([Old|Conditions], Goal, Place, [New|Conditions]) :-
    ( Old == waiting -> '$branch_state'(Goal, Place, New) ; New = done ).

'$branch_state'(Goal, Place, State) :-
    ( '$attempt'(Goal, Place) -> State = active ; State = waiting ).

'$load_term'(Term, Module, File, Place) :-
    '$expand_term'(Term, Module, Expanded),
    (   is_list(Expanded)
    ->  forall(member(Item, Expanded), '$load_item'(Item, Module, File, Place))
    ;   '$load_item'(Expanded, Module, File, Place)
    ).

'$load_item'(Item, Module, File, Place) :-
    (   nonvar(Item), ( Item = (:- Goal) ; Item = (?- Goal) )
    ->  (   '$directive'(Goal, Module, File, Place) -> true
        ;   '$report_load_problem'(Place, 'the directive failed')
        )
    ;   '$load_clause'(Module:Item, File)
    ).

% A multifile predicate is shared, so the file is remembered for each clause and not for the predicate.
'$load_clause'(Clause, File) :-
    '$clause_predicate'(Clause, Module, Name, Arity, Kind),
    (   '$file_predicate'(Name, Arity, Module, File) -> '$add_loaded_clause'(Clause)
    ;   Kind \== compiled, '$multifile'(Name, Arity, Module)
    ->  '$add_loaded_clause'(Clause), assertz('$file_clause'(File, Clause))
    ;   (   Kind == consulted, retract('$file_predicate'(Name, Arity, Module, _))
        ->  '$undefine'(Module:Name/Arity)
        ;   true
        ),
        '$add_loaded_clause'(Clause),
        assertz('$file_predicate'(Name, Arity, Module, File))
    ).

'$directive'(Goal, Module, File, Place) :-
    (   var(Goal) -> call(Goal)
    ;   Goal = (First, Rest), '$is_declaration'(First)
    ->  '$directive'(First, Module, File, Place), '$directive'(Rest, Module, File, Place)
    ;   Goal = initialization(Later) -> assertz('$file_initialization'(File, Module:Later, Place))
    ;   Goal = initialization(Later, When)
    ->  (   When == now -> call(Module:Later)
        ;   When == main -> assertz('$file_initialization'(File, Module:(Later -> halt ; halt(1)), Place))
        ;   assertz('$file_initialization'(File, Module:Later, Place))
        )
    ;   Goal = include(Spec) -> '$include'(Spec, Module, File)
    ;   Goal = encoding(Encoding) -> '$reading'(_, Stream, _), !, set_stream(Stream, encoding(Encoding))
    ;   Goal = meta_predicate(Specs)
    ->  forall('$indicator_in'(Specs, Module, Spec), '$declare_meta_predicate'(Spec))
    ;   ( Goal = property(_) ; Goal = property(_, _) ; Goal = preassert(_) ) -> '$consulted_property'(Goal, Module)
    ;   Goal = resource(Indicators) -> dynamic(Module:Indicators)
    ;   Goal = [_|_] -> consult(Module:Goal)
    ;   '$is_ignored_declaration'(Goal) -> true
    ;   call(Module:Goal)
    ).

'$is_declaration'(Goal) :-
    nonvar(Goal),
    (   Goal = initialization(_) ; Goal = include(_) ; Goal = dynamic(_) ; Goal = meta_predicate(_)
    ;   '$is_ignored_declaration'(Goal)
    ), !.

'$is_ignored_declaration'(mode(_)).
'$is_ignored_declaration'(public(_)).
'$is_ignored_declaration'(style_check(_)).
'$is_ignored_declaration'(module(_, _)).

'$include'(Spec, Module, File) :-
    '$source_path'(Spec, Path),
    (   '$reading'(Path, _, _)
    ->  throw(error(permission_error(include, source_sink, Spec), context(include/1, 'the file includes itself')))
    ;   '$read_file'(Path, File, Module)
    ).

'$run_initializations'(File) :-
    (   retract('$file_initialization'(File, Goal, Place)),
        '$attempt'(( call(Goal) -> true ; '$report_load_problem'(Place, 'the initialization goal failed') ), Place),
        fail
    ;   true
    ).

'$start_module'(Name, Exports, File) :-
    must_be(atom, Name),
    must_be(list, Exports),
    (   member(Export, Exports),
        ( nonvar(Export), Export = op(Priority, Type, Names) -> op(Priority, Type, Names)
        ; '$indicated'(Export, _, _, _)
        ),
        fail
    ;   assertz('$file_module'(File, Name, Exports))
    ).

'$import_all'(Exports, Imports, Exporter, Module) :-
    (   member(Export, Exports),
        Export \= op(_, _, _),
        '$indicated'(Export, _, Name, Arity),
        (   Imports == all -> true
        ;   Imports = except(Unwanted) -> \+ '$names_predicate'(Unwanted, Name, Arity)
        ;   '$names_predicate'(Imports, Name, Arity)
        ),
        '$import'(Module, Exporter:Name/Arity),
        fail
    ;   true
    ).

'$names_predicate'(Indicators, Name, Arity) :-
    must_be(list, Indicators),
    member(Indicator, Indicators),
    Indicator \= op(_, _, _),
    '$indicated'(Indicator, _, Name, Arity), !.
