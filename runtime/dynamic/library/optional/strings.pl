% Lines and templates: library(strings).

:- meta_predicate indent_lines(1, +, +, -), interpolate_string(:, -, +, +).

'$lines_as_codes'(Text, Lines) :- split_string(Text, '\n', '', Parts), maplist(string_codes, Parts, Lines).

'$string_of_lines'([First|Lines], String) :-
    findall([0'\n|Line], member(Line, Lines), Later), append([First|Later], Codes), '$string_from'(Codes, String).

'$string_from'(Codes, String) :- string_codes(Made, Codes), String = Made.

%! dedent_lines(Text, String, Options): Removes the indentation that all lines share. Options: `chars(Text)` for what counts as such, and `tab(Width)` to go by columns.
dedent_lines(Text, String, Options) :-
    option(tab(Tab), Options, 0), option(chars(Chars), Options, ` \t`), string_codes(Chars, Blanks),
    '$lines_as_codes'(Text, Lines), convlist('$indentation'(Blanks), Lines, Indents),
    (   Indents == [] -> findall([], member(_, Lines), Bare)
    ;   Tab =:= 0 -> Indents = [First|Others], foldl('$shared_front', Others, First, Shared), maplist('$without_front'(Shared), Lines, Bare)
    ;   maplist('$indent_width'(Tab), Indents, Widths), min_list(Widths, Width), maplist('$without_columns'(Tab, Width, 0), Lines, Bare)
    ),
    '$string_of_lines'(Bare, String).

% Fails for a blank line.
'$indentation'(Blanks, [Code|Codes], Indent) :-
    ( memberchk(Code, Blanks) -> Indent = [Code|Rest], '$indentation'(Blanks, Codes, Rest) ; Indent = [] ).

'$shared_front'(Xs, Ys, Front) :- ( Xs = [X|MoreXs], Ys = [X|MoreYs] -> Front = [X|Rest], '$shared_front'(MoreXs, MoreYs, Rest) ; Front = [] ).

'$without_front'(Front, Line, Rest) :- ( append(Front, Found, Line) -> Rest = Found ; Rest = [] ).

'$indent_width'(Tab, Indent, Width) :- foldl('$column_after'(Tab), Indent, 0, Width).

'$column_after'(Tab, Code, Column, Next) :- ( Code =:= 0'\t -> Next is Column + Tab - Column mod Tab ; Next is Column + 1 ).

'$without_columns'(Tab, Width, Column, Line, Rest) :-
    (   Column < Width, Line = [Code|Codes] -> '$column_after'(Tab, Code, Column, Next), '$without_columns'(Tab, Width, Next, Codes, Rest)
    ;   Over is Column - Width, findall(32, between(1, Over, _), Rest, Line)
    ).

%! indent_lines(Filter, Prefix, Text, String): Puts Prefix before each line that Filter accepts. indent_lines/3 takes those that are not blank.
indent_lines(Prefix, Text, String) :- indent_lines('$has_ink', Prefix, Text, String).
indent_lines(Filter, Prefix, Text, String) :-
    '$lines_as_codes'(Text, All), string_codes(Prefix, Front),
    ( append(Lines, [[]], All) -> End = [[]] ; Lines = All, End = [] ),
    maplist('$indent_line'(Filter, Front), Lines, Indented), append(Indented, End, Whole), '$string_of_lines'(Whole, String).

'$has_ink'(Line) :- string_codes(Line, Codes), '$indentation'(` \t`, Codes, _).

'$indent_line'(Filter, Front, Line, Indented) :-
    string_codes(String, Line), ( call(Filter, String) -> append(Front, Line, Indented) ; Indented = Line ).

%! interpolate_string(Template, String, Map, Options): Replaces `{Name}` and `{Name,Default}` by the Name=Value of Map, and with `goals(true)` also `{@Goal}` by its output.
interpolate_string(Qualified, String, Map, Options) :-
    strip_module(Qualified, Module, Template), string_codes(Template, Codes), option(goals(Goals), Options, false),
    '$interpolate'(Codes, Module, Map, Goals, Result), '$string_from'(Result, String).

'$interpolate'([], _, _, _, []).
'$interpolate'([Code|Codes], Module, Map, Goals, Result) :-
    (   Code =:= 0'{, string_without(`}`, Inside, Codes, [_|Rest]), '$interpolated'(Inside, Module, Map, Goals, Result, Later) -> true
    ;   Result = [Code|Later], Rest = Codes
    ),
    '$interpolate'(Rest, Module, Map, Goals, Later).

'$interpolated'(Inside, Module, Map, Goals, Result, Later) :-
    (   Inside = [0'@|Text]
    ->  Goals == true, read_term_from_codes(Text, Goal, []), with_output_to(codes(Result, Later), Module:Goal)
    ;   prolog_var_name(Name, Inside, After), ( After = [0',|Default] -> true ; After == [] ),
        (   memberchk(Name=Value, Map) -> format(codes(Result, Later), '~w', [Value])
        ;   nonvar(Default) -> append(Default, Later, Result)
        ;   existence_error(template_var, Name)
        )
    ).
