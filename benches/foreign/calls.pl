% What a call of C costs: tllp build benches/foreign/calls.pl && ./calls

:- foreign(labs(+integer, [-integer])).
:- foreign(silent_labs(+integer, [-integer]), [fct_name(labs), silent]).
:- foreign(fmax(+float, +float, [-float])).
:- foreign(strlen(+string, [-size])).
:- foreign(strchr(+string, +int, [-atom])).

count(20000000).

step(integer, N) :- labs(N, _).
step(silent, N) :- silent_labs(N, _).
step(floats, _) :- fmax(1.5, 2.5, _).
step(text_in, _) :- strlen(a_short_text, _).
step(text_in_and_out, _) :- strchr(a_short_text, 0't, _).

loop(_, 0) :- !.
loop(Kind, N) :- step(Kind, N), Next is N - 1, loop(Kind, Next).

main :-
    count(Count),
    forall(member(Kind, [integer, silent, floats, text_in, text_in_and_out]), (
        Start is cputime,
        loop(Kind, Count),
        Nanoseconds is (cputime - Start) * 1.0e9 / Count,
        format("~w~t~18|~1f ns~n", [Kind, Nanoseconds])
    )).
