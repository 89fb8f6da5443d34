% Copying, inspecting and comparing terms.
:- expects_dialect(swi).
:- include('common.inc').

task(rules, Total) :- total(500000, renamed((path(X, Y, [X|P]) :- edge(X, Z), path(Z, Y, P))), Total).
task(trees, Total) :- tree(12, _, Tree), total(200, renamed(Tree), Total).
task(ground, Total) :- tree(7, leaf, Tree), total(20000, shared(Tree), Total).
task(univ, Total) :- tree(10, leaf, Tree), total(200, rewritten(Tree), Total).
task(args, Total) :- tree(10, leaf, Tree), total(300, size(Tree), Total).
task(length, Total) :- numlist(1, 50, List), total(500000, lengths(List), Total).
task(variables, Total) :- tree(6, _, Tree), total(30000, variables(f(_, Tree, _)), Total).
task(compare, Total) :- tree(8, leaf, A), tree(8, leaf, B), total(10000, alike(A, B), Total).
task(globals, Total) :- nb_setval(best, []), total(300000, kept, Total).

tree(Depth, Leaf, Tree) :-
    (   Depth =:= 0 -> Tree = Leaf
    ;   Less is Depth - 1, tree(Less, Leaf, Left), tree(Less, Leaf, Right), Tree = node(Left, Depth, Right)
    ).

renamed(Term, _, Arity) :- copy_term(Term, Copy), functor(Copy, _, Arity).

shared(Tree, N, Arity) :- renamed(goal(_, Tree), N, Arity).

rewritten(Tree, _, Depth) :- replaced(Tree, New), arg(2, New, Depth).

replaced(Term, New) :-
    ( Term == leaf -> New = bud ; Term =.. [Name|Arguments], maplist(replaced, Arguments, Others), New =.. [Name|Others] ).

size(Term, _, Size) :- functor(Term, _, Arity), sizes(Arity, Term, 1, Size).

sizes(N, Term, Sum, Size) :-
    ( N =:= 0 -> Size = Sum ; arg(N, Term, Part), size(Part, N, Own), Next is Sum + Own, Less is N - 1, sizes(Less, Term, Next, Size) ).

lengths(List, N, Length) :- Few is N mod 8, length(Fresh, Few), length([Fresh|List], Length).

variables(Term, _, Count) :- term_variables(Term, Variables), ( ground(Term) -> Count = 0 ; length(Variables, Count) ).

alike(A, B, N, Count) :- ( A == B, f(A, N) @< f(B, x), A =@= B -> Count = 1 ; Count = 0 ).

kept(N, Cost) :- nb_setval(best, plan(N, [left, right, up(N)])), nb_getval(best, plan(Cost, _)).
