% Prints every answer of q(Name, X), or the error that it raises, for each name in cases/1.
main :- cases(Names), member(Name, Names), report(Name), fail.
main.

report(Name) :-
    catch(findall(X, q(Name, X), Answers), error(Error, _), Answers = raised(Error)),
    numbervars(Answers, 0, _), writeq(Name-Answers), nl.
