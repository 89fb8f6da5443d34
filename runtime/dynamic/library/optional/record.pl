% Terms with named fields: library(record).

:- meta_predicate record(:).

%! record(Specs): For `point(x:integer=0, ...)`, defines point_x/2, point_data/3, set_x_of_point/2,3, nb_set_x_of_point/2, default_point/1, is_point/1, make_point/2,3, set_point_field/3 and set_point_fields/3,4, as dynamic predicates.
record(Qualified) :-
    strip_module(Qualified, Module, Specs), comma_list(Specs, Records),
    forall(( member(Record, Records), '$record_clause'(Record, Clause) ), assertz(Module:Clause)).

'$record_clause'(Record, Clause) :-
    Record =.. [Name|Written], maplist('$record_field', Written, Fields), same_length(Fields, Values), Term =.. [Name|Values],
    (   '$whole_record_clause'(Name, Fields, Term, Values, Clause)
    ;   nth1(Position, Fields, field(Field, Type, _)), '$field_clause'(Name, Field, Type, Position, Term, Values, Clause)
    ).

'$record_field'(Written, field(Field, Type, Default)) :-
    ( nonvar(Written), Written = (Typed = Default) -> true ; Typed = Written ),
    ( nonvar(Typed), Typed = Field:Type -> true ; Field = Typed, Type = any ),
    must_be(atom, Field).

'$named_goal'(Parts, Arguments, Goal) :- atomic_list_concat(Parts, '_', Name), Goal =.. [Name|Arguments].

'$whole_record_clause'(Name, Fields, Term, Values, Head) :-
    maplist(arg(3), Fields, Values), '$named_goal'([default, Name], [Term], Head).
'$whole_record_clause'(Name, Fields, Term, Values, (Head :- Body)) :-
    '$named_goal'([is, Name], [Given], Head), maplist(arg(2), Fields, Types), maplist('$field_test', Types, Values, Tests),
    comma_list(Body, [nonvar(Given), Given = Term|Tests]).
'$whole_record_clause'(Name, _, _, _, Clause) :-
    '$named_goal'([set, Name, fields], [List, Old, New, Rest], All),
    (   '$named_goal'([make, Name], [List, New], Head), '$named_goal'([make, Name], [List, New, []], Body), Clause = (Head :- Body)
    ;   '$named_goal'([make, Name], [List, New, Rest], Head), '$named_goal'([default, Name], [Old], Default), Clause = (Head :- Default, All)
    ;   '$named_goal'([set, Name, fields], [List, Old, New], Head), Rest = [], Clause = (Head :- All)
    ;   List = [], Old = New, Rest = [], Clause = All
    ;   List = [Option|Options], '$named_goal'([set, Name, field], [Option, Old, Next], One),
        '$named_goal'([set, Name, fields], [Options, Next, New, Others], Later),
        Clause = (All :- ( One -> Rest = Others ; Next = Old, Rest = [Option|Others] ), Later)
    ).

'$field_test'(Type, Value, Test) :-
    (   ( Type = record(Name) -> true ; atom(Type), catch(( is_of_type(Type, a), fail ), error(existence_error(type, _), _), Name = Type) )
    ->  '$named_goal'([is, Name], [Value], Test)
    ;   Test = is_of_type(Type, Value)
    ).

'$field_clause'(Name, Field, Type, Position, Term, Values, Clause) :-
    nth1(Position, Values, Value, Others), nth1(Position, Replaced, New, Others), Changed =.. [Name|Replaced],
    '$field_test'(Type, New, Test), ( Test = is_of_type(_, _) -> Check = must_be(Type, New) ; Check = ( Test -> true ; type_error(Type, New) ) ),
    (   '$named_goal'([Name, Field], [Term, Value], Clause)
    ;   '$named_goal'([Name, data], [Field, Term, Value], Clause)
    ;   '$named_goal'([set, Field, of, Name], [New, Term, Changed], Head), Clause = (Head :- Check)
    ;   Option =.. [Field, New], '$named_goal'([set, Name, field], [Option, Term, Changed], Head), Clause = (Head :- Check)
    ;   '$named_goal'([set, Field, of, Name], [New, Given], Head), Clause = (Head :- Check, setarg(Position, Given, New))
    ;   '$named_goal'([nb_set, Field, of, Name], [New, Given], Head), Clause = (Head :- Check, nb_setarg(Position, Given, New))
    ).
