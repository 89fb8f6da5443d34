% Reading a large file: as terms, characters, lines and a whole.
:- expects_dialect(swi).
:- include('common.inc').

task(Name, Total) :-
    tmp_file(facts, File), open(File, write, Out), forall(between(1, 40000, N), fact(Out, N)), close(Out),
    findall(Way-Sum, ( way(Way, Rounds), total(Rounds, pass(File, Way), Sum) ), Sums), delete_file(File), member(Name-Total, Sums).

fact(Out, N) :- word(N, 5000, Name), format(Out, "part(~d, ~a, 'Bin ~d', [size(~d, 2.5), X, \"tag\"], X + 1).~n", [N, Name, N, N]).

way(terms, 3). way(chars, 1). way(codes, 1). way(lines, 5). way(code_lines, 2). way(whole, 5).

pass(File, Way, _, Count) :- open(File, read, In), scan(Way, In, 0, Count), close(In).

scan(terms, In, Sum, Total) :-
    read_term(In, Term, []), ( Term == end_of_file -> Total = Sum ; arg(1, Term, N), Next is Sum + N, scan(terms, In, Next, Total) ).
scan(chars, In, Sum, Total) :-
    get_char(In, Char), ( Char == end_of_file -> Total = Sum ; Next is Sum + 1, scan(chars, In, Next, Total) ).
scan(codes, In, Sum, Total) :-
    peek_code(In, Code), ( Code < 0 -> Total = Sum ; get_code(In, _), Next is Sum + Code, scan(codes, In, Next, Total) ).
scan(lines, In, Sum, Total) :-
    read_line_to_string(In, Line),
    ( Line == end_of_file -> Total = Sum ; string_length(Line, N), Next is Sum + N, scan(lines, In, Next, Total) ).
scan(code_lines, In, Sum, Total) :-
    read_line_to_codes(In, Line),
    ( Line == end_of_file -> Total = Sum ; length(Line, N), Next is Sum + N, scan(code_lines, In, Next, Total) ).
scan(whole, In, _, Total) :- read_string(In, _, Text), split_string(Text, "\n", "", Lines), length(Lines, Total).
