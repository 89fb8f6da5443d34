% Writing terms and formatted text, to atoms and to a stream.
:- expects_dialect(swi).
:- include('common.inc').

task(format_atom, Total) :- total(150000, label, Total).
task(term_to_atom, Total) :- total(40000, round_trip, Total).
task(captured, Total) :- total(60000, captured, Total).
task(report, Count) :- written(200000, report_line, Count).
task(columns, Count) :- written(80000, table_line, Count).
task(pieces, Count) :- written(200000, pieces, Count).
task(terms, Count) :- written(80000, quoted, Count).
task(chars, Count) :- written(100000, spelt, Count).

:- meta_predicate written(+, 2, -).
written(Lines, Goal, Count) :-
    open('/dev/null', write, Out), forall(between(1, Lines, N), call(Goal, Out, N)), character_count(Out, Count), close(Out).

record(N, order(N, Name, 'New York', [item(Size, 2.5), item(7, -1)], Size * (N + 1) - x, "note")) :-
    word(N, 1000, Name), mixed(N, 500, Size).

label(N, Length) :- Key is N mod 1000, format(atom(Label), "~w_~d_~a", [row, Key, left]), atom_length(Label, Length).

round_trip(N, Size) :- record(N, Term), term_to_atom(Term, Atom), term_to_atom(order(_, _, _, [item(Size, _)|_], _, _), Atom).

captured(N, Length) :- with_output_to(string(Text), ( write(N), write(' is '), print(f(N, [a, b])) )), string_length(Text, Length).

report_line(Out, N) :- Price is N / 7.0, format(Out, "Item ~d of ~a costs ~2f (~w)~n", [N, stock, Price, N - left]).

table_line(Out, N) :- format(Out, "~w~t~12|~t~d~10+ ~`-t~s~40|~n", [row, N, `end`]).

pieces(Out, N) :- write(Out, 'move disc '), write(Out, N), write(Out, ' to '), write(Out, right), nl(Out).

quoted(Out, N) :- record(N, Term), writeq(Out, Term), write(Out, '.'), nl(Out).

spelt(Out, _) :- forall(member(Char, [a, ' ', r, o, w, ' ', o, f, ' ', c, e, l, l, s]), put_char(Out, Char)), nl(Out).
