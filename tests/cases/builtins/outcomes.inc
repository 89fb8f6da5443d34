% Checks each case/1 of the including file and prints those that do not hold. A case is one of:
%   yes(Goal)                     succeeds
%   once(Goal)                    succeeds and leaves no choice point
%   no(Goal)                      fails
%   all(Template, Goal, Answers)  has these answers, up to renaming
%   value(Expression, Number)     evaluates to exactly this number
%   raises(Goal, Formal)          throws error(Formal, _)

main :-
    forall(case(Case), check(Case)),
    write(done), nl.

check(Case) :-
    (   catch(holds(Case), Ball, (writeq(threw(Ball)), nl, fail)) -> true
    ;   writeq(wrong(Case)), nl
    ).

holds(yes(Goal)) :- call(Goal).
holds(once(Goal)) :- call_cleanup(Goal, Finished = true), ( Finished == true -> true ; !, fail ).
holds(no(Goal)) :- \+ Goal.
holds(all(Template, Goal, Answers)) :- findall(Template, Goal, Found), same(Found, Answers).
holds(value(Expression, Number)) :- Found is Expression, same(Found, Number).
holds(raises(Goal, Formal)) :-
    catch(( Goal -> Found = success ; Found = failure ), error(Found, _), true),
    ( subsumes_term(Formal, Found) -> true ; same(Found, Formal) ).

same(Found, Wanted) :- ( Found =@= Wanted -> true ; writeq(found(Found)), nl, fail ).
