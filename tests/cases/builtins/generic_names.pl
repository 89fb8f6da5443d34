% A generic name of the library is seen only if it is imported, and any optional name gives way to the program's.
:- use_module(library(ugraphs), [vertices/2]).
:- use_module(library(lists)).

outcome(Goal) :- catch(( Goal -> writeq(Goal) ; write(no) ), error(Formal, _), writeq(Formal)), nl.
learn(Fact) :- assertz(Fact).

transpose(own, own).

main :-
    vertices([a-[]], Vertices), writeq(Vertices), nl,
    outcome(vertices([b-[]], _)),
    atom_concat(ed, ges, Name), Goal =.. [Name, [], _], outcome(Goal),
    outcome(transpose(_, _)),
    learn(rb_size(own, 1)), rb_size(Tree, Size), writeq(Tree-Size), nl.
