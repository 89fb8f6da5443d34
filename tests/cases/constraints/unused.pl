% A program without constraints keeps their names and has none of their operators.

sum(X, Y, Z) :- Z is X + Y.
fd_domain(a, b, c).
#=(own, own).

:- if(fail).
skipped(X) :- X #< 1.
:- endif.

main :-
    writeq([#=(a, b), #\ - 1, in(a, b)]), nl, sum(1, 2, Three), fd_domain(A, _, _), #=(Own, _), writeq(Three-A-Own), nl,
    catch(term_to_atom(_, 'a #= b'), error(syntax_error(_), _), writeq(unreadable)), nl.
