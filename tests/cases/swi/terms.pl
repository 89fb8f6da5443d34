% Arithmetic, the standard order, syntax and the writer, where they differ from the default dialect.
:- expects_dialect(swi).

% Each expression is compiled for operands of unknown types, and evaluated as a term.
compiled(A, B, [Quotient, Sum, Power, Rounded, Order]) :-
    Quotient is A / B, Sum is A / B + 0.5, Power is A ** B, Rounded is round(A / B), ( A / B > 2 -> Order = (>) ; Order = (=<) ).
evaluated(A, B, Values) :- findall(Value, (member(Term, [A / B, A / B + 0.5, A ** B, round(A / B)]), Value is Term), Values).

halves(0, []) :- !.
halves(N, [Half|Halves]) :- Half is N / 2, Next is N - 1, halves(Next, Halves).

shape(f(), empty).
shape(f(_), one).
shape(f, atom).

nothing() :- writeln(called).

main :-
    forall(member(A-B, [6-2, 7-2, -5-2, 6-(-2), 0-3, 6.0-2, 1-0.5, 100000000000000000000-2]),
           (compiled(A, B, Compiled), evaluated(A, B, Evaluated), print(Compiled-Evaluated), nl)),
    halves(4, Halves), print(Halves), nl,
    msort([b, 2, "s", 1.5, f(x), 1, 1.0, [], 'A', [a], a=b, f()], Sorted), print(Sorted), nl,
    findall(N-Argument, arg(N, g(p, q), Argument), Arguments), print(Arguments), nl,
    functor([a], Name, _), functor(Cell, Name, 2), Cell = [1|2], [a] =.. Parts, print(Name-Cell-Parts), nl,
    forall(member(Term, [f(), f(1), f]), (shape(Term, Shape), writeln(Shape))),
    compound_name_arguments(Empty, f, []), copy_term(g(Empty, _, Empty), Copy), term_variables(Copy, [x]), print(Copy), nl,
    ( memberchk(Empty, [f(1), f()]), g(Empty) == g(f()), \+ arg(_, Empty, _) -> nothing() ; true ),
    forall(member(Term, [- 1, -(-1), - (1) ^ 2, 1 000 000, f(x) is [y], a mod b, 'don''t', "say \"a\"", '\e', '$VAR'('Name'), - {a}]),
           (writeq(Term), nl)),
    write_canonical([f(X, _, X), "s", {a}]), nl,
    format("~w~t~4|~w~t~8|~w~n", [abcdefg, b, c]).
