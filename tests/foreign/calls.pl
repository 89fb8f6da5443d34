% Calls of functions.c and of the C library.

:- use_module(shapes).

:- foreign(has_started).
:- foreign(same_long(+integer, [-long])).
:- foreign(same_int(+int, [-int])).
:- foreign(same_size(+size, [-uint64])).
:- foreign(counted(+positive, [-positive]), [fct_name(same_long)]).
:- foreign(next_int8(+int8, [-int8])).
:- foreign(next_byte(+byte, [-byte])).
:- foreign(half([-single], +single), [silent]).
:- foreign(is_large(+integer), [return(bool)]).
:- foreign(negate(+boolean, [-boolean])).
:- foreign(divide(+integer, +integer, -integer, -int, -float, -single)).
:- foreign(many(+int, +float, +long, +single, +int, +float, +int, +float, +int, +float, +int, +float, +int, +float,
    +short, +float, +single, +string, +float, +int, +float, -long, [-atom])).
:- foreign(copies(+string, -codes, -chars), [free(release)]).
:- foreign(count_freed([-int])).
:- foreign(not_utf8([-atom])).
:- foreign(system_name([-atom])).
:- foreign(say(+string), [return(none)]).
:- foreign(isalpha(+int)).
:- foreign(strlen(+string, [-size])).
:- foreign(strchr(+atom, +int, [-atom])).
:- foreign('print two'(+string, +float, +int), [fct_name(printf), return(none)]).

show(Goal) :-
    catch((Goal -> Shown = Goal ; Shown = fails(Goal)), error(Formal, context(Culprit, _)), Shown = Formal-Culprit),
    \+ \+ (numbervars(Shown, 0, _), print(Shown)), nl.

sum(0, Sum, Sum) :- !.
sum(N, Before, Sum) :- diagonal(3, 4.0, Length), After is Before + Length, Next is N - 1, sum(Next, After, Sum).

main :-
    show(has_started),
    maplist(show, [same_long(-9223372036854775808, _), same_long(9223372036854775808, _), same_long(1.0, _),
        same_long(_, _), same_long(1, 2), same_int(-2147483648, _), same_int(2147483648, _),
        same_size(18446744073709551615, _), same_size(-1, _), counted(-1, _), next_int8(127, _), next_byte(255, _)]),
    maplist(show, [half(_, 3), half(_, 1.0e300), half(_, a), half(_, 36893488147419103232)]),
    maplist(show, [is_large(1001), is_large(512), negate(true, _), negate(1, _), isalpha(0'a), isalpha(0'1)]),
    maplist(show, [divide(-7, 2, _, _, _, _), divide(1, 0, _, _, _, _)]),
    many(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, -15, 16, 17, r, 19, 20, 21, Last, Text), print(Text-Last), nl,
    maplist(show, [copies(ab, _, _), copies(ab, [], _), count_freed(_)]),
    maplist(show, [strlen('żółw', _), strlen([a, b], _), strlen([], _), strlen('a\0\b', _), strlen(f(x), _)]),
    maplist(show, [strchr(hello, 0'l, _), strchr(hello, 0'z, _)]),
    not_utf8(Bytes), strlen(Bytes, Count), print(Count), nl,
    system_name(Name), catch(call(Name, 0, arguments), error(existence_error(_, _), _), writeln(only_text)),
    atom_concat(same_, int, Built), call(Built, 5, Five), print(Five), nl,
    freeze(Woken, writeln(woken(Woken))), same_int(6, Woken),
    sum(100000, 0.0, Sum), print(Sum), nl,
    write(a), say(b), write(c), 'print two'(' %.1f %d', 2.5, 7), nl.
