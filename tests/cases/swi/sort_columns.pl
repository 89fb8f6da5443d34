% no-gc-stress
:- expects_dialect(swi).
:- include('../builtins/sort_columns.inc').
