% What tabled predicates use.

:- meta_predicate(tnot(0)).

%! tnot(Goal): Goal has no solution. Its table must not depend on the caller's.
tnot(Goal) :- \+ call(Goal).

% Each mode takes the value that a table has and a new one, and gives the one to keep. Numbers go by value.
'$keep_min'(Old, New, Kept) :- ( '$exceeds'(Old, New) -> Kept = New ; Kept = Old ).
'$keep_max'(Old, New, Kept) :- ( '$exceeds'(New, Old) -> Kept = New ; Kept = Old ).
'$keep_first'(Old, _, Old).
'$keep_last'(_, New, New).
'$keep_sum'(Old, New, Sum) :- Sum is Old + New.
