% Conditional compilation.
defined(1).

:- if(fail).
this is not ) Prolog.
:- if(true).
taken(nested_in_skipped).
:- else.
taken(nested_else).
:- endif.
:- elif((defined(X), X > 1)).
taken(wrong_binding).
:- elif((current_predicate(defined/1), \+ current_predicate(later/0))).
taken(elif).
:- else.
taken(else).
:- endif.

:- if((exists_source(library(lists)), exists_source(parts/digits))).
taken(sources).
:- endif.
:- if((exists_source(library(no_such_library)) ; exists_source(no_such_file) ; exists_source(_))).
taken(missing_sources).
:- endif.
?- if((defined(X) -> exists_source(parts/digits), X == 1 ; fail)).
taken(inside_a_branch).
?- endif.
:- if(((true ; X = 1), X == 1)).
taken(second_solution).
:- endif.

later.

main :- forall(taken(What), (write(What), nl)).
