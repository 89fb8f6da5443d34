% Modes and types of static predicates are checked, also through call/N, and a loop still takes no stack.
% env: TLLP_MEMORY_LIMIT=16M
% no-gc-stress
% compiled-only: declarations act when a program is compiled.
:- property(square(in(n, integer), out(square, integer)), static).
:- property(label(in(key, [integer(1, 3), atom([a, b]), float]), out(name, atom))).
:- property(switch(in(s, struct(sw(in(state, atom([on, off]))))), io(list, list([in(x, integer)|_])))).
:- property(count(in(n, integer(0, 100000000000000000000)), in(sum, integer), out(total, integer))).
:- property([even(in(n, integer), out(answer, atom)), odd(in(n, integer), out(answer, atom))]).
:- property(name_of(in(n, integer(1, 4), excl), out(name, atom)), [static, unit_clause]).
:- property(apply_to(in(goal), in(items, list))).

square(N, Square) :- Square is N * N.

label(Key, Name) :- ( Key == 2 -> Name = 2 ; Key == 3 -> true ; Name = fine ).

switch(sw(on), [1, two]).
switch(sw(off), List) :- reverse([1, two], List).

count(0, Sum, Sum) :- !.
count(N, Sum, Total) :- M is N - 1, Next is Sum + N, count(M, Next, Total).

even(0, yes) :- !.
even(N, Answer) :- M is N - 1, odd(M, Answer).
odd(0, no) :- !.
odd(N, Answer) :- M is N - 1, even(M, Answer).

name_of(1, one). name_of(2, two). name_of(3, three). name_of(4, four).

apply_to(_, []).
apply_to(Goal, [Item|Items]) :- call(Goal, Item), apply_to(Goal, Items).

hidden(Value, Copy) :- copy_term(Value, Copy).
show(Term) :- \+ \+ ( numbervars(Term, 0, _), print(Term) ), nl.
refused(property_error(Predicate, Property, Culprit)) :- show(refused(Predicate, Property, Culprit)).

direct(square, In, Out) :- square(In, Out).
direct(label, In, Out) :- label(In, Out).
direct(switch, In, Out) :- switch(In, Out).
direct(name_of, In, Out) :- name_of(In, Out).

try(Name, In) :-
    catch(( direct(Name, In, Out) -> show(Out) ; show(no) ), error(Error, _), refused(Error)),
    hidden(Name, Closure),
    catch(( call(Closure, In, Other) -> true ; true ), error(Again, _), true),
    ( Error-Out =@= Again-Other -> true ; show(differs) ).

main :-
    forall(member(In, [3, 10000000000, 1.5, _]), try(square, In)),
    forall(member(In, [1, 2, 3, 4, b, c, 0.5]), try(label, In)),
    forall(member(In, [sw(on), sw(off), sw(broken), sw(_), on]), try(switch, In)),
    forall(member(In, [2, 7, _]), try(name_of, In)),
    count(3000000, 0, Total), show(Total),
    even(3000001, Answer), show(Answer),
    hidden([a|b], Improper), catch(apply_to(show, Improper), error(Error, _), refused(Error)).
