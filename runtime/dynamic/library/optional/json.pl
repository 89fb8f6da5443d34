% JSON as terms: library(http/json), also called library(json).

'$json_constants'(Options, constants(Null, True, False)) :-
    option(null(Null), Options, @(null)), option(true(True), Options, @(true)), option(false(False), Options, @(false)).

%! json_read(Stream, Term, Options): Reads one value. An object is `json([Name=Value, ...])`, an array a list, and text an atom. Options: `null(Term)`, `true(Term)` and `false(Term)`, by default `@(null)` and so on, `value_string_as(atom|string)` and `end_of_file(Term)`. json_read/2 takes none.
json_read(Stream, Term) :- json_read(Stream, Term, []).
json_read(Stream, Term, Options) :-
    '$json_constants'(Options, Constants),
    '$typed_option'(value_string_as(Wanted), Options, atom, oneof([atom, string])),
    ( '$is_swi' -> Text = Wanted ; Text = atom ),
    option(end_of_file(End), Options, error),
    '$json_read'(Stream, Constants, Text, End, Term).

%! atom_json_term(Text, Term, Options): Reads Text if it is ground, and else writes it in the form `as(atom|string|codes|chars)`.
atom_json_term(Text, Term, Options) :-
    (   ground(Text)
    ->  ( Text == [] -> open_string(`[]`, Stream) ; open_string(Text, Stream) ),
        catch(json_read(Stream, Found, Options), Ball, '$abandon_file'(Stream, Ball)),
        close(Stream),
        Term = Found
    ;   '$typed_option'(as(Form), Options, atom, oneof([atom, string, codes, chars])),
        Target =.. [Form, Text],
        '$begin_capture'(Target, Out),
        catch(json_write(Out, Term, Options), Ball, ( '$end_capture'(Out), throw(Ball) )),
        '$end_capture'(Out, Target)
    ).

%! json_write(Stream, Term, Options): Writes a value. Options: the constants, `width(72)`, where 0 means one line, `step(2)`, `indent(0)`, `tab(8)` and `serialize_unknown(false)`. json_write/2 takes none.
json_write(Stream, Term) :- json_write(Stream, Term, []).
json_write(Stream, Term, Options) :-
    '$json_constants'(Options, Constants),
    '$typed_option'(width(Width), Options, 72, nonneg),
    '$typed_option'(indent(Indent), Options, 0, nonneg),
    '$typed_option'(step(Step), Options, 2, positive_integer),
    '$typed_option'(tab(Tab), Options, 8, positive_integer),
    '$typed_option'(serialize_unknown(Unknown), Options, false, boolean),
    '$refuse_cycles'(Term),
    '$json_write'(Term, Width, Indent, out(Stream, Constants, Step, Tab, Unknown)).

'$json_write'(Term, Width, Indent, Out) :-
    Out = out(Stream, Constants, Step, _, Unknown),
    (   var(Term) -> instantiation_error(Term)
    ;   '$json_container'(Term, Open, Items, Close)
    ->  line_position(Stream, Column),
        ( ( Column =:= 0 ; Column =:= Indent ) -> true ; put_char(Stream, ' ') ),
        put_char(Stream, Open),
        (   ( Width =:= 0 -> true ; Room is Width - Indent, '$json_fits'(Term, Constants, Room, _) )
        ->  '$json_in_line'(Items, Open, Indent, Out)
        ;   Inner is Indent + Step, '$json_on_lines'(Items, Open, Width, Inner, Out), '$json_new_line'(Indent, Out)
        ),
        put_char(Stream, Close)
    ;   number(Term)
    ->  ( float(Term), \+ abs(Term) < inf -> type_error(json_term, Term) ; write(Stream, Term) )
    ;   '$json_constant'(Term, Constants, Name) -> write(Stream, Name)
    ;   atomic(Term) -> '$json_write_string'(Stream, Term)
    ;   ( Term = #(Inside) -> true ; Unknown == true, Inside = Term )
    ->  ( atomic(Inside) -> Text = Inside ; format(codes(Text), '~q', [Inside]) ), '$json_write_string'(Stream, Text)
    ;   type_error(json_term, Term)
    ).

'$json_container'(Term, Open, Items, Close) :-
    (   Term = json(Items) -> '$must_be_list'(Items), Open = '{', Close = '}'
    ;   is_list(Term), Items = Term, Open = '[', Close = ']'
    ).

'$json_constant'(Term, constants(Null, True, False), Name) :-
    ( Term == True -> Name = true ; Term == False -> Name = false ; Term == Null, Name = null ).

'$json_in_line'([], _, _, _).
'$json_in_line'([Item|Items], Open, Indent, Out) :-
    '$json_item'(Open, Item, 0, Indent, Out),
    arg(1, Out, Stream),
    (   Items \== [] -> write(Stream, ', '), '$json_in_line'(Items, Open, Indent, Out)
    ;   Open == '[' -> put_char(Stream, ' ')
    ;   true
    ).

'$json_on_lines'([], _, _, _, _).
'$json_on_lines'([Item|Items], Open, Width, Indent, Out) :-
    '$json_new_line'(Indent, Out), '$json_item'(Open, Item, Width, Indent, Out),
    ( Items == [] -> true ; arg(1, Out, Stream), put_char(Stream, ','), '$json_on_lines'(Items, Open, Width, Indent, Out) ).

'$json_new_line'(Indent, out(Stream, _, _, Tab, _)) :-
    nl(Stream),
    (   Tab > 1 -> Tabs is Indent // Tab, forall(between(1, Tabs, _), put_char(Stream, '\t')), Spaces is Indent mod Tab
    ;   Spaces = Indent
    ),
    tab(Stream, Spaces).

'$json_item'('[', Item, Width, Indent, Out) :- '$json_write'(Item, Width, Indent, Out).
'$json_item'('{', Pair, Width, Indent, Out) :-
    '$json_pair'(Pair, Name, Value), arg(1, Out, Stream),
    '$json_write_string'(Stream, Name), put_char(Stream, :), '$json_write'(Value, Width, Indent, Out).

'$json_pair'(Pair, Name, Value) :-
    (   nonvar(Pair), ( Pair = (Name = Value) ; Pair = Name-Value ; Pair =.. [Name, Value] ) -> true
    ;   '$not_of_type'(Pair, json_pair, Pair)
    ).

% Whether a value goes on one line, by the estimate that decides SWI-Prolog's layout. It stops when the room runs out.
'$json_fits'(Term, Constants, Room, Left) :-
    (   var(Term) -> instantiation_error(Term)
    ;   '$json_container'(Term, Open, Items, _)
    ->  ( Items == [] -> Left is Room - 2 ; '$json_items_fit'(Items, Open, Constants, Room, Left) )
    ;   '$json_constant'(Term, Constants, Name) -> atom_length(Name, Length), Left is Room - Length
    ;   ( atomic(Term) -> string_length(Term, Length) ; write_length(Term, Length, []) ),
        ( number(Term) -> Left is Room - Length ; Left is Room - Length - 2 )
    ),
    Left >= 0.

'$json_items_fit'([], _, _, Left, Left).
'$json_items_fit'([Item|Items], Open, Constants, Room, Left) :-
    (   Open == '{' -> '$json_pair'(Item, Name, Value), string_length(Name, Length), Less is Room - Length - 6
    ;   Value = Item, Less is Room - 2
    ),
    Less >= 0,
    '$json_fits'(Value, Constants, Less, Later),
    '$json_items_fit'(Items, Open, Constants, Later, Left).

%! is_json_term(Term, Options): Term is a value as json_read/3 gives them. is_json_term/1 takes no options.
is_json_term(Term) :- is_json_term(Term, []).
is_json_term(Term, Options) :- '$json_constants'(Options, Constants), acyclic_term(Term), '$is_json'(Constants, Term).

'$is_json'(Constants, Term) :-
    nonvar(Term),
    (   Term = json(Pairs) -> is_list(Pairs), maplist('$is_json_pair'(Constants), Pairs)
    ;   is_list(Term) -> maplist('$is_json'(Constants), Term)
    ;   atomic(Term) -> true
    ;   '$json_constant'(Term, Constants, _)
    ).

'$is_json_pair'(Constants, Pair) :- nonvar(Pair), Pair = (Name = Value), atom(Name), '$is_json'(Constants, Value).
