% Older and other names: library(backcomp), library(quintus) and library(edinburgh).

:- meta_predicate
    checklist(1, +), sublist(1, +, -), on_exception(?, 0, 0), notrace(0), setup_and_call_cleanup(0, 0, 0),
    compile(:), at_initialization(0).

%! checklist(Goal, List): The same as maplist/2.
checklist(Goal, List) :- maplist(Goal, List).

%! sublist(Goal, List, Included): The same as include/3.
sublist(Goal, List, Included) :- include(Goal, List, Included).

%! concat(Front, Back, Whole): The same as atom_concat/3.
concat(Front, Back, Whole) :- atom_concat(Front, Back, Whole).

%! feature(Flag, Value): The same as current_prolog_flag/2.
feature(Flag, Value) :- current_prolog_flag(Flag, Value).

%! prolog_flag(Flag, Value): The same. prolog_flag/3 also sets a new value, and set_feature/2 only that.
prolog_flag(Flag, Value) :- current_prolog_flag(Flag, Value).
prolog_flag(Flag, Old, New) :- current_prolog_flag(Flag, Old), set_prolog_flag(Flag, New).
set_feature(Flag, Value) :- set_prolog_flag(Flag, Value).

%! unknown(Old, New): Gets and sets the flag `unknown`, where `trace` means `error`.
unknown(Old, New) :-
    current_prolog_flag(unknown, Flag), ( Flag == error -> Old = trace ; Old = Flag ),
    ( New == trace -> set_prolog_flag(unknown, error) ; set_prolog_flag(unknown, New) ).

%! flush: The same as flush_output/0.
flush :- flush_output.

%! write_ln(Term): The same as writeln/1.
write_ln(Term) :- writeln(Term).

%! displayq(Term): As display/1, with quotes. display/2 and displayq/2 take a stream.
displayq(Term) :- write_term(Term, [ignore_ops(true), quoted(true)]).
displayq(Stream, Term) :- write_term(Stream, Term, [ignore_ops(true), quoted(true)]).
display(Stream, Term) :- '$display'(Stream, Term).

%! sformat(String, Format, Arguments): As format/3 to a string. sformat/2 takes no arguments.
sformat(String, Format) :- format(string(String), Format, []).
sformat(String, Format, Arguments) :- format(string(String), Format, Arguments).

%! substring(Text, Start, Length, Part): As sub_string/5, counting from 1.
substring(Text, Start, Length, Part) :- Before is Start - 1, sub_string(Text, Before, Length, _, Part).

%! proper_list(Term): The same as is_list/1.
proper_list(Term) :- is_list(Term).

%! free_variables(Term, Variables): The same as term_variables/2.
free_variables(Term, Variables) :- term_variables(Term, Variables).

%! hash_term(Term, Hash): The same as term_hash/2.
hash_term(Term, Hash) :- term_hash(Term, Hash).

%! merge(Xs, Ys, Merged): Merges two sorted lists, keeping duplicates.
merge(Xs, Ys, Merged) :- '$merge_sorted'(Xs, Ys, Merged).

'$merge_sorted'(Xs, Ys, Merged) :-
    (   Xs = [] -> Merged = Ys
    ;   Ys = [] -> Merged = Xs
    ;   Xs = [X|MoreXs], Ys = [Y|MoreYs],
        ( Y @< X -> Merged = [Y|Rest], '$merge_sorted'(Xs, MoreYs, Rest) ; Merged = [X|Rest], '$merge_sorted'(MoreXs, Ys, Rest) )
    ).

%! merge_set(Xs, Ys, Union): The same as ord_union/3.
merge_set(Xs, Ys, Union) :- ord_union(Xs, Ys, Union).

%! 'C'(List, First, Rest): List is `[First|Rest]`.
'C'([First|Rest], First, Rest).

%! convert_time(Stamp, String): The local time as text. convert_time/8 gives its fields, from the year to the milliseconds.
convert_time(Stamp, String) :- format_time(string(String), '%c', Stamp).
convert_time(Stamp, Year, Month, Day, Hour, Minute, Second, Milliseconds) :-
    stamp_date_time(Stamp, date(Year, Month, Day, Hour, Minute, Exact, _, _, _), local),
    Second is floor(Exact), Milliseconds is round((Exact - Second) * 1000).

%! date(Date): Today, as `date(Y, M, D)`.
date(Date) :- get_time(Stamp), stamp_date_time(Stamp, Now, local), date_time_value(date, Now, Date).

%! setup_and_call_cleanup(Setup, Goal, Cleanup): The same as setup_call_cleanup/3.
setup_and_call_cleanup(Setup, Goal, Cleanup) :- setup_call_cleanup(Setup, Goal, Cleanup).

%! on_exception(Catcher, Goal, Recovery): As catch/3. raise_exception/1 is throw/1.
on_exception(Catcher, Goal, Recovery) :- catch(Goal, Catcher, Recovery).
raise_exception(Ball) :- throw(Ball).

%! compile(Files): The same as consult/1.
compile(Files) :- '$load_files'(Files, true, all).

%! at_initialization(Goal): The same as initialization/1.
at_initialization(Goal) :- initialization(Goal).

%! current_module(Module, File): The file that declares a module.
current_module(Module, File) :- module_property(Module, file(File)).

%! export_list(Module, Indicators): What a module exports.
export_list(Module, Indicators) :- module_property(Module, exports(Indicators)).

%! chdir(Directory): Changes the working directory.
chdir(Directory) :- working_directory(_, Directory).

%! ttyput(Code): Writes a character to standard output. ttynl/0 ends the line there.
ttyput(Code) :- put(user_output, Code).
ttynl :- nl(user_output).

%! otherwise: Succeeds.
otherwise.

%! simple(Term): Term is not compound.
simple(Term) :- \+ compound(Term).

%! atom_char(Char, Code): The same as char_code/2.
atom_char(Char, Code) :- char_code(Char, Code).

%! skip_line: Reads past the end of the line. skip_line/1 takes a stream.
skip_line :- skip(10).
skip_line(Stream) :- skip(Stream, 10).

%! unix(Request): Takes `system(Command)`, `shell(Command)`, `cd(Directory)`, `access(File, 0)`, `args(List)` or `argv(List)`.
unix(Request) :-
    (   ( Request = system(Command) ; Request = shell(Command) ) -> shell(Command)
    ;   Request = cd(Folder) -> working_directory(_, Folder)
    ;   Request = access(File, 0) -> access_file(File, read)
    ;   Request = args(Arguments) -> current_prolog_flag(argv, Arguments)
    ;   Request = argv(Values), current_prolog_flag(argv, Arguments), maplist(atom_codes, Arguments, Texts), maplist(name, Values, Texts)
    ).

%! abs(X, Value): Value is `abs(X)`. Likewise for `acos`, `asin`, `atan`, `atan2`, `ceiling`, `cos`, `floor`, `log`, `log10`, `pow`, `round`, `sign`, `sin`, `sqrt` and `tan`.
abs(X, Value) :- Value is abs(X).
acos(X, Value) :- Value is acos(X).
asin(X, Value) :- Value is asin(X).
atan(X, Value) :- Value is atan(X).
ceiling(X, Value) :- Value is ceiling(X).
cos(X, Value) :- Value is cos(X).
floor(X, Value) :- Value is floor(X).
log(X, Value) :- Value is log(X).
log10(X, Value) :- Value is log10(X).
round(X, Value) :- Value is round(X).
sign(X, Value) :- Value is sign(X).
sin(X, Value) :- Value is sin(X).
sqrt(X, Value) :- Value is sqrt(X).
tan(X, Value) :- Value is tan(X).
atan2(Y, X, Value) :- Value is atan2(Y, X).
pow(X, Y, Value) :- Value is X ** Y.

%! notrace(Goal): As once/1. A running program has no debugger, so trace/0, notrace/0, debug/0, nodebug/0, debugging/0, spy/1, nospy/1, nospyall/0 and leash/1 succeed, and tracing/0 fails.
notrace(Goal) :- once(Goal).
trace.
notrace.
debugging.
spy(_).
nospy(_).
nodebug.
debug.
nospyall.
leash(_).
tracing :- fail.

%! set_prolog_stack(Stack, Setting): Accepted, as are trim_stacks/0, gc/0, nogc/0, index/1, hash/1, make/0, prompt1/1, no_style_check/1 and fileerrors/2. They tune another system.
set_prolog_stack(_, _).
trim_stacks.
gc.
nogc.
index(_).
hash(_).
make.
prompt1(_).
no_style_check(Check) :- ( Check == single_var -> style_check(-singleton) ; style_check(-Check) ).
fileerrors(true, _).

%! is_dict(Term): Fails, as does is_dict/2, since there are no dicts.
is_dict(_) :- fail.
is_dict(_, _) :- fail.

%! read_clause(Stream, Term, Options): As read_term/3.
read_clause(Stream, Term, Options) :- read_term(Stream, Term, [syntax(lenient)|Options]).

%! debugging(Topic, IsOn): IsOn is `true` or `false`, as debugging/1 says.
debugging(Topic, IsOn) :- ( debugging(Topic) *-> IsOn = true ; IsOn = false ).

%! tty_clear: Clears the screen, if the output is a terminal.
tty_clear :- ( stream_property(user_output, tty(true)) -> write(user_output, '\e[H\e[2J'), flush_output(user_output) ; true ).
