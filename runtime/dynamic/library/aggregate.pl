% Aggregating solutions in groups.

:- meta_predicate aggregate(?, ^, -), aggregate(?, ?, ^, -), aggregate_all(?, ?, 0, -), foreach(0, 0).

%! aggregate(Spec, Goal, Result): As aggregate_all/3, once for each binding of the other variables of Goal, as in bagof/3.
aggregate(Spec, Goal, Result) :-
    term_variables(Spec, Variables),
    bagof(Variables, Goal, Rows),
    aggregate_all(Spec, member(Variables, Rows), Result).

%! aggregate(Spec, Discriminator, Goal, Result): As aggregate/3, over the solutions that differ in Discriminator or Spec.
aggregate(Spec, Discriminator, Goal, Result) :-
    term_variables(Spec, Variables),
    setof(Discriminator-Variables, Goal, Rows),
    aggregate_all(Spec, member(_-Variables, Rows), Result).

%! aggregate_all(Spec, Discriminator, Goal, Result): As aggregate_all/3, over the solutions that differ in Discriminator or Spec.
aggregate_all(Spec, Discriminator, Goal, Result) :-
    term_variables(Spec, Variables),
    findall(Discriminator-Variables, Goal, Found),
    sort(Found, Rows),
    aggregate_all(Spec, member(_-Variables, Rows), Result).

%! foreach(Generator, Goal): The conjunction of Goal for each solution of Generator. Unlike forall/2, it keeps bindings.
foreach(Generator, Goal) :-
    term_variables(Generator, Own),
    term_variables(Own-Goal, Variables),
    '$free_variables'(Own, Variables, Shared),
    (   '$is_swi'
    ->  '$hollow_goal'(4, Own, Goal, Hollow, Parts, []), pairs_keys_values(Parts, Holes, Fillings),
        '$instances'(Own, Shared-Holes-Hollow, Generator, Instances),
        '$call_instances'(Instances, Shared-Fillings)
    ;   '$instances'(Own, Shared-Goal, Generator, Instances), '$call_instances'(Instances, Shared)
    ).

% The copies of the other variables are to be unified with them, so they must not have their constraints too.
'$instances'(Own, Template, Generator, Instances) :-
    ( term_attvars(Template, []) -> Plain = Template ; copy_term_nat(Own-Template, Own-Plain) ), findall(Plain, Generator, Instances).

% Takes out the arguments that the generator does not bind. They are then not copied, and setarg/3 reaches them.
'$hollow_goal'(Depth, Own, Term, Hollow, Parts, Rest) :-
    (   ( Depth =:= 0 ; \+ compound(Term) ) -> Hollow = Term, Parts = Rest
    ;   term_variables(Term, Variables), \+ ( member(Variable, Variables), member(Other, Own), Variable == Other )
    ->  Parts = [Hollow-Term|Rest]
    ;   Term =.. [Name|Arguments], Less is Depth - 1, foldl('$hollow_goal'(Less, Own), Arguments, New, Parts, Rest), Hollow =.. [Name|New]
    ).

'$call_instances'([], _).
'$call_instances'([Shared-Goal|Instances], Shared) :- call(Goal), '$call_instances'(Instances, Shared).
