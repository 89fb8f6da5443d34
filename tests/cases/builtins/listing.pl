% The layout of listed clauses.
:- dynamic((rule/2, nothing/0)).

rule(X, Y) :-
    b(X, _), ( c(X) -> d, e ; f(Y) -> g ; \+ h ), \+ ( d, e ), ( d *-> e ; g ),
    findall(Z, ( c(Z), f(Z) ), Y), !.
rule('A b', [1, 2|T]) :- X is 1 + 2 * 3, T = {X, (a :- b)}, ( ( d ; e ), g ; h ), T.
rule(1.5, "a").

b(_, _). c(_). f(_). d. e. g. h.

fixed(1).
fixed(X) :- \+ ( d ; e ), X > 1.

main :-
    listing(rule/2), listing([nothing, fixed]),
    portray_clause(foo(X, _, X)), portray_clause([a, b]), portray_clause(+), portray_clause((a --> b, c)),
    portray_clause((a :- m:(b, c))), portray_clause((a :- b = #)).
