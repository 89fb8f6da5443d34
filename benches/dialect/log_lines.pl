% Strings: makes the lines of a log, splits them and searches them.
:- expects_dialect(swi).

line(N, Line) :-
    Status is 200 + N mod 4 * 100, Size is N * 37 mod 5000,
    format(string(Line), "host~d, GET /página/~d , ~d, ~d", [N, Size, Status, Size]).

size_of_error(Line, Size) :-
    split_string(Line, ",", " ", [_, Request, Status, Text]),
    string_concat("GET ", _, Request), sub_string(Status, 0, 1, _, "5"), number_string(Size, Text).

main :-
    findall(Line, (between(1, 200000, N), line(N, Line)), Lines),
    aggregate_all(sum(Size), (member(Line, Lines), size_of_error(Line, Size)), Sum),
    aggregate_all(count, (member(Line, Lines), sub_string(Line, _, _, _, "/")), Slashes),
    format("~d ~d~n", [Sum, Slashes]).
