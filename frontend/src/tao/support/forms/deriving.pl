% derive(Form, Expansion): the derived forms that take more than a pattern. It fails if the form is malformed.
%
% Under eval these clauses run as Prolog. The compiler runs them itself, to keep the place of each part. So a goal gives
% one solution, and each argument is either wholly given or wholly a result. The compiler has its own version of each
% of these, and of =, ==, \==, '$symbol'/1, string/1, is_list/1 and atom_concat/3:

% A name for a variable that no other form has.
temporary(Name) :- flag('$tao temporary', Count, Count + 1), atomic_list_concat(['$ ', t, Count], Name).
remember(Name, Note) :- store('$tao note ', Name, Note).
recall(Name, Note) :- lookup('$tao note ', Name, Note).
% The form is a call of one of the program's macros.
expanded(Form, Expansion) :- macro_function(Form, [], Function), funcall(Function, Form, _, Expansion).
is_defined(Name) :- known_definition(Name, _).
refuse(Part, Reason) :- complain(_, [value(Part), ' ', Reason]).

% The rest is common.
joined([], Back, Back) :- !.
joined([Item|Items], Back, [Item|Whole]) :- joined(Items, Back, Whole).

among(Item, [First|Items]) :- ( Item == First -> true ; among(Item, Items) ).

occurs_in(Name, Form) :-
    (   Form == Name -> true
    ;   Form = [First|Rest] -> ( occurs_in(Name, First) -> true ; occurs_in(Name, Rest) )
    ;   inside(Form, Inner), occurs_in(Name, Inner)
    ).

inside('$send'(Parts), Parts) :- !.
inside('$comma'(Form), Form).

is_keyword(Name) :- '$symbol'(Name), atom_concat(:, _, Name).
is_name(Name) :- '$symbol'(Name), Name \== [], Name \== t, \+ is_keyword(Name).

name_of([Last], Last) :- !.
name_of([First|Parts], Name) :- name_of(Parts, Rest), atom_concat(First, Rest, Name).

% The function that assigns to a call of this one.
setter_name(Reader, Setter) :- name_of(['(setf ', Reader, ')'], Setter).

% A goal that a Prolog predicate calls keeps the choice points of its parts.
derive(['$ goal', Form], [['Hclauses'|Clauses]]) :- !, ( Form = [or|Ways] -> true ; Ways = [Form] ), goal_clauses(Ways, Clauses).

goal_clauses([], []) :- !.
goal_clauses([Way|Ways], [['&+', []|Steps]|Clauses]) :-
    ( Way = [and|Goals] -> true ; Goals = [Way] ), goal_steps(Goals, Steps), goal_clauses(Ways, Clauses).

goal_steps([], []) :- !.
goal_steps([Goal|Goals], [Step|Steps]) :-
    ( Goal = [Head|_], among(Head, [and, or]) -> derive(['$ goal', Goal], Step) ; Step = Goal ), goal_steps(Goals, Steps).
