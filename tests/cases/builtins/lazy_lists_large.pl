% no-gc-stress
% env: TLLP_MEMORY_LIMIT=2M
% A file whose list is far larger than the memory is parsed twice over, and a change to it is noticed.

lines(N0, N) --> [C], !, { C =:= 10 -> N1 is N0 + 1 ; N1 = N0 }, lines(N1, N).
lines(N, N) --> [].

rest(Rest, Rest, []).

fill(File, C) :- open(File, write, S), forall(between(1, 500, _), format(S, '~*c~n', [999, C])), close(S).

main :-
    tmp_file(lines, File), fill(File, 0'a),
    phrase_from_file(( lines(0, _), "more" ; lines(0, N) ), File), write(N), nl,
    forall(between(1, 1100, _), phrase_from_file(rest(_), File)),
    phrase_from_file(rest(Codes), File), length(Codes, Length), write(Length), nl,
    fill(File, 0'b),
    catch(length(Codes, _), error(system_error, context(_, Why)), true),
    sub_atom(Why, _, 61, 0, End), write(End), nl, delete_file(File).
