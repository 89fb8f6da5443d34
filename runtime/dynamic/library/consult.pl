% Loading source files while the program runs. Their clauses go to the database.

:- meta_predicate consult(:), ensure_loaded(:), use_module(:), use_module(:, +), '.'(:, +).

%! consult(Files): Loads a file or a list of files. Loading a file again replaces what it defined.
consult(Files) :- '$load_files'(Files, true, all).

'.'(File, Files) :- consult(user:[File|Files]).

%! ensure_loaded(Files): As consult/1, for files that have not been consulted yet.
ensure_loaded(Files) :- '$load_files'(Files, false, all).

%! use_module(Files): Loads modules once and imports their exports.
use_module(Files) :- '$load_files'(Files, false, all).

%! use_module(File, Imports): As use_module/1, for a list of predicates or for all except(List).
use_module(File, Imports) :- '$load_files'(File, false, Imports).

'$load_files'(Files, Again, Imports) :- '$ask_loader'(load(Files, Again, Imports)).

% The compiler's loader does the work, and what it wants run is called from here. Each pause backtracks, which undoes
% what a directive has bound and frees the heap.
'$ask_loader'(Request) :-
    setup_call_cleanup(
        '$begin_load'(Request, Job),
        ( repeat, '$converse'(Job, none, [], done(_)) -> true ),
        '$end_job'(Job)).

'$expand_body'(Body, Expanded) :-
    (   '$begin_expansion'(Body, Variables, Job)
    ->  call_cleanup(( '$converse'(Job, none, Variables, done(Result)) -> true ), '$end_job'(Job)),
        Expanded = Result
    ;   Expanded = Body
    ).

'$converse'(Job, Answer, Before, End) :-
    '$load_step'(Job, Answer, Before, After, Notes, Step),
    '$keep_notes'(Notes),
    (   Step = ask(Purpose, Goal)
    ->  (   catch(once(Goal), Ball, true) -> ( var(Ball) -> Next = solved(Purpose, Goal) ; Next = threw(Ball) )
        ;   Next = failed
        ),
        '$converse'(Job, Next, After, End)
    ;   End = Step
    ).

% Asks term_expansion/4 or goal_expansion/4.
'$without_positions'(Hook, Term, Result) :- call(Hook, Term, _, Result, _).

% The clauses that each file has given to multifile predicates.
:- dynamic('$file_clause'/2).

'$keep_notes'([]).
'$keep_notes'([Note|Notes]) :-
    (   Note = added(File, Clause) -> assertz('$file_clause'(File, Clause))
    ;   Note = fact(Fact) -> '$note_fact'(Fact)
    ;   Note = forgotten(File), retract('$file_clause'(File, Clause)), once('$remove_loaded_clause'(Clause)), fail
    ;   true
    ),
    '$keep_notes'(Notes).

% What the loader has told: file(Path), module(Name, Path), exports(Name, Arity, Module) and defines(Name, Arity, Module, Path).
:- dynamic('$load_fact'/1).

'$note_fact'(Fact) :- ( '$load_fact'(Fact) -> true ; assertz('$load_fact'(Fact)) ).
