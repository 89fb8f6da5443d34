:- expects_dialect(swi).
% Clause references, the clauses of static code, flags, messages and clean-up.

show(Goal) :- show(Goal, Goal).
show(Template, Goal) :-
    catch(findall(Template, Goal, All), error(Formal, _), All = Formal),
    \+ \+ ( numbervars(All, 0, _), print(All), nl ).

:- dynamic item/1, counter/1, slot/2.

app([], L, L).
app([H|T], L, [H|R]) :- app(T, L, R).
fixed(1).
gone(1).
opened(1).

solve(true) :- !.
solve((A, B)) :- !, solve(A), solve(B).
solve(G) :- predicate_property(G, built_in), !, call(G).
solve(G) :- clause(G, Body), solve(Body).

bump :- retract(counter(N)), M is N + 1, assertz(counter(M)).
put(K, V) :- retractall(slot(K, _)), assertz(slot(K, V)).

references :-
    assertz(item(1), A), asserta(item(0), B), assert((item(X) :- X = 2), C),
    show(N-H, ( nth_clause(item(_), N, R), clause(H, _, R) )),
    show(I, ( member(R, [A, B, C]), instance(R, I) )),
    show(V, ( clause(item(V), true, R), R == A )),
    erase(A), show(x, erase(A)), show(x, clause(_, _, A)), show(x, clause_property(A, erased)),
    show(P, clause_property(B, predicate(P))), show(item(_)),
    % The table is compacted several times under these references.
    findall(R, ( between(10, 400, K), assertz(item(K), R) ), All),
    forall(( nth0(At, All, R), At mod 100 > 0 ), erase(R)),
    show(H, ( member(R, [C, B|All]), clause(H, _, R) )),
    assertz(counter(0), First), bump, show(x, clause(_, _, First)), clause(counter(_), _, Second), erase(Second), show(counter(_)),
    put(a, 1), put(b, 2), clause(slot(a, _), _, Slot), put(b, 3), erase(Slot), put(c, 4), show(slot(_, _)),
    recordz(key, value, Record), show(T, instance(Record, T)), erase(Record), show(recorded(key, _)).

:- multifile prolog:message//1.
prolog:message(greeting(Name)) --> ['Hello, ~w'-[Name], nl, 'and bye'].
message_hook(greeting(_), Kind, Lines) :- print_message_lines(user_output, kind(Kind), Lines).

main :-
    references,
    show(solve((app(X, _, [a]), length(X, _)))), show(clause(app(_, _, _), _)), show(clause(atom(_), _)),
    redefine_system_predicate(false), dynamic(false/0), show(false), assertz((false :- fixed(1))), show(false),
    show(assertz(fixed(2))), show(retract(fixed(1))), show(abolish(atom/1)),
    abolish(gone/1), show(gone(_)), dynamic(opened/1), assertz(opened(2)), show(opened(_)),
    Properties = [interpreted, static, dynamic, built_in, foreign, number_of_clauses(_), number_of_rules(_), defined],
    forall(member(G, [app(_, _, _), slot(_, _), atom(_), nothing]), show(P, ( member(P, Properties), predicate_property(G, P) ))),
    show(I, ( member(I, [app/3, atom/1, item/1, nothing/0]), current_predicate(I) )),
    show(F-V, ( member(F, [argv, dialect, bounded, version_data, occurs_check, no_such_flag]), current_prolog_flag(F, V) )),
    set_prolog_flag(own_flag, 1), create_prolog_flag(own_flag, 2, [keep(true)]), show(current_prolog_flag(own_flag, _)),
    print_message(warning, greeting(you)), print_message(informational, greeting(all)),
    forall(member(G, [true, fail, throw(x), member(_, [1, 2])]),
           ignore(catch(setup_call_catcher_cleanup(true, G, How, writeln(How)), _, true))),
    snapshot(( assertz(slot(d, 5)), retract(slot(b, _)) )), \+ transaction(( retractall(slot(_, _)), fail )),
    transaction(assertz(slot(e, 6))), show(slot(_, _)),
    show(concurrent_maplist(succ, [1, 2], _)), show(with_mutex(m, member(_, [1, 2]))), show(thread_self(_)),
    at_halt(writeln(last)), at_halt(writeln(first)).
