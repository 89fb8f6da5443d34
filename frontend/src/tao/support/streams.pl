% Input and output. A stream is t or nil, one of Prolog's, or a mutable that holds its strings, latest first, and
% how many of those are still to be joined.

function(print, [Value], At, Value) :- put('~a~%', [Value], At).
function(print, [Value, Stream], At, Value) :- put_to(Stream, '~a~%', [Value], At).
function(princ, [Value], At, Value) :- put('~a', [Value], At).
function(princ, [Value, Stream], At, Value) :- put_to(Stream, '~a', [Value], At).
function(prin1, [Value], At, Value) :- put('~s', [Value], At).
function(prin1, [Value, Stream], At, Value) :- put_to(Stream, '~s', [Value], At).
function(write, [Value|Options], At, Value) :- keys(Options, [':stream'-Stream], At), put_to(Stream, '~s', [Value], At).
function('write-string', [String], At, String) :- put('~a', [String], At).
function('write-string', [String, Stream], At, String) :- put_to(Stream, '~a', [String], At).
function('write-line', [String], At, String) :- put('~a~%', [String], At).
function('write-line', [String, Stream], At, String) :- put_to(Stream, '~a~%', [String], At).
function('write-char', [Char], At, Char) :- put('~a', [Char], At).
function('write-char', [Char, Stream], At, Char) :- put_to(Stream, '~a', [Char], At).
function(terpri, [], At, []) :- put('~%', [], At).
function(terpri, [Stream], At, []) :- put_to(Stream, '~%', [], At).
function('fresh-line', [], At, []) :- put('~&', [], At).
function('fresh-line', [Stream], At, []) :- put_to(Stream, '~&', [], At).
function('finish-output', [], _, []) :- flush_output.
function('finish-output', [_], _, []) :- flush_output.
function('force-output', [], _, []) :- flush_output.
function('force-output', [_], _, []) :- flush_output.
function(format, [[], Control|Values], At, String) :- formatted(Control, Values, [], At, String).
function(format, [t, Control|Values], At, []) :- put(Control, Values, At).
function(format, [Stream, Control|Values], At, Result) :-
    ( Stream == [] -> formatted(Control, Values, [], At, Result) ; put_to(Stream, Control, Values, At), Result = [] ).
function('princ-to-string', [Value], At, String) :- formatted('~a', [Value], [], At, String).
function('prin1-to-string', [Value], At, String) :- formatted('~s', [Value], [], At, String).
function('write-to-string', [Value], At, String) :- formatted('~s', [Value], [], At, String).
function('make-string-output-stream', [], _, Stream) :- '$new_mutable'('$mutable stream'([], 0), Stream).
function('get-output-stream-string', [Stream], At, String) :-
    (   '$item'('$mutable stream', Stream, 1, _), '$item'('$mutable stream', Stream, 0, Pieces)
    ->  '$set_item'(Stream, 0, []), '$set_item'(Stream, 1, 0),
        reversed(Pieces, [], At, Parts), '$string_join'(Parts, String)
    ;   expected('string stream', Stream, At)
    ).
function('read-line', [], _, Line) :- line_from([], [], Line).
function('read-line', [Stream], _, Line) :- line_from(Stream, [], Line).
function('read-line', [Stream, _], _, Line) :- line_from(Stream, [], Line).
function('read-line', [Stream, _, AtEnd], _, Line) :- line_from(Stream, AtEnd, Line).
function('get-internal-run-time', [], _, Milliseconds) :- Milliseconds is truncate(cputime * 1000).
function('get-internal-real-time', [], _, Milliseconds) :- get_time(Seconds), Milliseconds is truncate(Seconds * 1000).
function(exit, [], _, []) :- halt.
function(exit, [Status], At, []) :- is_count(Status, At), halt(Status).

inline(put(Control, Values, At)) :-
    ( mentions(['*standard-output*']) -> put_to(t, Control, Values, At) ; reported(Values, At, Shown), '$lisp_print'(Control, Shown, At) ).
inline(formatted(Control, Values, Before, At, String)) :- reported(Values, At, Shown), '$lisp_format'(Control, Shown, Before, At, String).

put_to(Given, Control, Values, At) :-
    (   mentions(['*standard-output*']), ( Given == t ; Given == [] ), lookup('$tao variable ', '*standard-output*', Bound)
    ->  Stream = Bound
    ;   Stream = Given
    ),
    (   '$item'('$mutable stream', Stream, 0, Pieces)
    ->  ( Control == '~a', Values = [String], string(String) -> true ; formatted(Control, Values, Pieces, At, String) ),
        add_piece(Stream, String)
    ;   is_prolog_stream(Stream) -> formatted(Control, Values, [], At, String), format(Stream, '~w', [String])
    ;   reported(Values, At, Shown), '$lisp_print'(Control, Shown, At)
    ).

add_piece(Stream, String) :-
    '$item'('$mutable stream', Stream, 0, Pieces), '$item'('$mutable stream', Stream, 1, Count),
    (   Count < 100 -> function(cons, [String, Pieces], [], More), Next is Count + 1
    ;   taken(Count, Pieces, Latest, Earlier), reversed(Latest, [String], [], Parts), '$string_join'(Parts, Joined),
        function(cons, [Joined, Earlier], [], More), Next = 0
    ),
    '$set_item'(Stream, 0, More), '$set_item'(Stream, 1, Next).

is_prolog_stream(Stream) :- ( Stream == user_error -> true ; compound(Stream), is_stream(Stream) ).

line_from(Given, AtEnd, Line) :-
    ( is_prolog_stream(Given) -> Stream = Given ; Stream = user_input ), read_line_to_codes(Stream, Codes),
    ( ( Codes == -1 ; Codes == end_of_file ) -> Line = AtEnd ; string_of_codes(Codes, Line) ).

string_of_codes(Codes, String) :-
    atom_codes(Text, Codes), ( Text == [] -> '$string_join'(['[', ']'], String) ; '$string_join'([Text], String) ).
