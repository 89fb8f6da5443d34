% Streams and files.

:- meta_predicate with_output_to(?, 0).

%! with_output_to(Output, Goal): Runs Goal once and collects its output in atom(A), string(A), codes(C) or chars(C).
with_output_to(Output, Goal) :-
    '$begin_capture'(Output, Stream),
    % The text may be what has filled memory, so it is dropped before any predicate is entered.
    (   catch(Goal, Ball, ( '$end_capture'(Stream), throw(Ball) ))
    ->  '$end_capture'(Stream, Output)
    ;   '$end_capture'(Stream),
        fail
    ).

%! read_file_to_codes(File, Codes, Options): Reads a whole file. Options: type, encoding, bom, tail(Tail).
read_file_to_codes(File, Codes, Options) :-
    '$file_content'(File, codes, Options, Codes).

%! read_file_to_string(File, Text, Options): As read_file_to_codes/3, giving an atom.
read_file_to_string(File, Text, Options) :-
    '$file_content'(File, atom, Options, Text).

%! read_file_to_terms(File, Terms, Options): Reads a file's terms. Options: those of read_file_to_codes/3, double_quotes, syntax_errors.
read_file_to_terms(File, Terms, Options) :-
    '$file_content'(File, terms, Options, Terms).

'$file_content'(File, Form, Options, Content) :-
    '$file_options'(Options, ForOpen, ForRead, Tail),
    open(File, read, Stream, ForOpen),
    (   catch('$read_all'(Form, Stream, ForRead, Read, End), Ball, '$abandon_file'(Stream, Ball))
    ->  close(Stream),
        Tail = tail(End),
        ( Form == atom -> text_to_string(Read, Content) ; Content = Read )
    ;   close(Stream),
        fail
    ).

'$abandon_file'(Stream, Ball) :-
    close(Stream),
    throw(Ball).

'$file_options'(Options, _, _, _) :-
    var(Options),
    !,
    throw(error(instantiation_error, _)).
'$file_options'([], [], [], Tail) :-
    !,
    ( var(Tail) -> Tail = tail([]) ; true ).
'$file_options'([Option|Options], ForOpen, ForRead, Tail) :-
    !,
    '$file_option'(Option, ForOpen, MoreForOpen, ForRead, MoreForRead, Tail),
    '$file_options'(Options, MoreForOpen, MoreForRead, Tail).
'$file_options'(Options, _, _, _) :-
    throw(error(type_error(list, Options), _)).

'$file_option'(Option, Open, MoreOpen, Read, MoreRead, Tail) :-
    (   nonvar(Option), Option = tail(_)
    ->  Tail = Option, Open = MoreOpen, Read = MoreRead
    ;   nonvar(Option), ( Option = double_quotes(_) ; Option = syntax_errors(_) )
    ->  Open = MoreOpen, Read = [Option|MoreRead]
    ;   Open = [Option|MoreOpen], Read = MoreRead
    ).

'$read_all'(codes, Stream, _, Codes, Tail) :-
    read_stream_to_codes(Stream, Codes, Tail).
'$read_all'(atom, Stream, _, Text, _) :-
    read_string(Stream, _, Text).
'$read_all'(terms, Stream, Options, Terms, Tail) :-
    read_term(Stream, Term, [syntax(lenient)|Options]),
    (   Term == end_of_file
    ->  Terms = Tail
    ;   Terms = [Term|More],
        '$read_all'(terms, Stream, Options, More, Tail)
    ).

%! stream_position_data(Field, Position, Value): The char_count, line_count, line_position or byte_count of a position.
stream_position_data(char_count, '$stream_position'(Count, _, _, _), Count).
stream_position_data(line_count, '$stream_position'(_, Line, _, _), Line).
stream_position_data(line_position, '$stream_position'(_, _, Column, _), Column).
stream_position_data(byte_count, '$stream_position'(_, _, _, Count), Count).

%! ttyflush: Flushes standard output.
ttyflush :-
    flush_output(user_output).

%! prompt(Old, New): Old is the empty atom, or `'|: '` in the swi dialect. New is ignored, as reading never prompts.
prompt(Old, _) :- ( '$is_swi' -> Old = '|: ' ; Old = '' ).

%! concat_atom(List, Atom): The older name of atomic_list_concat/2.
concat_atom(List, Atom) :-
    atomic_list_concat(List, Atom).

%! concat_atom(List, Separator, Atom): The older name of atomic_list_concat/3.
concat_atom(List, Separator, Atom) :-
    atomic_list_concat(List, Separator, Atom).
