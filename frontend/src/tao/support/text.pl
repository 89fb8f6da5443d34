% Values as text, and output.

function(print, [Value], _, Value) :- put_value(Value, plain), nl.
function(princ, [Value], _, Value) :- put_value(Value, plain).
function(prin1, [Value], _, Value) :- put_value(Value, quoted).
function(write, [Value], _, Value) :- put_value(Value, quoted).
function(terpri, [], _, []) :- nl.
function(format, [Destination, Control|Values], At, Result) :-
    formatted(Control, Values, At, Codes),
    ( Destination == [] -> Result = string(Codes) ; format('~s', [Codes]), Result = [] ).
function('read-line', [], _, Line) :-
    read_line_to_codes(user_input, Codes), ( ( Codes == -1 ; Codes == end_of_file ) -> Line = [] ; Line = string(Codes) ).
function('get-internal-run-time', [], _, Milliseconds) :- Milliseconds is truncate(cputime * 1000).
function(exit, [], _, []) :- halt.
function(exit, [Status], At, []) :- is_count(Status, At), halt(Status).

put_value(Value, Style) :- text(Value, Style, Codes, []), format('~s', [Codes]).

% text(Value, Style, Codes, Tail). Style is plain, quoted, or brief(Depth), which is quoted and leaves much out.
text(Value, Style, Codes, Tail) :-
    (   var(Value) -> name_text('{undef}', Codes, Tail)
    ;   Value == [] -> name_text(nil, Codes, Tail)
    ;   atomic(Value) -> name_text(Value, Codes, Tail)
    ;   Value = string(Own)
    ->  ( Style == plain -> appended(Own, Tail, [], Codes) ; Codes = [0'"|Inside], escaped(Own, Inside, [0'"|Tail]) )
    ;   Style == brief(0) -> name_text(..., Codes, Tail)
    ;   ( Style = brief(Depth) -> Less is Depth - 1, Inner = brief(Less) ; Inner = Style ),
        compound_text(Value, Inner, Codes, Tail)
    ).

compound_text(Value, Style, Codes, Tail) :-
    (   Value = [_|_] -> Codes = [0'(|Inside], items_text(Value, Style, 1, Inside, [0')|Tail])
    ;   Value = '$send'(Items) -> Codes = [0'[|Inside], items_text(Items, Style, 1, Inside, [0']|Tail])
    ;   Value = '$comma'(Form) -> Codes = [0',|Inside], text(Form, Style, Inside, Tail)
    ;   Value = '$function'(_) -> name_text('#<function>', Codes, Tail)
    ;   Value = '$resolver'(_) -> name_text('#<resolver>', Codes, Tail)
    ;   is_vector(Value, _)
    ->  Value =.. [_, _|Items], Codes = [0'#, 0'(|Inside], items_text(Items, Style, 1, Inside, [0')|Tail])
    ;   is_instance(Value, Class) -> Codes = [0'#, 0'<|Inside], name_text(Class, Inside, [0'>|Tail])
    ;   format(codes(Codes, Tail), '~q', [Value])
    ).

items_text(List, Style, Count, Codes, Tail) :-
    (   is_cons(List, Item, Items)
    ->  text(Item, Style, Codes, After),
        (   Items == [] -> After = Tail
        ;   Count >= 10, Style = brief(_) -> name_text(' ...', After, Tail)
        ;   is_cons(Items, _, _) -> After = [0'\s|Rest], Next is Count + 1, items_text(Items, Style, Next, Rest, Tail)
        ;   name_text(' . ', After, Rest), text(Items, Style, Rest, Tail)
        )
    ;   Codes = Tail
    ).

name_text(Name, Codes, Tail) :- name(Name, Own), appended(Own, Tail, [], Codes).

escaped([], Tail, Tail).
escaped([Code|Codes], Text, Tail) :-
    ( ( Code == 0'" ; Code == 0'\\ ) -> Text = [0'\\, Code|Rest] ; Text = [Code|Rest] ), escaped(Codes, Rest, Tail).

formatted(Control, Values, At, Codes) :- codes_of(Control, At, Directions), directed(Directions, Values, At, Codes).

directed([], _, _, []).
directed([Code|Codes], Values, At, Text) :-
    (   Code \== 0'~ -> Text = [Code|Rest], directed(Codes, Values, At, Rest)
    ;   Codes = [0'%|Later] -> Text = [0'\n|Rest], directed(Later, Values, At, Rest)
    ;   Codes = [0'~|Later] -> Text = [0'~|Rest], directed(Later, Values, At, Rest)
    ;   Codes = [Letter|Later], Lower is Letter \/ 32, directive_style(Lower, Style)
    ->  (   Values = [Value|Others] -> text(Value, Style, Text, Rest), directed(Later, Others, At, Rest)
        ;   complain(At, ['the format has more directives than there are values'])
        )
    ;   complain(At, ['a directive of a format is ~a, ~d, ~s, ~% or ~~'])
    ).

directive_style(0'a, plain).
directive_style(0'd, plain).
directive_style(0's, quoted).
