% Comma-separated values: library(csv). Blank lines are skipped in a table of several columns, but not
% with match_arity(false), nor when the swi dialect reads rows whose arity it has not been told.

%! csv_options(Compiled, Options): Checks `separator(Code)`, `strip(Bool)`, `ignore_quotes(Bool)`, `convert(Bool)`, `case(preserve|up|down)`, `functor(Name)`, `arity(Count)`, `match_arity(Bool)` and `skip_header(CommentStart)`.
csv_options(csv_options(fields(Separator, Strip, Plain, Convert, Case, Name), Arity, Match, Comment), Options) :-
    option(separator(Given), Options, 0',), ( atom(Given) -> char_code(Given, Separator) ; Separator = Given ),
    must_be(code, Separator),
    '$typed_option'(strip(Strip), Options, false, boolean),
    '$typed_option'(ignore_quotes(Plain), Options, false, boolean),
    '$typed_option'(convert(Convert), Options, true, boolean),
    '$typed_option'(case(Case), Options, preserve, oneof([down, preserve, up])),
    '$typed_option'(functor(Name), Options, row, atom),
    '$typed_option'(match_arity(Match), Options, true, boolean),
    option(arity(Arity), Options, _), option(skip_header(Comment), Options, '').

'$csv_open'(File, Mode, Options, Stream, Compiled) :-
    '$must_be_list'(Options),
    file_name_extension(_, Extension, File),
    ( downcase_atom(Extension, tsv) -> append(Options, [separator(0'\t)], All) ; All = Options ),
    csv_options(Compiled, All),
    include('$is_csv_open_option', Options, ForOpen),
    open(File, Mode, Stream, ForOpen).

'$is_csv_open_option'(Option) :- ( Option = encoding(_) -> true ; Option = bom(_) ).

%! csv_read_file(File, Rows, Options): Each row of a file as row(Field, ...). Also takes `encoding` and `bom`. A `.tsv` file has tabs. Blank lines are skipped if there are several columns, unless `match_arity(false)` is given. csv_read_file/2 takes no options.
csv_read_file(File, Rows) :- csv_read_file(File, Rows, []).
csv_read_file(File, Rows, Options) :-
    '$csv_open'(File, read, Options, Stream, Compiled),
    catch('$csv_table'(Stream, Compiled, Found), Ball, '$abandon_file'(Stream, Ball)),
    close(Stream),
    Rows = Found.

%! csv_read_stream(Stream, Rows, Options): The same, from a stream.
csv_read_stream(Stream, Rows, Options) :- csv_options(Compiled, Options), '$csv_table'(Stream, Compiled, Found), Rows = Found.

'$csv_table'(Stream, Compiled, Rows) :- '$csv_skip_header'(Stream, Compiled), '$csv_rows'(Stream, Compiled, Rows).

'$csv_skip_header'(Stream, csv_options(_, _, _, Comment)) :- ( Comment == '' -> true ; '$csv_skip_comments'(Stream, Comment) ).

'$csv_rows'(Stream, Compiled, Rows) :-
    arg(2, Compiled, Arity), '$csv_row'(Stream, Compiled, Arity, Row),
    ( Row == end_of_file -> Rows = [] ; Rows = [Row|Others], '$csv_rows'(Stream, Compiled, Others) ).

%! csv_read_row(Stream, Row, Compiled): The next row, or `end_of_file`.
csv_read_row(Stream, Row, Compiled) :-
    (   nonvar(Compiled), Compiled = csv_options(_, Arity, _, _)
    ->  ( var(Arity), '$is_swi' -> Columns = 1 ; Columns = Arity ), '$csv_row'(Stream, Compiled, Columns, Row)
    ;   '$not_of_type'(Compiled, csv_options, Compiled)
    ).

% Columns, if it is known, decides whether a blank line is a row.
'$csv_row'(Stream, csv_options(Fields, Arity, Match, _), Columns, Row) :-
    ( Match == false -> Blanks = keep ; var(Columns) -> Blanks = guess ; Columns > 1 -> Blanks = skip ; Blanks = keep ),
    '$csv_read_row'(Stream, Fields, Blanks, Found, Line),
    (   Found == end_of_file -> true
    ;   functor(Found, _, Count),
        (   Arity = Count -> true
        ;   Match == false -> true
        ;   '$csv_misfit'(Stream, Line, Arity, Count)
        )
    ),
    Row = Found.

'$csv_misfit'(Stream, Line, Arity, Count) :-
    ( stream_property(Stream, file_name(Name)) -> true ; Name = text ),
    format(atom(Message), '~w:~d: this row has ~d fields, and not ~w; check separator(Code), or give match_arity(false)',
           [Name, Line, Count, Arity]),
    throw(error(domain_error(row_arity(Arity), Count), context(_, Message))).

%! csv_read_file_row(File, Row, Options): Enumerates the rows, holding one at a time. In the `swi` dialect a blank line is `row('')` unless `arity` is given. `line(Number)` counts them.
csv_read_file_row(File, Row, Options) :-
    option(line(Number), Options, _),
    setup_call_cleanup('$csv_open'(File, read, Options, Stream, Compiled), '$csv_each_row'(Stream, Compiled, Row, Number), close(Stream)).

'$csv_each_row'(Stream, Compiled, Row, Number) :-
    '$csv_skip_header'(Stream, Compiled),
    copy_term(Compiled, ForFirst),
    csv_read_row(Stream, First, ForFirst),
    First \== end_of_file,
    ( '$is_swi', arg(2, Compiled, Arity), var(Arity) -> Columns = 1 ; functor(First, _, Columns) ),
    (   Number = 1, Row = First, Compiled = ForFirst
    ;   between(2, inf, Count),
        '$csv_row'(Stream, Compiled, Columns, Found),
        ( Found == end_of_file -> !, fail ; Number = Count, Row = Found )
    ).

%! csv(Rows, Options)//: Writes the rows if they are ground, and else reads all of the input.
csv(Rows, Options, Before, After) :- '$csv_text'(Rows, Options, Before, After).

%! csv(Rows)//: The same, with no options.
csv(Rows, Before, After) :- '$csv_text'(Rows, [], Before, After).

'$csv_text'(Rows, Options, Before, After) :-
    (   ground(Rows)
    ->  '$begin_capture'(codes(Codes), Out),
        catch(csv_write_stream(Out, Rows, Options), Ball, ( '$end_capture'(Out), throw(Ball) )),
        '$end_capture'(Out, codes(Codes)),
        append(Codes, After, Before)
    ;   append(Codes, [], Before) -> After = [],
        atom_codes(Text, Codes), open_string(Text, Stream),
        catch(csv_read_stream(Stream, Found, Options), Ball, '$abandon_file'(Stream, Ball)),
        close(Stream),
        Rows = Found
    ).

%! csv_write_file(File, Rows, Options): Writes the rows, each ended by CRLF. csv_write_file/2 takes no options.
csv_write_file(File, Rows) :- csv_write_file(File, Rows, []).
csv_write_file(File, Rows, Options) :-
    '$must_be_list'(Rows),
    '$csv_open'(File, write, Options, Stream, csv_options(Fields, _, _, _)),
    catch('$csv_write_rows'(Rows, Stream, Fields), Ball, '$abandon_file'(Stream, Ball)),
    close(Stream).

%! csv_write_stream(Stream, Rows, Options): The same, to a stream.
csv_write_stream(Stream, Rows, Options) :-
    '$must_be_list'(Rows), csv_options(csv_options(Fields, _, _, _), Options), '$csv_write_rows'(Rows, Stream, Fields).

'$csv_write_rows'([], _, _).
'$csv_write_rows'([Row|Rows], Stream, Fields) :-
    arg(1, Fields, Separator), '$csv_write_row'(Stream, Separator, Row), '$csv_write_rows'(Rows, Stream, Fields).
