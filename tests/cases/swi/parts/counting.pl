:- module(counting, []).
:- multifile system:term_expansion/2, user:term_expansion/4, user:goal_expansion/2.
user:goal_expansion(scale(X, Y), scaled(X, Y)) :- compile_aux_clauses([(scaled(A, B) :- B is A * 10)]).
user:term_expansion(rule(Name), Place, counted(Name), Place).
system:term_expansion(counted(Name), numbered(Number, Name)) :- flag(rules, Number, Number + 1).
system:term_expansion(end_of_file, [rule_count(Count), end_of_file]) :-
    prolog_load_context(source, File), file_base_name(File, 'loading.pl'), flag(rules, Count, Count).
