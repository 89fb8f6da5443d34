% The flag gives strings in the default dialect, whose other rules stay.
% compiled-only: the flags of a consulted file end with it
:- set_prolog_flag(double_quotes, string).

empty() :- write(called), nl.

main :-
    split_string("go north", " ", "", [Verb, Place]), ( Verb == "go", string(Place) -> writeq(Verb-Place) ; true ), nl,
    catch(atom_length("abc", _), error(Formal, _), writeq(Formal)), nl,
    Half is 1 000 / 2, msort([a, "a", 1, 2.5], Sorted), writeq(Half-Sorted-f()), nl,
    empty().
