% Prints one line for each goal: what it wrote, and its first answers for X, Y and Z, or its error.
:- use_module(library(dcg/basics)).
:- use_module(library(dcg/high_order)).
:- use_module(library(http/json)).
:- use_module(library(time)).

% Each line of the file is read while the program runs.
run_lines(File) :-
    open(File, read, Stream, [encoding(utf8)]),
    set_stream(user_output, encoding(utf8)),
    repeat,
    read_line_to_string(Stream, Line),
    (   Line == end_of_file -> !
    ;   report(Shown, run_text(Line, Shown)), fail
    ).

run_text(Line, [X, Y, Z]) :-
    term_string(Goal, Line, [variable_names(Names)]),
    ignore(memberchk('X' = X, Names)), ignore(memberchk('Y' = Y, Names)), ignore(memberchk('Z' = Z, Names)),
    call(Goal).

report(Shown, Goal) :-
    with_output_to(string(Output), catch(findall(Shown, limit(12, Goal), Outcome), Ball, thrown(Ball, Outcome))),
    \+ \+ ( numbervars(Outcome, 0, _), writeq(Output), write(' '), writeq(Outcome), nl ).

% The context of an error, and the wording of a message, are each system's own.
thrown(Ball, Outcome) :- ( nonvar(Ball), Ball = error(Formal, _) -> formal(Formal, Outcome) ; Outcome = ball(Ball) ).

formal(Formal, Name) :- compound(Formal), compound_name_arity(Formal, Name, _), worded(Name), !.
formal(Formal, Formal).

worded(syntax_error).
worded(format).
worded(format_argument_type).
