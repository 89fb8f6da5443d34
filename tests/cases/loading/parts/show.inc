show(Goal) :- catch(findall(Goal, Goal, Result), error(Result, _), true), writeq(Result), nl.
