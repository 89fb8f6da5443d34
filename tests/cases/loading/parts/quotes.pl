:- write(loaded_once), nl.
:- set_prolog_flag(double_quotes, atom).
quoted("ab").
