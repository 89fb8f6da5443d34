% A small declared predicate that is called often is compiled, and still follows its changes and checks its calls.
% compiled-only: declarations act when a program is compiled.
property(road(in(from, atom), io(to, atom), out(km, integer)), [dynamic, unit_clause, excl=[from, to]]).
property(log(io(n, integer)), [dynamic, unit_clause]).

show(Term) :- print(Term), nl.
total(From, Sum) :- aggregate_all(sum(Km), ( between(1, 5000, _), road(From, _, Km) ), Sum).
logged(Count) :- aggregate_all(count, ( between(1, 5000, _), log(_) ), Count).

main :-
    assertz(road(a, b, 1)), assertz(road(a, c, 2)), assertz(road(b, c, 4)), total(a, First), show(First),
    catch(total(_, _), error(property_error(_, Property, _), _), show(Property)),
    assertz(road(a, d, 8)), total(a, Second), show(Second),
    retract(road(a, b, _)), total(a, Third), show(Third),
    catch(assertz(road(a, c, 9)), error(property_error(_, Repeated, _), _), show(Repeated)),
    predicate_property(road(_, _, _), number_of_clauses(Roads)), show(Roads),
    assertz(log(1)), logged(One), show(One), assertz(log(2)), logged(Two), show(Two),
    once(retract(log(_))), logged(Left), show(Left).
